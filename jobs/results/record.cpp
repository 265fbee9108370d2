#include "jobs/results/record.hpp"

#include "jobs/planning/tuning.hpp"
#include "jobs/request/option_table.hpp"
#include "jobs/results/solution_warnings.hpp"
#include "numerics/mesh/cross_section.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace parareal {
namespace {

Picture picture_of(CrossSection section) {
  const bool drawn = section.low <= section.high;
  return {fmt::format("{} = {:.4g}", "xyz"[section.normal], section.height),
          section.columns,
          drawn ? std::optional(section.low) : std::nullopt,
          drawn ? std::optional(section.high) : std::nullopt,
          std::move(section.levels),
          {section.corner.begin(), section.corner.end()},
          section.pixel_size};
}

} // namespace

std::size_t Record::all_iterations() const {
  return std::transform_reduce(losses.begin(), losses.end(), iterations, std::plus(), std::mem_fn(&Loss::iterations));
}

double Record::busy_seconds() const {
  double longest = 0;
  for (const RankReport& rank : timelines) {
    longest = std::max(longest, rank.total(Activity::fine) + rank.total(Activity::coarse) +
                                    rank.total(Activity::middle) + rank.total(Activity::search));
  }
  return std::min(longest, seconds);
}

Record make_record(const Plan& plan, const Equations& equations, Report report, const Vector& end_state,
                   double setup_seconds) {
  const Costs& costs = plan.options.costs;
  Record record;
  static_cast<Report&>(record) = std::move(report);
  record.plan = plan;
  record.space_ranks = plan.space_ranks;
  record.ranks *= plan.space_ranks;
  record.unknowns = plan.program ? record.unknowns : equations.initial.size();
  record.setup_seconds = setup_seconds;
  const double fine_cost = costs.step > 0 ? costs.step * static_cast<double>(record.ladder.fine_steps) : costs.fine;
  record.cost = {fine_cost > 0 ? fine_cost : record.fine_cost, costs.coarse > 0 ? costs.coarse : record.coarse_cost,
                 costs.fine > 0 || costs.step > 0};
  record.sequential.seconds = record.cost.fine * static_cast<double>(record.slices);
  if (!record.stopped) {
    const Vector end_field = equations.field_of(end_state, plan.t_end);
    const auto [least, most] = std::ranges::minmax(end_field);
    const long double sum = std::accumulate(end_field.begin(), end_field.end(), 0.0L);
    record.final = {least, most, static_cast<double>(sum / end_field.size())};
    // A simulation on modes has looked at only some nodes, so the end state may widen the extent.
    record.extent.least = std::min(record.extent.least, least);
    record.extent.most = std::max(record.extent.most, most);
    if (const Mesh* mesh = equations.mesh()) {
      record.picture = picture_of(cross_section(*mesh, end_field));
    }
    for (const PointProbe& probe : equations.probes) {
      record.probes.emplace_back(probe.name, probe.value(end_state, plan.t_end));
    }
  }
  record.notes = equations.notes;
  std::ranges::copy(record.ladder.notes, std::back_inserter(record.notes));
  if (!plan.program) {
    std::ranges::transform(record.warnings, record.warnings.begin(), with_flag_names);
  }
  record.warnings.insert(record.warnings.begin(), plan.warnings.begin(), plan.warnings.end());
  record.warnings.insert(record.warnings.begin(), equations.warnings.begin(), equations.warnings.end());
  if (record.converged) {
    std::ranges::copy(solution_warnings(equations, plan, record.extent, record.tolerance),
                      std::back_inserter(record.warnings));
  }
  record.versions = {{"parareal", PARAREAL_VERSION}};
  record.host = this_machine();
  return record;
}

std::string name_of(const Event& event) {
  const char* activity = activity_names.at(static_cast<std::size_t>(event.activity));
  return event.level > 0 ? fmt::format("{}, level {}", activity, event.level) : activity;
}

void delay(Record& record, double seconds) {
  record.seconds += seconds;
  for (RankReport& rank : record.timelines) {
    rank.finished += seconds;
    for (Event& event : rank.events) {
      event.begin += seconds;
      event.end += seconds;
    }
  }
}

void add_basis(Record& record, double seconds) {
  const BasisFacts& basis = record.plan.basis;
  if (seconds > 0) {
    record.basis_seconds = seconds;
    delay(record, seconds);
  }
  if (record.plan.builds_basis()) {
    record.coarse_modes = basis.modes;
    record.notes.push_back(
        basis.settled
            ? fmt::format("a reduced coarse solver is for linear problems only: its {} modes are nearly the answer, "
                          "and the fine solver "
                          "confirms it",
                          basis.modes)
            : fmt::format("{} modes do not reproduce the fine solver, which may cost iterations; try --coarse fitted",
                          basis.modes));
  }
}

void add_range(Record& record) {
  constexpr double sigmas_for_nine_in_ten = 1.645;
  if (!record.plan.uncertainty) {
    return;
  }
  const double of_iterations = rules_of(record.schedule).repeatable() ? 0 : tuning::error_of_timed_iterations;
  // The jitter of single solves evens out over those that a rank makes one after another.
  const double solves = rules_of(record.schedule).parallel() ? static_cast<double>(record.iterations)
                                                             : static_cast<double>(record.slices);
  const double of_jitter = record.plan.options.perturbation.jitter / std::sqrt(std::max(solves, 1.0));
  const double own = sigmas_for_nine_in_ten * std::hypot(*record.plan.uncertainty, of_iterations, of_jitter);
  const auto [least, most] = record.seconds_range.value_or(std::pair(record.seconds, record.seconds));
  const auto widened = [&](double end) { return std::exp(std::hypot(own, std::log(end / record.seconds))); };
  record.seconds_range = {record.seconds / widened(least), record.seconds * widened(most)};
}

void add_hint(Record& record, const std::optional<std::string>& hint) {
  if (hint && record.converged) {
    record.notes.push_back(*hint);
  }
}

} // namespace parareal
