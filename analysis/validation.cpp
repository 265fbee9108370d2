#include "analysis/validation.hpp"

#include "analysis/prediction.hpp"
#include "analysis/run_summary.hpp"
#include "analysis/validation_summary.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/planning/derived_plans.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"
#include "simulator/replay/replay.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulate.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// One request, with its real runs and the calibration from which it is predicted.
struct Case {
  Request request;
  Calibration calibration{};
  std::vector<std::string> warnings{}; ///< What is doubtful about using the calibration for the request.
  std::vector<Record> real{};
};

/// Returns a case that has no real runs yet. It checks the calibration at once, so that a wrong one does not cost any
/// real runs.
Case case_of(const Request& request, const Calibration& calibration) {
  const Plan draft = draft_plan(request);
  return {request, calibration,
          check_calibration(calibration, draft, *load_within_memory(draft), request.costs.given())};
}

/// Returns the calibration that suits the request best. It prefers one with the request's space ranks, then one with at
/// least its ranks, and then the one with the closest number of ranks.
Calibration nearest_calibration(const std::vector<Calibration>& calibrations, const Request& request) {
  return std::ranges::min(calibrations, {}, [&](const Calibration& calibration) {
    const bool has_split =
        std::ranges::count(calibration.all_costs(), request.space_ranks, &MeasuredCost::space_ranks) > 0;
    return std::tuple(!has_split, calibration.ranks < request.ranks, std::abs(calibration.ranks - request.ranks));
  });
}

std::string_view schedule_name(const Request& request) { return name_of(draft_plan(request).options.schedule); }

/// Groups the given records into one case for each request, whatever they verified, wrote or saved. Throws InputError
/// for a record that is not of a whole real run.
std::vector<Case> cases_from_records(const ValidationRequest& validation) {
  std::vector<Case> cases;
  for (const Record& record : validation.records) {
    Request request = request_to_repeat(record.plan);
    if (record.simulated || record.stopped || request.options.checkpoint.resume || !record.losses.empty()) {
      throw InputError(
          "validate takes the records of whole real runs, not of simulated, stopped, resumed or restarted ones");
    }
    request.verify = request.overwrite = false;
    request.output.clear();
    request.options.checkpoint = {};
    request.restarts = 0;
    auto known = std::ranges::find(cases, json_line(request), [](const Case& each) { return json_line(each.request); });
    if (known == cases.end()) {
      known = cases.insert(known, case_of(request, nearest_calibration(validation.calibrations, request)));
    }
    known->real.push_back(record);
  }
  return cases;
}

/// Makes a real run for a case. With real numerics, it makes a few more if they all together take less than `seconds`.
/// Throws InputError if a user's program does only a part of its work in one.
void run_for(Case& each, double seconds, const std::vector<std::string>& mpiexec) {
  constexpr std::size_t most_runs = 4;
  for (std::size_t run = 0; run == 0 || (run < most_runs && seconds > 0 && !each.real.back().cost.imposed); ++run) {
    const Record& record = each.real.emplace_back(launch(Task::solve, each.request, mpiexec).record.value());
    if (record.resumed) {
      throw InputError(
          "the program has resumed from its checkpoint, so its time is not that of a whole run; turn that off");
    }
    seconds -= record.seconds;
  }
}

/// Runs requests that have the same ranks, and returns their cases. The repeats take turns with each other and, unless
/// a calibration was given, with measurements of the costs, so that a slow spell of the machine falls on all alike.
std::vector<Case> cases_on_same_ranks(const ValidationRequest& validation, std::span<const Request> requests) {
  const Request& first = requests[0];
  const std::string ranks = ranks_text(first.ranks, first.space_ranks);
  validation.progress("calibrating on " + ranks);
  const Calibration calibration =
      validation.calibrations.empty()
          ? make_calibration(launch(Task::measure, first, validation.mpiexec).measurements.value(), first)
          : nearest_calibration(validation.calibrations, first);
  std::vector<Case> cases;
  std::ranges::transform(requests, std::back_inserter(cases),
                         [&](const Request& each) { return case_of(each, calibration); });
  std::vector<MeasuredCost> costs{calibration.cost};
  for (std::size_t repeat = 1; repeat <= validation.repeats; ++repeat) {
    if (repeat > 1 && validation.calibrations.empty() && !calibration.cost.imposed) {
      validation.progress(fmt::format("calibrating on {}, {} of {}", ranks, repeat, validation.repeats));
      costs.push_back(launch(Task::measure_costs, first, validation.mpiexec).measurements.value().cost);
    }
    for (Case& each : cases) {
      validation.progress(
          fmt::format("running {} on {}, {} of {}", schedule_name(each.request), ranks, repeat, validation.repeats));
      run_for(each, validation.seconds_per_round, validation.mpiexec);
    }
  }
  std::ranges::for_each(cases, [&](Case& each) { each.calibration.cost = pooled(costs); });
  return cases;
}

/// Makes one case for each request by running it on this machine.
std::vector<Case> cases_run_here(const ValidationRequest& validation) {
  std::vector<Case> cases;
  const std::vector<Request>& requests = validation.requests;
  for (auto begin = requests.begin(), end = begin; begin != requests.end(); begin = end) {
    end = std::find_if(begin, requests.end(), [&](const Request& each) {
      return each.ranks != begin->ranks || each.space_ranks != begin->space_ranks;
    });
    std::ranges::move(cases_on_same_ranks(validation, {begin, end}), std::back_inserter(cases));
  }
  return cases;
}

/// Returns the time that the simulator gives for a real run from that run's own costs and iterations, or nothing if the
/// run cannot be replayed.
std::optional<double> replayed_seconds(const Record& real, const Platform& platform) {
  if (!rules_of(real.schedule).parallel() && real.converged) { // It has nothing to simulate but its solves.
    return real.cost.fine * static_cast<double>(real.slices);
  }
  Plan plan = replaying_unchanged(real.plan, real.unknowns * sizeof(double));
  plan.ranks = real.ranks;
  plan.space_ranks = real.space_ranks;
  plan.slices = real.slices;
  try {
    return replay(replay_source(real, "the real run"), plan, platform, {}).seconds;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Returns the time of sequential stepping for the request, as the median over all real runs that step the same
/// problem. Their cases thus share one figure, so that its noise does not decide which has the best speedup.
double sequential_seconds(const std::vector<Case>& cases, const Request& request) {
  const auto sequential_run = [](Request run) {
    run.ranks = run.space_ranks;
    run.method = {.coarse = run.method.coarse, .coarse_steps = run.method.coarse_steps, .solver = run.method.solver};
    run.options = {};
    return json_line(run);
  };
  Vector seconds;
  for (const Case& each : cases) {
    if (sequential_run(each.request) == sequential_run(request)) {
      std::ranges::transform(each.real, std::back_inserter(seconds),
                             [](const Record& record) { return record.sequential.seconds; });
    }
  }
  return median(seconds);
}

/// Simulates a run. If its jitter `is_measured`, one random draw of that says little of a typical run. It then tries
/// several seeds, as far as a few seconds allow, and returns the run with the median time.
Record typical_simulation(LocalRun run, const Platform& platform, bool is_measured) {
  constexpr std::size_t most_seeds = 15;
  const double deadline = wall_seconds() + 3;
  Perturbation& noise = run.plan.options.perturbation;
  std::vector<Record> records;
  do {
    records.push_back(run.plan.program ? simulate_program(run, program_options(run.plan), platform, {}, {})
                                       : simulate(run, platform, {}));
    ++noise.seed;
  } while (is_measured && noise.jitter > 0 && records.size() < most_seeds &&
           (records.size() % 2 == 0 || wall_seconds() < deadline));
  std::ranges::sort(records, {}, &Record::seconds);
  return records[records.size() / 2];
}

/// Simulates and models one case, and adds it to the result with its records, warnings and calibration. `sequential` is
/// the seconds of sequential stepping, for the speedup.
void compare(Case each, double sequential, ValidationResult& result) {
  add_distinct_warnings(result.warnings, each.warnings);
  const Platform platform(platform_of(each.calibration));
  const PlanContext context{Purpose::simulate, &each.calibration, network_of(platform, {}, each.request.ranks)};
  LocalSite site;
  const Record simulated =
      typical_simulation(site.prepare(each.request, context), platform, each.request.options.perturbation.jitter == 0);
  std::ranges::sort(each.real, {}, &Record::seconds);
  Vector times(each.real.size());
  std::ranges::transform(each.real, times.begin(), &Record::seconds);
  const Record& typical = each.real[(times.size() - 1) / 2];
  const double real = median(times);
  const std::optional<double> replayed = replayed_seconds(typical, platform);
  result.cases.push_back(
      {.schedule = simulated.schedule,
       .ranks = each.request.ranks,
       .slices = typical.slices,
       .basis = typical.basis(),
       .converged = typical.converged,
       .simulated_iterations = simulated.iterations,
       .real_iterations = typical.iterations,
       .model_seconds = model_seconds(simulated, platform, {}),
       .simulated_seconds = simulated.seconds,
       .real_seconds = real,
       .real_min = times.front(),
       .real_max = times.back(),
       .real_runs = times.size(),
       .real_speedup = typical.converged ? std::optional(sequential / real) : std::nullopt,
       .space_ranks = each.request.space_ranks,
       .seconds_range = simulated.seconds_range,
       .replayed_seconds = replayed ? std::optional(*replayed * real / typical.seconds) : std::nullopt});
  add_distinct_warnings(result.warnings, typical.warnings);
  result.records.insert(result.records.end(), {typical, simulated});
  if (std::ranges::count(result.calibrations, json_line(each.calibration), json_line) == 0) {
    result.calibrations.push_back(each.calibration);
  }
}

} // namespace

ValidationResult validate(const ValidationRequest& validation) {
  (void)simgrid_tools::smpimain(); // If SimGrid is missing, this throws before the real runs are made.
  if (!validation.requests.empty() && validation.requests[0].program) {
    (void)module_for(validation.requests[0].program.value());
  }
  ValidationResult result;
  const std::vector<Case> cases =
      validation.records.empty() ? cases_run_here(validation) : cases_from_records(validation);
  for (const Case& each : cases) {
    validation.progress(fmt::format("simulating {} on {} ranks", schedule_name(each.request), each.request.ranks));
    compare(each, sequential_seconds(cases, each.request), result);
  }
  judge_validation(result, validation.error_limit);
  return result;
}

} // namespace parareal
