// A heat problem on its mesh, with the user's tags resolved to cells and facets, and its formulas ready to evaluate.
#pragma once

#include "numerics/formulas/formula.hpp"
#include "numerics/problems/heat_data.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// The Dirichlet conditions of a heat problem. They divide the mesh's vertices into fixed ones, whose temperature is
/// prescribed, and free ones, whose temperatures are the unknowns.
struct Constraints {
  std::vector<VertexIndex> free_vertices; ///< The vertex of each unknown, in rising order.
  /// The vertices with a prescribed temperature, in rising order, each with the index of its formula in `values`.
  std::vector<std::pair<VertexIndex, std::size_t>> fixed;
  std::vector<Formula> values; ///< The formula for the prescribed temperature of each Dirichlet condition.

  /// Extracts the unknowns, the values at the free vertices, from a field with a value for every vertex.
  [[nodiscard]] Vector unknowns_of(const Vector& field) const;
};

/// One material, source or boundary condition (other than Dirichlet) of a heat equation. It comes from one entry of the
/// user's or from a default, and covers the cells or facets where no later entry replaces it.
struct Term {
  /// The role of a term in the heat equation. The first three act on cells, and the others on boundary facets.
  enum class Kind { capacity, conductivity, source, flux, convection, radiation };
  Kind kind;
  Formula value;     ///< The capacity, conductivity, source, flux, heat transfer coefficient or emissivity, by kind.
  Formula ambient{}; ///< The temperature of the surroundings for convection and radiation; otherwise zero.
  std::vector<std::size_t> cells{}; ///< The indices of the covered cells, in rising order. Empty for a boundary term.
  std::vector<Simplex> facets{};    ///< The covered boundary facets. Empty for a term that acts on cells.
  /// The initial temperature at the first corner of the term on the undivided mesh. All ranks centre their tables of
  /// the material on it, so that they agree. Empty unless the mesh is divided among ranks.
  std::optional<double> first_u{};
};

/// The heat equation ρc ∂u/∂t = ∇·(k∇u) + s on a mesh, ready to be discretised: its materials, sources and boundary
/// conditions are formulas on known cells, facets and vertices.
struct HeatEquation {
  /// Resolves the user's `data` on the `given` mesh; `tables` holds the tabulated functions that formulas may call.
  /// Throws InputError if a region lacks a material, if no vertex is left free, or if the mesh does not have a tag. The
  /// message then lists the tags that it has.
  HeatEquation(Mesh given, const HeatData& data, const std::shared_ptr<Tables>& tables);
  /// Makes an equation with an empty mesh and no terms, for the caller to fill in.
  HeatEquation() = default;

  /// Returns the temperature at every vertex: the unknowns, with which `state` begins, at the free vertices, and the
  /// Dirichlet values for `time` at the others.
  [[nodiscard]] Vector field_of(const Vector& state, double time) const;
  /// Writes the Dirichlet values for `time` into `field`, which has a value for every vertex. Free vertices keep
  /// theirs.
  void hold(Vector& field, double time) const;
  /// Returns the cells or the boundary facets that a term covers, each as the indices of its corners.
  [[nodiscard]] std::vector<Simplex> simplices_of(const Term& term) const;
  /// Returns a message that says why the equation needs the general solver, or an empty string if it does not. It does
  /// not if it is a linear system with constant matrices, and loads that are sums of products g(t) b(x).
  [[nodiscard]] std::string why_general() const;
  /// Returns whether the equation is linear in the temperature: it has no radiation, and no formula depends on u.
  [[nodiscard]] bool linear() const;
  /// Returns a hash of the mesh, the terms and the Dirichlet conditions. It changes with anything in the equation that
  /// the solution depends on.
  [[nodiscard]] std::string fingerprint() const;

  Mesh mesh;
  Constraints constraints; ///< The Dirichlet conditions, and the vertices that they leave as unknowns.
  /// The materials, sources and boundary conditions other than Dirichlet. Every cell has exactly one capacity and one
  /// conductivity among them.
  std::vector<Term> terms;
  double absolute_zero = 0; ///< Absolute zero in the problem's temperature unit: −273.15 for Celsius, and otherwise 0.
  bool has_unit = false;    ///< Whether the user has named the unit of the temperatures.
  bool lumped = false;      ///< Whether the mass matrix is lumped, that is, made diagonal.
};

} // namespace parareal
