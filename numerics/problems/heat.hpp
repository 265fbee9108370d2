// P1 finite elements for the heat equation, with the consistent mass matrix.
#pragma once

#include "numerics/mesh/mesh.hpp"
#include "numerics/problems/heat_data.hpp"
#include "parareal/problem.hpp"

namespace parareal {

struct LinearSystem;

/// The unknowns are the vertices with no Dirichlet value, in order.
struct Constraints {
  std::vector<VertexIndex> free_vertices;
  Vector fixed_values; ///< at every vertex; 0 at the free ones

  [[nodiscard]] Vector unknowns_of(const Vector& field) const;
  [[nodiscard]] Vector field_of(const Vector& unknowns) const;
};

/// These throw InputError for a tag that the mesh does not have, and list those that it has.
[[nodiscard]] Constraints constrain(const Mesh& mesh, const HeatData& data);
[[nodiscard]] LinearSystem assemble_heat(const Mesh& mesh, const HeatData& data, const Constraints& constraints);

} // namespace parareal
