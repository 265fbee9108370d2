#include "validation.hpp"

#include "base/median.hpp"
#include "calibration.hpp"
#include "job/spec_json.hpp"
#include "prediction.hpp"
#include "real/launch.hpp"
#include "run_summary.hpp"
#include "simgrid.hpp"
#include "simulate.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

struct Case {
  JobSpec job;
  Json calibration{};
  std::vector<Json> real{};
};

Json nearest_calibration(const std::vector<Json>& calibrations, int ranks) {
  return std::ranges::min(calibrations, {}, [&](const Json& calibration) {
    const int measured = calibration.at("ranks");
    return std::pair(measured < ranks, std::abs(measured - ranks));
  });
}

std::vector<Case> cases_from_records(const Validation& validation) {
  std::vector<Case> cases;
  for (const Json& record : validation.records) {
    JobSpec job = spec_of(record.at("options"));
    if (record.at("backend") != "mpi" || record.at("stopped") || job.options.checkpoint.resume) {
      throw InputError("validate takes the records of whole real runs, not of simulated, stopped or resumed ones");
    }
    job.verify = job.overwrite = false;
    job.output.clear();
    job.options.checkpoint = {};
    auto known = std::ranges::find(cases, json_of(job), [](const Case& each) { return json_of(each.job); });
    if (known == cases.end()) {
      known = cases.insert(known, {job, nearest_calibration(validation.calibrations, job.ranks)});
    }
    known->real.push_back(record);
  }
  return cases;
}

/// The repeats take turns, so that a slow spell of the machine does not fall on one schedule.
std::vector<Case> cases_run_here(const Validation& validation) {
  std::vector<Case> cases;
  for (auto job = validation.jobs.begin(); job != validation.jobs.end();) {
    const int ranks = job->ranks;
    validation.progress(fmt::format("calibrating on {} ranks", ranks));
    const Json calibration = validation.calibrations.empty()
                                 ? make_calibration(launch(Task::measure, *job, validation.mpiexec), *job)
                                 : nearest_calibration(validation.calibrations, ranks);
    const std::size_t first = cases.size();
    for (; job != validation.jobs.end() && job->ranks == ranks; ++job) {
      cases.push_back({*job, calibration});
    }
    for (std::size_t repeat = 1; repeat <= validation.repeats; ++repeat) {
      for (Case& each : std::span(cases).subspan(first)) {
        validation.progress(fmt::format("running {} on {} ranks, {} of {}", name_of(each.job.options.schedule), ranks,
                                        repeat, validation.repeats));
        each.real.push_back(launch(Task::solve, each.job, validation.mpiexec));
      }
    }
  }
  return cases;
}

/// One figure for all cases that step the same problem sequentially, so that its noise does not decide their order.
double sequential_seconds(const std::vector<Case>& cases, const JobSpec& job) {
  const auto sequential_run = [](JobSpec spec) {
    spec.ranks = 1;
    spec.options = {.costs = spec.options.costs};
    return json_of(spec);
  };
  Vector seconds;
  for (const Case& each : cases) {
    for (const Json& record : sequential_run(each.job) == sequential_run(job) ? each.real : std::vector<Json>{}) {
      seconds.push_back(record.at("sequential").at("seconds"));
    }
  }
  return median(seconds);
}

void compare(Case each, double sequential, Json& result) {
  for (const std::string& warning : apply_calibration(each.calibration, each.job)) {
    result["warnings"].push_back(warning);
  }
  const Platform platform(platform_of(each.calibration));
  const Json simulated = simulate(each.job, Workload(each.job, true), platform, {});
  std::ranges::sort(each.real, {}, [](const Json& record) { return record.at("seconds").get<double>(); });
  Vector times(each.real.size());
  std::ranges::transform(each.real, times.begin(), [](const Json& record) { return record["seconds"].get<double>(); });
  const Json& typical = each.real[(times.size() - 1) / 2];
  const double real = median(times);
  const double modelled = model_seconds(simulated, platform, {});
  result["cases"].push_back({{"schedule", simulated["schedule"]},
                             {"ranks", each.job.ranks},
                             {"slices", each.job.slices},
                             {"basis", basis_of(typical)},
                             {"converged", typical.at("converged")},
                             {"simulated_iterations", simulated["iterations"]},
                             {"real_iterations", typical.at("iterations")},
                             {"model_seconds", modelled},
                             {"simulated_seconds", simulated["seconds"]},
                             {"real_seconds", real},
                             {"real_min", times.front()},
                             {"real_max", times.back()},
                             {"real_runs", times.size()},
                             {"model_error", modelled / real - 1},
                             {"simulated_error", simulated["seconds"].get<double>() / real - 1},
                             {"real_speedup", typical["converged"] ? Json(sequential / real) : Json()}});
  result["records"].push_back(typical);
  result["records"].push_back(simulated);
  if (std::ranges::count(result["calibrations"], each.calibration) == 0) {
    result["calibrations"].push_back(each.calibration);
  }
}

void judge(Json& result, std::optional<double> limit) {
  const auto error = [](const Json& each) { return std::abs(each["simulated_error"].get<double>()); };
  const auto name = [](const Json& each) {
    return fmt::format("{} on {} ranks", each["schedule"].get<std::string>(), each["ranks"].dump());
  };
  const Json worst = std::ranges::max(result["cases"], {}, error);
  const Json best = std::ranges::max(
      result["cases"], [](const Json& a, const Json& b) { return a["real_speedup"] < b["real_speedup"]; });
  const bool passed = !limit || std::ranges::all_of(result["cases"], [&](const Json& each) {
    return error(each) <= *limit * (each["schedule"] == "async" ? 2 : 1);
  });
  result["largest_error"] = error(worst);
  result["passed"] = passed;
  result["converged"] =
      std::ranges::all_of(result["cases"], [](const Json& each) { return each["converged"] == true; });
  std::string verdict =
      limit ? fmt::format("{} the limit of {:g}%. ", passed ? "Within" : "FAILED: past", 100 * *limit) : "";
  verdict += fmt::format("The simulation predicted the real times within {:.1f}%; the worst case is {}.",
                         100 * error(worst), name(worst));
  if (constexpr double shortest = 0.05; worst["real_seconds"] < shortest) {
    verdict += fmt::format(" That run lasts {:.2g} s, so noise decides its time: use a larger problem.",
                           worst["real_seconds"].get<double>());
  }
  if (best["converged"]) {
    verdict +=
        fmt::format(" The best run is {}, with a speedup of {:.2f} ({}){}.", name(best),
                    best["real_speedup"].get<double>(), best["basis"].get<std::string>(),
                    best["real_speedup"] < 1 ? ": slower than sequential stepping" : " over sequential stepping");
  }
  result["verdict"] =
      verdict + (result["converged"] ? "" : " Runs with no speedup given did NOT CONVERGE within --max-iterations.");
}

} // namespace

Json validate(const Validation& validation) {
  (void)simgrid_tools::smpimain(); // say what is missing before the real runs, not after them
  Json result{{"format", 1}, {"kind", "validation"}, {"verdict", ""}};
  for (const char* list : {"cases", "warnings", "calibrations", "records"}) {
    result[list] = Json::array();
  }
  const std::vector<Case> cases =
      validation.records.empty() ? cases_run_here(validation) : cases_from_records(validation);
  for (const Case& each : cases) {
    validation.progress(fmt::format("simulating {} on {} ranks", name_of(each.job.options.schedule), each.job.ranks));
    compare(each, sequential_seconds(cases, each.job), result);
  }
  judge(result, validation.error_limit);
  return result;
}

Table validation_table(const Json& result) {
  return {"validation",
          "Model, simulation and reality, in seconds",
          {{"schedule", "schedule"},
           {"ranks", "ranks"},
           {"slices", "slices"},
           {"real_iterations", "iterations"},
           {"model_seconds", "modelled"},
           {"simulated_seconds", "simulated"},
           {"real_seconds", "real"},
           {"real_min", "least"},
           {"real_max", "most"},
           {"model_error", "model error", "{:+.1f}%"},
           {"simulated_error", "simulation error", "{:+.1f}%"},
           {"real_speedup", "speedup", "{:.2f}"},
           {"basis", "basis"}},
          result.at("cases"),
          "Real times are medians. The model takes its iteration count from the simulation."};
}

} // namespace parareal
