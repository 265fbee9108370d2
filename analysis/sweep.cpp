#include "analysis/sweep.hpp"

#include "analysis/journal.hpp"
#include "analysis/prediction.hpp"
#include "analysis/recommendation.hpp"
#include "parareal/errors.hpp"
#include "simulator/chooser.hpp"
#include "simulator/simulate.hpp"

#include <deque>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mutex>
#include <thread>

namespace parareal {

void describe(const JsonNode& json, Costs& costs) { json.tuple(costs.fine, costs.coarse, costs.batch, costs.profile); }

namespace {

std::string disturbance_text(const Perturbation& perturbation) {
  std::vector<std::string> parts;
  if (perturbation.jitter > 0) {
    parts.push_back(fmt::format("jitter {:.3g}", perturbation.jitter));
  }
  for (const auto& [rank, factor] : perturbation.slow_ranks) {
    parts.push_back(fmt::format("slow-rank {}={}", rank, factor));
  }
  if (perturbation.stall_probability > 0) {
    parts.push_back(fmt::format("stall {},{}", perturbation.stall_probability, perturbation.stall_seconds));
  }
  return parts.empty() ? "quiet" : fmt::format("{}", fmt::join(parts, " + "));
}

/// Jobs with one kind share their modes and their measured costs.
std::string kind_of(const JobSpec& job) {
  return fmt::format("{:.10g} {} {} {} {} {} {} {}", job.discretisation().slice_length, job.coarse_name(),
                     job.coarse.steps, job.options.accelerate, job.coarse_kind == CoarseKind::reduced ? job.slices : 0,
                     job.options.coarsening, job.options.window, job.options.costs.fine == 0 ? job.space_ranks : 0);
}

/// Every job on every platform, with the choices of --auto.
std::vector<JobSpec> jobs_on(const std::deque<Platform>& platforms, const Sweep& sweep) {
  Chooser choose;
  std::vector<JobSpec> jobs;
  for (const Platform& platform : platforms) {
    for (const JobSpec& job : sweep.jobs) {
      jobs.push_back(job.automatic.on ? choose(job, network_of(platform, sweep.placement, job.ranks)) : job);
    }
  }
  return jobs;
}

struct Prepared {
  std::unique_ptr<Workload> workload;
  std::string key; ///< changes with the content of the problem's files
};

std::map<std::string, Prepared> prepare(const std::vector<JobSpec>& jobs, const Sweep& sweep, Journal& journal) {
  std::map<std::string, JobSpec> largest;
  std::map<std::string, std::size_t> widest;
  for (const JobSpec& job : jobs) {
    JobSpec& known = largest.try_emplace(kind_of(job), job).first->second;
    known = job.slices > known.slices ? job : known;
    widest[kind_of(job)] = std::max(widest[kind_of(job)], job.slices_per_rank());
  }
  std::map<std::string, Prepared> prepared;
  for (auto& [kind, job] : largest) {
    job.ranks = static_cast<int>(job.slices / widest[kind]) * job.space_ranks;
    auto workload = std::make_unique<Workload>(job, sweep.review, sweep.measure);
    std::string key =
        fingerprint(identity_of(workload->setup(), job), workload->setup().initial, job.numerics != Numerics::full);
    workload->set_costs(journal.remembered(fingerprint(key, json_text(job)), [&] { return workload->costs(); }));
    prepared[kind] = {std::move(workload), std::move(key)};
  }
  return prepared;
}

void in_parallel(std::size_t count, const Sweep& sweep, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::size_t done = 0;
  std::exception_ptr failure;
  std::mutex mutex;
  const auto worker = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        work(index);
        const std::scoped_lock lock(mutex);
        sweep.progress(++done, count);
      } catch (const std::exception&) {
        const std::scoped_lock lock(mutex);
        failure = std::current_exception();
        next = count;
      }
    }
  };
  std::vector<std::jthread> threads(std::min(sweep.workers, count));
  std::ranges::generate(threads, [&] { return std::jthread(worker); });
  threads.clear();
  if (failure) {
    std::rethrow_exception(failure);
  }
}

/// A split that a lost host ends is a run that did not converge, so that the others are still compared.
SweepRun run_or_loss(const JobSpec& job, const Workload& workload, const Platform& platform,
                     const Placement& placement) {
  SweepRun run;
  RunRow& row = run;
  try {
    const Record record = simulate(job, workload, platform, placement);
    row = row_of(record);
    row.where.reset();
    run.model_seconds = model_seconds(record, platform, placement);
    run.busy_seconds = record.busy_seconds();
    run.warnings = record.warnings;
    run.restarts = job.restarts > 0 ? std::optional(record.losses.size()) : std::nullopt;
  } catch (const RunError& error) {
    if (job.restarts == 0 || job.space_ranks == 1) {
      throw;
    }
    row.basis = "simulated";
    row.schedule = job.options.schedule;
    row.ranks = job.ranks;
    row.slices = job.slices;
    row.cost_fine = workload.charged(job).options.costs.fine;
    run.warnings = {
        fmt::format("{} on {} fails: {}", name_of(row.schedule), ranks_text(job.ranks, job.space_ranks), error.what())};
    run.restarts = 0;
  }
  return run;
}

/// Gives all runs one measure: sequential stepping on the fewest space ranks.
void compare_splits(const std::vector<JobSpec>& jobs, std::vector<SweepRun>& rows) {
  const auto fewest = std::ranges::min_element(jobs, {}, &JobSpec::space_ranks);
  const double cost = rows[static_cast<std::size_t>(fewest - jobs.begin())].cost_fine;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    SweepRun& row = rows[i];
    row.space_ranks = jobs[i].space_ranks;
    row.sequential_seconds = cost * static_cast<double>(row.slices);
    row.speedup = row.converged ? std::optional(row.sequential_seconds / row.seconds) : std::nullopt;
  }
}

} // namespace

SweepResult run_sweep(const Sweep& sweep) {
  std::deque<Platform> platforms;
  std::vector<std::string> platform_keys;
  for (const Source& xml : sweep.platforms) {
    const int most_ranks = std::ranges::max(sweep.jobs, {}, &JobSpec::ranks).ranks;
    platform_keys.push_back(
        fingerprint(xml.name, xml.text, place_ranks(platforms.emplace_back(xml), sweep.placement, most_ranks)));
  }
  Journal journal(sweep.journal);
  const std::vector<JobSpec> jobs = jobs_on(platforms, sweep);
  const std::map<std::string, Prepared> prepared = prepare(jobs, sweep, journal);
  const bool plain = std::ranges::all_of(jobs, [](const JobSpec& job) { return job.method_flags().empty(); });

  std::vector<SweepRun> rows(jobs.size());
  in_parallel(rows.size(), sweep, [&](std::size_t index) {
    const JobSpec& job = jobs[index];
    const Platform& platform = platforms[index / sweep.jobs.size()];
    const Prepared& problem = prepared.at(kind_of(job));
    const std::string key =
        fingerprint(problem.key, platform_keys[index / sweep.jobs.size()], json_text(job), problem.workload->costs());
    rows[index] = journal.remembered(key, [&] {
      SweepRun row = run_or_loss(job, *problem.workload, platform, sweep.placement);
      row.platform = platform.name();
      row.disturbance = disturbance_text(job.options.perturbation);
      row.seed = job.options.perturbation.seed;
      row.checkpoint_interval = job.restarts > 0 ? std::optional(job.options.checkpoint.interval) : std::nullopt;
      return row;
    });
    rows[index].method = plain ? std::nullopt : std::optional(job.method_flags());
  });

  if (std::ranges::max(jobs, {}, &JobSpec::space_ranks).space_ranks > 1) {
    compare_splits(jobs, rows);
  }
  std::vector<std::string> warnings;
  for (const SweepRun& row : rows) {
    add_new_kinds(warnings, row.warnings);
  }
  const std::vector<SweepGroup> groups = group_over_seeds(rows);
  return {rows, groups, recommend(groups), sweep.jobs[0], warnings, {}};
}

} // namespace parareal
