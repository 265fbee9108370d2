#include "numerics/problems/data_range.hpp"

#include "numerics/problems/load_checks.hpp"
#include "runtime/support/text.hpp"

#include <iomanip>

namespace parareal {
namespace {

/// Returns the least and the greatest value of a formula, from all `places` at the first time and from the first place
/// at all `times`. `u` is the temperature at each place. The range is infinite if these few evaluations cannot tell it.
/// Appends to `warnings` if the times sample the formula too coarsely.
std::pair<double, double> range_at(const Formula& formula, const std::vector<Point>& places, const Vector& u,
                                   std::span<const double> times, std::vector<std::string>& warnings) {
  std::pair range{HUGE_VAL, -HUGE_VAL};
  const auto include = [&](double value) { range = {std::min(range.first, value), std::max(range.second, value)}; };
  for (std::size_t site = 0; site < places.size(); ++site) {
    include(formula({places[site], times[0], u[site]}));
  }
  for (const double time : formula.in_time() && !places.empty() ? times : times.first(0)) {
    const EvaluationPoint site{places[0], time, u[0]};
    // A formula in u is not checked at later times, since the temperature will have changed by then.
    include(formula.in_u() ? formula.unchecked(site) : formula(site));
  }
  if (!places.empty()) {
    std::ranges::copy(missed_pulse_warnings(formula, places, u, times), std::back_inserter(warnings));
  }
  return formula.in_u() || (formula.in_time() && formula.in_space()) ? std::pair(-HUGE_VAL, HUGE_VAL) : range;
}

/// Returns the boundary facets whose corners all have the Dirichlet value with this index.
std::vector<Simplex> facets_held_by(const HeatEquation& equation, std::size_t value) {
  std::vector<bool> held(equation.mesh.vertices.size());
  for (const auto& [vertex, its_value] : equation.constraints.fixed) {
    held[vertex] = its_value == value;
  }
  std::vector<Simplex> facets;
  for (const auto& [tag, group] : equation.mesh.boundaries) {
    std::ranges::copy_if(group.members, std::back_inserter(facets), [&](const Simplex& facet) {
      return std::ranges::all_of(std::span(facet).first(corner_count(facet)),
                                 [&](VertexIndex corner) { return bool{held[corner]}; });
    });
  }
  return facets;
}

} // namespace

DataRange survey(const HeatEquation& equation, const Vector& initial, std::span<const double> times,
                 std::vector<std::string>& warnings) {
  const Vector field = equation.field_of(initial, times[0]);
  DataRange range{std::ranges::min(field), std::ranges::max(field)};
  range.absolute_zero = equation.has_unit ? equation.absolute_zero : -HUGE_VAL;
  const auto include = [&](const std::pair<double, double>& values) {
    range.least = std::min(range.least, values.first);
    range.most = std::max(range.most, values.second);
  };
  std::vector<std::vector<Point>> held(equation.constraints.values.size());
  for (const auto& [vertex, value] : equation.constraints.fixed) {
    held[value].push_back(equation.mesh.vertices[vertex]);
  }
  for (std::size_t value = 0; value < held.size(); ++value) {
    include(range_at(equation.constraints.values[value], held[value], Vector(held[value].size()), times, warnings));
    if (const Formula& formula = equation.constraints.values[value]; formula.in_space()) {
      std::ranges::copy(unresolved_value_warnings(formula, equation.mesh, facets_held_by(equation, value), times),
                        std::back_inserter(warnings));
    }
  }
  for (const Term& term : equation.terms) {
    std::vector<Point> places(1);
    Vector u(1);
    if (!term.value.constant() || !term.ambient.constant()) {
      const Patch patch(equation, term);
      places = patch.places();
      patch.interpolate(field, u);
      if (term.kind != Term::Kind::capacity && term.kind != Term::Kind::conductivity) {
        for (const Formula* load : {&term.value, &term.ambient}) {
          std::ranges::copy(unresolved_load_warnings(*load, equation.mesh, patch, u, times),
                            std::back_inserter(warnings));
        }
      }
    }
    const auto [least, most] = range_at(term.value, places, u, times, warnings);
    const std::pair<double, double> ambient = range_at(term.ambient, places, u, times, warnings);
    if (term.kind == Term::Kind::source || term.kind == Term::Kind::flux) {
      range.cooled = range.cooled || least < 0;
      range.heated = range.heated || most > 0;
    } else if (!term.facets.empty() && most > 0) {
      include(ambient);
    }
  }
  return range;
}

std::vector<std::string> range_warnings(const DataRange& range, const Extent& solution, double error, bool damping) {
  constexpr double rounding = 1e-9;
  if (range.cooled && solution.least < range.absolute_zero - error) {
    return {concat("the solution falls to ", solution.least,
                   ", which is below absolute zero; check the signs and the units of the sources and fluxes")};
  }
  const double least = range.cooled ? std::min(range.least, solution.least) : range.least;
  const double most = range.heated ? std::max(range.most, solution.most) : range.most;
  const double below = least - solution.least;
  const double above = solution.most - most;
  if (!(std::max(below, above) > std::max({range.slack * (most - least), error, rounding * solution.size}))) {
    return {};
  }
  return {concat(
      std::setprecision(6), "the solution leaves the range of its data: it ", below > above ? "falls to " : "rises to ",
      below > above ? solution.least : solution.most, ", and the true one stays ", below > above ? "above " : "below ",
      below > above ? least : most, ". ",
      damping ? "The mesh is too coarse for so short a time: refine it where the values jump, or add --lumped-mass"
              : "Use --fine backward-euler or more --fine-steps, or refine the mesh where the values jump")};
}

} // namespace parareal
