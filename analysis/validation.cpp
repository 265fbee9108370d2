#include "analysis/validation.hpp"

#include "analysis/prediction.hpp"
#include "analysis/run_summary.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/planning/memory.hpp"
#include "runtime/support/median.hpp"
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

/// Makes one case for each request by running it on this machine, which it calibrates first if no calibration was
/// given. The repeats take turns, so that a slow spell of the machine does not fall on one schedule.
std::vector<Case> cases_run_here(const ValidationRequest& validation) {
  std::vector<Case> cases;
  for (auto request = validation.requests.begin(); request != validation.requests.end();) {
    const std::string ranks = ranks_text(request->ranks, request->space_ranks);
    validation.progress("calibrating on " + ranks);
    const Calibration calibration =
        validation.calibrations.empty()
            ? make_calibration(launch(Task::measure, *request, validation.mpiexec).measurements.value(), *request)
            : nearest_calibration(validation.calibrations, *request);
    const std::size_t first = cases.size();
    for (; request != validation.requests.end() && ranks_text(request->ranks, request->space_ranks) == ranks;
         ++request) {
      cases.push_back(case_of(*request, calibration));
    }
    for (std::size_t repeat = 1; repeat <= validation.repeats; ++repeat) {
      for (Case& each : std::span(cases).subspan(first)) {
        validation.progress(
            fmt::format("running {} on {}, {} of {}", schedule_name(each.request), ranks, repeat, validation.repeats));
        each.real.push_back(launch(Task::solve, each.request, validation.mpiexec).record.value());
        if (each.real.back().resumed) {
          throw InputError(
              "the program has resumed from its checkpoint, so its time is not that of a whole run; turn that off");
        }
      }
    }
  }
  return cases;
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

/// Simulates and models one case, and adds it to the result with its records, warnings and calibration. `sequential` is
/// the seconds of sequential stepping, for the speedup.
void compare(Case each, double sequential, ValidationResult& result) {
  add_distinct_warnings(result.warnings, each.warnings);
  const Platform platform(platform_of(each.calibration));
  const PlanContext context{Purpose::simulate, &each.calibration, network_of(platform, {}, each.request.ranks)};
  const LocalRun run = LocalSite().prepare(each.request, context);
  const Record simulated = run.plan.program ? simulate_program(run, program_options(run.plan), platform, {}, {})
                                            : simulate(run, platform, {});
  std::ranges::sort(each.real, {}, &Record::seconds);
  Vector times(each.real.size());
  std::ranges::transform(each.real, times.begin(), &Record::seconds);
  const Record& typical = each.real[(times.size() - 1) / 2];
  const double real = median(times);
  result.cases.push_back({.schedule = simulated.schedule,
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
                          .space_ranks = each.request.space_ranks});
  add_distinct_warnings(result.warnings, typical.warnings);
  result.records.insert(result.records.end(), {typical, simulated});
  if (std::ranges::count(result.calibrations, json_line(each.calibration), json_line) == 0) {
    result.calibrations.push_back(each.calibration);
  }
}

/// Fills in the result's verdict, its largest error, and whether its cases converged and passed. `limit` is the largest
/// relative error of a simulated time that passes.
void judge(ValidationResult& result, std::optional<double> limit) {
  const auto error = [](const ValidationCase& each) { return std::abs(each.simulated_error()); };
  const auto name = [](const ValidationCase& each) {
    return fmt::format("{} on {}", name_of(each.schedule), ranks_text(each.ranks, each.space_ranks));
  };
  const ValidationCase worst = std::ranges::max(result.cases, {}, error);
  const bool split = std::ranges::max(result.cases, {}, &ValidationCase::space_ranks).space_ranks > 1;
  const ValidationCase best = std::ranges::max(result.cases, {}, [=](const ValidationCase& each) {
    return split && each.converged ? std::optional(1 / each.real_seconds) : each.real_speedup;
  });
  result.largest_error = error(worst);
  result.passed = !limit || std::ranges::all_of(result.cases, [&](const ValidationCase& each) {
    return error(each) <= *limit * (rules_of(each.schedule).never_waits() ? 2 : 1);
  });
  result.converged = std::ranges::all_of(result.cases, &ValidationCase::converged);
  std::string& verdict = result.verdict =
      limit ? fmt::format("{} the limit of {:g}%. ", result.passed ? "Within" : "FAILED: past", 100 * *limit) : "";
  verdict += fmt::format("The simulation predicted the real times within {:.1f}%; the worst case is {}.",
                         100 * error(worst), name(worst));
  if (constexpr double shortest = 0.05; worst.real_seconds < shortest) {
    verdict +=
        fmt::format(" That run lasts {:.2g} s, so noise decides its time: use a larger problem.", worst.real_seconds);
  }
  if (best.real_speedup) {
    verdict +=
        fmt::format(" The best run is {}, with a speedup of {:.2f} ({}){}.", name(best), *best.real_speedup, best.basis,
                    best.real_speedup < 1 ? ": slower than sequential stepping" : " over sequential stepping");
    verdict += split ? " Each speedup is over sequential stepping on that case's own space ranks." : "";
  }
  verdict += result.converged ? "" : " Runs with no speedup given did NOT CONVERGE within --max-iterations.";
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
  judge(result, validation.error_limit);
  return result;
}

Table validation_table(const ValidationResult& result) {
  using Row = ValidationCase;
  std::vector<ColumnOf<Row>> columns{{"schedule", &Row::schedule},
                                     {"ranks", &Row::ranks},
                                     {"slices", &Row::slices},
                                     {"iterations", &Row::real_iterations},
                                     {"modelled", &Row::model_seconds},
                                     {"simulated", &Row::simulated_seconds},
                                     {"real", &Row::real_seconds},
                                     {"least", &Row::real_min},
                                     {"most", &Row::real_max},
                                     {"model error", &Row::model_error, "{:+.1f}%"},
                                     {"simulation error", &Row::simulated_error, "{:+.1f}%"},
                                     {"speedup", &Row::real_speedup, "{:.2f}"},
                                     {"basis", &Row::basis}};
  if (std::ranges::any_of(result.cases, [](const Row& row) { return row.space_ranks > 1; })) {
    columns.insert(columns.begin() + 2, {"in space", &Row::space_ranks});
  }
  return make_table("validation", "Model, simulation and reality, in seconds", result.cases, columns,
                    "Real times are medians. The model takes its iteration count from the simulation.");
}

} // namespace parareal
