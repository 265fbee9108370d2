#include "analysis/sweep.hpp"

#include "analysis/journal.hpp"
#include "analysis/prediction.hpp"
#include "analysis/recommendation.hpp"
#include "jobs/launch/launch.hpp"
#include "parareal/errors.hpp"
#include "simulator/simulate.hpp"

#include <deque>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mutex>
#include <numeric>
#include <thread>

namespace parareal {

/// Reads or writes measured costs as a JSON array, which is how the journal keeps them.
void describe(const JsonNode& json, Costs& costs) {
  json.tuple(costs.fine, costs.coarse, costs.batch, costs.profile, costs.rungs);
}

namespace {

/// Names the jitter, slow ranks and stalls of a run, such as "jitter 0.2 + slow-rank 3=2", or returns "quiet" if it has
/// none. The seed is left out, so that runs can be grouped by this text.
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

/// Remembers a checksum of each problem's content, so that the journal notices when a file has changed.
class ContentKeys {
public:
  /// Returns the checksum of the equations and their initial state. Only the first call for these equations computes
  /// it, and so changes this object.
  const std::string& of(const Equations& equations, const Plan& plan) {
    if (!keys_.contains(&equations)) {
      keys_[&equations] = fingerprint(equations.identity(plan), equations.initial);
    }
    return keys_.at(&equations);
  }

private:
  std::map<const Equations*, std::string> keys_;
};

/// Plans every request on every platform. The result has all runs of the first platform, then all of the second, and so
/// on. Costs that must be measured are kept in the journal.
std::vector<LocalRun> prepare_runs(const SweepRequest& sweep, const std::deque<Platform>& platforms, Journal& journal,
                                   ContentKeys& content) {
  const std::vector<Request>& requests = sweep.requests;
  const auto slices_per_rank = [](const Request& request) { return draft_plan(request).slices_per_rank(); };
  LocalSite site({measure_on_real_ranks, slices_per_rank(std::ranges::max(requests, {}, slices_per_rank)),
                  [&](const Plan& plan, const Equations& equations, const std::function<Costs()>& measure) {
                    return journal.remembered(fingerprint(content.of(equations, plan), json_text(plan)), measure);
                  }});
  std::vector<std::size_t> order(platforms.size() * requests.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { // A site needs the most slices first.
                     return requests[a % requests.size()].slices > requests[b % requests.size()].slices;
                   });
  std::vector<LocalRun> runs(order.size());
  for (const std::size_t index : order) {
    const Request& request = requests[index % requests.size()];
    const Platform& platform = platforms[index / requests.size()];
    const Network network = request.method.automatic ? network_of(platform, sweep.placement, request.ranks) : Network{};
    runs[index] = site.prepare(request, {Purpose::simulate, sweep.calibration, network});
    (void)content.of(*runs[index].equations, runs[index].plan); // The workers may then only read the keys.
  }
  return runs;
}

/// Calls `work` with each index below `count`, on the sweep's number of threads, and reports the progress. After an
/// exception it starts no more work, and throws it again once all threads have ended.
void in_parallel(std::size_t count, const SweepRequest& sweep, const std::function<void(std::size_t)>& work) {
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

/// Simulates one run, and returns its row. If a run with restarts and several space ranks fails, as it does when it
/// loses a host, it counts as not converged and gets a warning, so that the other runs are still compared.
SweepRun simulate_row(const LocalRun& prepared, const Platform& platform, const SweepRequest& sweep) {
  const Plan& plan = prepared.plan;
  SweepRun run;
  RunRow& row = run;
  try {
    const Record record = sweep.simulate(prepared, platform);
    row = row_of(record);
    row.where.reset();
    run.model_seconds = model_seconds(record, platform, sweep.placement);
    run.busy_seconds = record.busy_seconds();
    run.warnings = record.warnings;
    run.seconds_range = record.seconds_range;
    run.extrapolated = record.replay ? std::optional(record.replay->extrapolated) : std::nullopt;
    run.given_iterations = plan.given_iterations;
    run.ranks_per_node = plan.ranks_per_node;
    run.restarts = plan.restarts > 0 ? std::optional(record.losses.size()) : std::nullopt;
  } catch (const RunError& error) {
    if (plan.restarts == 0 || plan.space_ranks == 1) {
      throw;
    }
    row.basis = "simulated";
    row.schedule = plan.options.schedule;
    row.ranks = plan.ranks;
    row.slices = plan.slices;
    row.cost_fine = plan.options.costs.fine;
    run.warnings = {fmt::format("{} on {} fails: {}", name_of(row.schedule), ranks_text(plan.ranks, plan.space_ranks),
                                error.what())};
    run.restarts = 0;
  }
  return run;
}

/// In a sweep over space ranks, gives each row its number of space ranks, and bases all speedups on one reference:
/// sequential stepping on the fewest space ranks.
void rebase_on_fewest_space_ranks(const std::vector<LocalRun>& runs, std::vector<SweepRun>& rows) {
  const auto fewest = std::ranges::min_element(runs, {}, [](const LocalRun& run) { return run.plan.space_ranks; });
  const double cost = rows[static_cast<std::size_t>(fewest - runs.begin())].cost_fine;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    SweepRun& row = rows[i];
    row.space_ranks = runs[i].plan.space_ranks;
    row.sequential_seconds = cost * static_cast<double>(row.slices);
    row.speedup = row.converged ? std::optional(row.sequential_seconds / row.seconds) : std::nullopt;
  }
}

} // namespace

SweepResult run_sweep(const SweepRequest& sweep) {
  std::deque<Platform> platforms;
  std::vector<std::string> platform_keys;
  for (const LoadedFile& xml : sweep.platforms) {
    const int most_ranks = std::ranges::max(sweep.requests, {}, &Request::ranks).ranks;
    platform_keys.push_back(
        fingerprint(xml.name, xml.text, place_ranks(platforms.emplace_back(xml), sweep.placement, most_ranks)));
    for (const Request& request : sweep.requests) { // A run that does not fit is refused before any other is made.
      if (request.ranks_per_node) {
        (void)place_ranks(platforms.back(), sweep.placement.of(request), request.ranks);
      }
    }
  }
  Journal journal(sweep.journal);
  ContentKeys content;
  const std::vector<LocalRun> runs = prepare_runs(sweep, platforms, journal, content);
  const bool all_default_methods = std::ranges::all_of(
      runs, [](const LocalRun& run) { return run.plan.hides_solvers() || run.plan.method_flags().empty(); });

  std::vector<SweepRun> rows(runs.size());
  in_parallel(rows.size(), sweep, [&](std::size_t index) {
    const Plan& plan = runs[index].plan;
    const Platform& platform = platforms[index / sweep.requests.size()];
    // The key leaves out the plan's basis cost, which each process may time anew.
    const std::string key =
        fingerprint(content.of(*runs[index].equations, plan), platform_keys[index / sweep.requests.size()],
                    json_text(request_to_repeat(plan)), sweep.source_key);
    rows[index] = journal.remembered(key, [&] {
      SweepRun row = simulate_row(runs[index], platform, sweep);
      row.platform = platform.name();
      row.disturbance = disturbance_text(plan.options.perturbation);
      row.seed = plan.options.perturbation.seed;
      row.checkpoint_interval = plan.restarts > 0 ? std::optional(plan.options.checkpoint.interval) : std::nullopt;
      return row;
    });
    rows[index].method = all_default_methods ? std::nullopt : std::optional(plan.method_flags());
  });

  if (std::ranges::max(sweep.requests, {}, &Request::space_ranks).space_ranks > 1) {
    rebase_on_fewest_space_ranks(runs, rows);
  }
  std::vector<std::string> warnings;
  for (const SweepRun& row : rows) {
    add_distinct_warnings(warnings, row.warnings);
  }
  return {rows, group_over_seeds(rows), recommend(rows), checked_draft(sweep.requests[0], sweep.calibration), warnings,
          {}};
}

} // namespace parareal
