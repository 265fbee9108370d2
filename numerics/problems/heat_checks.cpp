#include "numerics/problems/heat_checks.hpp"

#include "numerics/io/words.hpp"
#include "numerics/mesh/point_tree.hpp"
#include "numerics/problems/selection.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <set>

namespace parareal {
namespace {

/// Collects warnings about the user's entries (boundary conditions, sources and materials) that have no effect, because
/// later entries replace them or because Dirichlet values fix all of their vertices.
class ConditionCheck {
public:
  ConditionCheck(const Mesh& mesh, const Constraints& constraints) : mesh_(mesh), free_(mesh.vertices.size()) {
    std::ranges::for_each(constraints.free_vertices, [&](VertexIndex vertex) { free_[vertex] = true; });
  }

  /// Warns of each Dirichlet entry whose vertices are all taken over by later entries.
  void check_fixed(const std::vector<Assignment>& entries) {
    std::vector<bool> taken(mesh_.vertices.size());
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      bool wins = false;
      for (const Simplex& facet : select_facets(mesh_, entry->tag, "--dirichlet")) {
        for (std::size_t i = 0; i < corner_count(facet); ++i) {
          wins = take(taken, facet[i]) || wins;
        }
      }
      warn_if_unused("--dirichlet", entry->tag, wins, true);
    }
  }

  /// Warns of each entry of the boundary option named `option` that has no effect on any facet.
  template <class Entry> void check_facets(const char* option, const std::vector<Entry>& entries) {
    std::set<Simplex> taken;
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      std::vector<Simplex> won = select_facets(mesh_, entry->tag, option);
      std::erase_if(won, [&](const Simplex& facet) { return !taken.insert(facet).second; });
      warn_if_unused(option, entry->tag, !won.empty(),
                     std::ranges::any_of(won, [&](const Simplex& facet) { return has_free_corner(facet); }));
    }
  }

  /// Warns of each entry of the region option named `option` that has no effect on any cell. Returns, for each cell,
  /// whether some entry gives it a value.
  std::vector<bool> check_cells(const char* option, const std::vector<Assignment>& entries) {
    std::vector<bool> taken(mesh_.cells.size());
    for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
      std::vector<std::size_t> won = select_cells(mesh_, entry->tag, option);
      std::erase_if(won, [&](std::size_t cell) { return !take(taken, cell); });
      warn_if_unused(option, entry->tag, !won.empty(),
                     std::ranges::any_of(won, [&](std::size_t cell) { return has_free_corner(mesh_.cells[cell]); }));
    }
    return taken;
  }

  std::vector<std::string> warnings; ///< The warnings found so far, as messages for the user.

private:
  /// Marks element `index` as taken, and returns whether it was still free.
  static bool take(std::vector<bool>& taken, std::size_t index) {
    const bool is_new = !taken[index];
    taken[index] = true;
    return is_new;
  }

  /// Returns whether at least one corner of the simplex has no Dirichlet value.
  [[nodiscard]] bool has_free_corner(const Simplex& simplex) const {
    return std::ranges::any_of(simplex, [&](VertexIndex corner) { return corner != no_vertex && free_[corner]; });
  }

  /// Adds a warning unless the entry for `tag` both `wins` somewhere against later entries and `acts` on an unknown
  /// there. An entry for `all` is a fallback, so it draws no warning if others replace it everywhere.
  void warn_if_unused(const char* option, const std::string& tag, bool wins, bool acts) {
    if (wins ? !acts : !same_word(tag, "all")) {
      warnings.push_back(concat(option, " on '", tag, "' has no effect: ",
                                wins ? "--dirichlet fixes all of its nodes"
                                     : "later entries replace all of it; give the general one first"));
    }
  }

  const Mesh& mesh_;
  std::vector<bool> free_; ///< For each vertex, whether it has no Dirichlet value.
};

} // namespace

std::vector<std::string> condition_warnings(const HeatEquation& equation, const HeatData& data) {
  const Mesh& mesh = equation.mesh;
  ConditionCheck check(mesh, equation.constraints);
  check.check_fixed(data.dirichlet);
  check.check_facets("--flux", data.flux);
  check.check_facets("--robin", data.robin);
  check.check_facets("--radiation", data.radiation);
  check.check_cells("--source", data.source);
  check.check_cells("--conductivity", data.conductivity);
  check.check_cells("--capacity", data.capacity);
  const std::vector<bool> given = check.check_cells("--diffusivity", data.diffusivity);
  if (!data.diffusivity.empty() && std::ranges::count(given, false) > 0) {
    check.warnings.push_back("--diffusivity leaves " + regions_without(mesh, given) +
                             " at the default of 1; give a value there too, or begin with --diffusivity all=VALUE");
  }
  return check.warnings;
}

std::vector<std::string> unit_warnings(const HeatEquation& equation, const HeatData& data, const Vector& initial,
                                       bool scaled) {
  std::vector<std::string> warnings;
  const double coldest = std::ranges::min(initial);
  if (data.unit && coldest < equation.absolute_zero) {
    throw InputError(concat("--initial is ", coldest, ", which is below absolute zero in the --temperature-unit"));
  }
  if (data.unit == TemperatureUnit::kelvin && std::ranges::max(initial) <= 60) {
    warnings.push_back(
        concat("the body starts at ", coldest, " K; give --initial in kelvin, or use --temperature-unit celsius"));
  }
  Box box;
  std::ranges::for_each(equation.mesh.vertices, [&](const Point& vertex) { box.include(vertex); });
  const auto is_per_cubic_metre = [&](const Term& term) {
    return term.kind == Term::Kind::capacity && !term.value.in_time() &&
           term.value.unchecked({equation.mesh.vertices[equation.mesh.cells[term.cells[0]][0]], 0, coldest}) > 2e4;
  };
  if (const double size = std::ranges::max(box.sides());
      !scaled && size >= 100 && std::ranges::any_of(equation.terms, is_per_cubic_metre)) {
    warnings.push_back(concat("--capacity seems to be in SI units, and the mesh is then ", size,
                              " m long; give --scale 0.001 if it is in millimetres, or --scale 1 if it is right"));
  }
  return warnings;
}

} // namespace parareal
