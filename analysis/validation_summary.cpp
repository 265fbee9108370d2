#include "analysis/validation_summary.hpp"

#include "analysis/published.hpp"
#include "analysis/run_summary.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

std::string case_name(const ValidationCase& each) {
  return fmt::format("{} on {}{}", name_of(each.schedule), ranks_text(each.ranks, each.space_ranks),
                     each.machine ? " of " + *each.machine : "");
}

/// Returns the sentences on the predictions: their worst errors, where the simulation's comes from, and the ranges.
std::string accuracy_text(const ValidationResult& result, const ValidationCase& worst) {
  std::string text = fmt::format("The simulation predicted the real times within {:.1f}%; the worst case is {}.",
                                 100 * result.largest_error, case_name(worst));
  if (worst.replayed_seconds) {
    text += fmt::format(" Of its error, {:+.1f}% comes from the costs and {:+.1f}% from the simulator.",
                        100 * worst.cost_error().value(), 100 * worst.simulator_error().value());
  }
  text += fmt::format(" The cost model is within {:.1f}%{}.", 100 * result.largest_model_error,
                      result.model_passed ? "" : ", which is past the limit");
  if (worst.seconds_range) {
    text += fmt::format(" The predicted range holds the real time in {} of {} cases.",
                        std::ranges::count(result.cases, true, &ValidationCase::in_range), result.cases.size());
  }
  const ValidationCase shortest = std::ranges::min(result.cases, {}, &ValidationCase::real_seconds);
  if (shortest.too_short()) {
    text += fmt::format(" Some runs are too short to measure. One lasts {:.2g} s, so noise decides its time: use a "
                        "larger problem, or more --fine-steps.",
                        shortest.real_seconds);
  }
  return text;
}

/// Returns the sentences on the best real run, or an empty string if none has converged.
std::string best_run_text(const std::vector<ValidationCase>& cases) {
  const bool split = std::ranges::max(cases, {}, &ValidationCase::space_ranks).space_ranks > 1;
  const ValidationCase best = std::ranges::max(cases, {}, [=](const ValidationCase& each) {
    return split && each.converged ? std::optional(1 / each.real_seconds) : each.real_speedup;
  });
  return !best.real_speedup
             ? ""
             : fmt::format(" The best run is {}, with a speedup of {:.2f} ({}){}.{}", case_name(best),
                           *best.real_speedup, best.basis,
                           best.real_speedup < 1 ? ": slower than sequential stepping" : " over sequential stepping",
                           split ? " Each speedup is over sequential stepping on that case's own space ranks." : "");
}

/// Returns the table that says, for each case, whether its range holds and where its error comes from.
Table errors_table(const std::vector<ValidationCase>& cases) {
  using Row = ValidationCase;
  const auto range = [](const Row& row) {
    return row.seconds_range ? fmt::format("{:.4g} to {:.4g}", row.seconds_range->first, row.seconds_range->second)
                             : "";
  };
  return make_table(
      "errors", "The ranges, and where the simulation's errors come from", cases,
      {{"run", case_name},
       {"predicted range", range},
       {"real", &Row::real_seconds},
       {"in the range", &Row::in_range},
       {"from the costs", &Row::cost_error, "{:+.1f}%"},
       {"from the simulator", &Row::simulator_error, "{:+.1f}%"},
       {"too short", &Row::too_short}},
      "The simulator's part is the error that remains in a replay with the real run's own costs and iterations.");
}

} // namespace

void judge_validation(ValidationResult& result, std::optional<double> limit) {
  const auto all_within_limit = [&](auto error) {
    return !limit || std::ranges::all_of(result.cases, [&](const ValidationCase& each) {
      return error(each) <= *limit * (rules_of(each.schedule).never_waits() ? 2 : 1);
    });
  };
  const auto error = [](const ValidationCase& each) { return std::abs(each.simulated_error()); };
  const auto model_error = [](const ValidationCase& each) { return std::abs(each.model_error()); };
  const ValidationCase worst = std::ranges::max(result.cases, {}, error);
  result.largest_error = error(worst);
  result.largest_model_error = model_error(std::ranges::max(result.cases, {}, model_error));
  result.passed = all_within_limit(error);
  result.model_passed = all_within_limit(model_error);
  result.converged = std::ranges::all_of(result.cases, &ValidationCase::converged);
  result.verdict =
      (limit ? fmt::format("{} the limit of {:g}%. ", result.passed ? "Within" : "FAILED: past", 100 * *limit) : "") +
      accuracy_text(result, worst) + (result.published ? published_text(result) : best_run_text(result.cases)) +
      (result.converged ? "" : " Runs with no speedup given did NOT CONVERGE within --max-iterations.");
}

std::vector<Table> validation_tables(const ValidationResult& result) {
  if (result.published) {
    return published_tables(result);
  }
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
  std::vector tables{make_table("validation", "Model, simulation and reality, in seconds", result.cases, columns,
                                "Real times are medians. The model takes its iteration count from the simulation.")};
  if (std::ranges::any_of(result.cases, [](const Row& row) { return row.seconds_range.has_value(); })) {
    tables.push_back(errors_table(result.cases));
  }
  return tables;
}

} // namespace parareal
