// Generates the mesh of the built-in example problem: the air in an apartment with an air conditioner.
#pragma once

#include "numerics/mesh/mesh.hpp"

namespace parareal {

/// The approximate number of nodes in the built-in apartment mesh, unless the user asks for another.
inline constexpr std::size_t apartment_nodes = 33'800;
/// The smallest number of nodes that the user may ask of the built-in apartment mesh.
inline constexpr std::size_t fewest_apartment_nodes = 100;

/// Generates a tetrahedral mesh, with about `nodes` vertices, of the air in a 10 × 8 × 2.6 m apartment. It has four
/// rooms, walls with doorways, and an air conditioner on the living room's wall. Its boundaries are 1 "conditioner" and
/// 2 "walls", and its regions are the rooms and the doorways. Unless `min_cell` is 0, the cells are graded down to that
/// thickness, in metres, at the air conditioner's faces.
[[nodiscard]] Mesh apartment_mesh(std::size_t nodes, double min_cell);

} // namespace parareal
