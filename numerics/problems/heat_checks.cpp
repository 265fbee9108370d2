#include "numerics/problems/heat_checks.hpp"

#include "numerics/io/words.hpp"
#include "numerics/problems/selection.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>

namespace parareal {
namespace {

class ConditionCheck {
public:
  ConditionCheck(const Mesh& mesh, const Constraints& constraints) : mesh_(mesh), free_(mesh.vertices.size()) {
    std::ranges::for_each(constraints.free_vertices, [&](VertexIndex vertex) { free_[vertex] = true; });
  }

  void check_fixed(const std::vector<Assignment>& entries) {
    std::vector<bool> taken(mesh_.vertices.size());
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      bool wins = false;
      for (const Simplex& facet : select_facets(mesh_, entry->tag, "--dirichlet")) {
        for (std::size_t i = 0; i < corner_count(facet); ++i) {
          wins = take(taken, facet[i]) || wins;
        }
      }
      judge("--dirichlet", entry->tag, wins, true);
    }
  }

  template <class Entry> void check_facets(const char* option, const std::vector<Entry>& entries) {
    std::set<Simplex> taken;
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      std::vector<Simplex> won = select_facets(mesh_, entry->tag, option);
      std::erase_if(won, [&](const Simplex& facet) { return !taken.insert(facet).second; });
      judge(option, entry->tag, !won.empty(),
            std::ranges::any_of(won, [&](const Simplex& facet) { return is_free(facet); }));
    }
  }

  /// Returns the cells that have a value.
  std::vector<bool> check_cells(const char* option, const std::vector<Assignment>& entries) {
    std::vector<bool> taken(mesh_.cells.size());
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      std::vector<std::size_t> won = select_cells(mesh_, entry->tag, option);
      std::erase_if(won, [&](std::size_t cell) { return !take(taken, cell); });
      judge(option, entry->tag, !won.empty(),
            std::ranges::any_of(won, [&](std::size_t cell) { return is_free(mesh_.cells[cell]); }));
    }
    return taken;
  }

  std::vector<std::string> warnings;

private:
  static bool take(std::vector<bool>& taken, std::size_t index) {
    const bool is_new = !taken[index];
    taken[index] = true;
    return is_new;
  }

  [[nodiscard]] bool is_free(const Simplex& simplex) const {
    return std::ranges::any_of(simplex, [&](VertexIndex corner) { return corner != no_vertex && free_[corner]; });
  }

  /// An entry for `all` is a fallback, which others may well replace.
  void judge(const char* option, const std::string& tag, bool wins, bool acts) {
    if (wins ? !acts : !same_word(tag, "all")) {
      warnings.push_back(concat(option, " on '", tag, "' has no effect: ",
                                wins ? "--dirichlet fixes all of its nodes"
                                     : "later entries replace all of it; give the general one first"));
    }
  }

  const Mesh& mesh_;
  std::vector<bool> free_;
};

std::string regions_without(const Mesh& mesh, const std::vector<bool>& given) {
  constexpr std::size_t most = 20;
  std::string text;
  std::size_t count = 0;
  std::vector<bool> named = given;
  for (const auto& [tag, region] : mesh.regions) {
    if (!std::ranges::all_of(region.members, [&](std::size_t cell) { return given[cell]; }) && ++count <= most) {
      text += concat(count == 1 ? "" : ", ", region.name.empty() ? concat(tag) : "'" + region.name + "'");
    }
    std::ranges::for_each(region.members, [&](std::size_t cell) { named[cell] = true; });
  }
  text = count == 0 ? ""
                    : concat(count == 1 ? "region " : "regions ", text,
                             count > most ? concat(" and ", count - most, " more") : "");
  const auto loose = std::ranges::count(named, false);
  return loose == 0 ? text : concat(text, count == 0 ? "" : " and ", loose, " cells that are in no region");
}

} // namespace

std::vector<std::string> condition_warnings(const Mesh& mesh, const HeatData& data, const Constraints& constraints) {
  ConditionCheck check(mesh, constraints);
  check.check_fixed(data.dirichlet);
  check.check_facets("--flux", data.flux);
  check.check_facets("--robin", data.robin);
  check.check_cells("--source", data.source);
  const std::vector<bool> given = check.check_cells("--diffusivity", data.diffusivity);
  if (!data.diffusivity.empty() && std::ranges::count(given, false) > 0) {
    check.warnings.push_back("--diffusivity leaves " + regions_without(mesh, given) +
                             " at the default of 1; give a value there too, or begin with --diffusivity all=VALUE");
  }
  return check.warnings;
}

DataRange range_of(const HeatData& data, const Constraints& constraints, const Vector& initial) {
  const auto [least, most] = std::ranges::minmax(constraints.field_of(initial));
  DataRange range{least, most};
  for (const Convection& entry : data.robin) {
    range.least = entry.coefficient == 0 ? range.least : std::min(range.least, entry.ambient);
    range.most = entry.coefficient == 0 ? range.most : std::max(range.most, entry.ambient);
  }
  for (const auto* loads : {&data.flux, &data.source}) {
    for (const Assignment& entry : *loads) {
      range.cooled = range.cooled || entry.value < 0;
      range.heated = range.heated || entry.value > 0;
    }
  }
  return range;
}

std::vector<std::string> range_warnings(const DataRange& range, const Extent& solution, double error, bool damping) {
  constexpr double rounding = 1e-9;
  const double least = range.cooled ? std::min(range.least, solution.least) : range.least;
  const double most = range.heated ? std::max(range.most, solution.most) : range.most;
  const double below = least - solution.least;
  const double above = solution.most - most;
  if (!(std::max(below, above) > std::max({range.slack * (most - least), error, rounding * solution.size}))) {
    return {};
  }
  return {concat(std::setprecision(6), "the solution leaves the range of its data: it ",
                 below > above ? "falls to " : "rises to ", below > above ? solution.least : solution.most,
                 ", and the true one stays ", below > above ? "above " : "below ", below > above ? least : most, ". ",
                 damping ? "The mesh is too coarse for so short a time: refine it where the values jump"
                         : "Use --fine backward-euler or more --fine-steps, or refine the mesh where the values jump")};
}

} // namespace parareal
