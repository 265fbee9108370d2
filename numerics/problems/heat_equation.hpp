// A heat problem with its tags resolved and its formulas ready.
#pragma once

#include "numerics/formulas/formula.hpp"
#include "numerics/problems/heat_data.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// The unknowns are the vertices with no Dirichlet value, in order.
struct Constraints {
  std::vector<VertexIndex> free_vertices;
  std::vector<std::pair<VertexIndex, std::size_t>> fixed; ///< in order, each with the index of its value
  std::vector<Formula> values;

  [[nodiscard]] Vector unknowns_of(const Vector& field) const;
};

/// One entry of an option, on the cells or facets where no later entry replaces it.
struct Term {
  enum class Kind { capacity, conductivity, source, flux, convection, radiation };
  Kind kind;
  Formula value;
  Formula ambient{};                ///< for convection and radiation
  std::vector<std::size_t> cells{}; ///< in order, or else
  std::vector<Simplex> facets{};
  std::optional<double> first_u{}; ///< on a subdomain: at the whole term's first corner, when the run starts
};

struct HeatEquation {
  /// Throws InputError for a tag that the mesh does not have, and lists those that it has; and for missing materials.
  HeatEquation(Mesh given, const HeatData& data, const std::shared_ptr<Tables>& tables);
  /// Of no mesh.
  HeatEquation() = default;

  /// The values at all vertices, from a state that begins with the unknowns.
  [[nodiscard]] Vector field_of(const Vector& state, double time) const;
  void hold(Vector& field, double time) const;
  [[nodiscard]] std::vector<Simplex> simplices_of(const Term& term) const;
  /// Why it is not a linear system with constant matrices and separable loads; empty if it is one.
  [[nodiscard]] std::string why_general() const;
  [[nodiscard]] bool linear() const;
  /// Changes with anything that the solution depends on.
  [[nodiscard]] std::string fingerprint() const;

  Mesh mesh;
  Constraints constraints;
  std::vector<Term> terms; ///< every cell has a capacity and a conductivity
  double absolute_zero = 0;
  bool lumped = false;
};

} // namespace parareal
