#pragma once

#include "numerics/mesh/mesh.hpp"

namespace parareal {

inline constexpr std::size_t apartment_nodes = 33'800;
inline constexpr std::size_t fewest_apartment_nodes = 100;

/// The air of a 10 × 8 × 2.6 m apartment: four rooms, walls with doorways, and an air conditioner on the living
/// room's wall. Its boundaries are 1 "conditioner" and 2 "walls"; its regions are the rooms.
/// `min_cell`, unless 0, grades the cells down to that thickness at the air conditioner's faces.
[[nodiscard]] Mesh apartment_mesh(std::size_t nodes, double min_cell);

} // namespace parareal
