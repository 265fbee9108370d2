#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

/// A small raster of a field, on the plane through the middle of the mesh's thinnest direction.
struct CrossSection {
  std::size_t normal = 2; ///< the axis
  double height = 0;
  std::size_t columns = 0;
  double low = 0;
  double high = 0;
  std::vector<int> levels; ///< row by row: 0 for `low` to 255 for `high`, or −1 outside the mesh
};

[[nodiscard]] CrossSection cross_section(const Mesh& mesh, std::span<const double> field);

} // namespace parareal
