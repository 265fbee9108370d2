// Samples a field on a plane through a mesh, so that it can be drawn as a small picture.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

/// A small raster image of a field, on the plane that halves the mesh's bounding box across its thinnest direction.
struct CrossSection {
  std::size_t normal = 2;  ///< The axis that is perpendicular to the plane: 0 for x, 1 for y or 2 for z.
  double height = 0;       ///< The plane's coordinate along the axis that is perpendicular to it.
  std::size_t columns = 0; ///< The number of pixels in each row of the image.
  double low = 0;          ///< The smallest value of the field at any pixel.
  double high = 0;         ///< The largest value of the field at any pixel.
  /// The pixels, row by row from the lowest coordinates up. Each is the field's value scaled from 0 for `low` to 255
  /// for `high`, or −1 outside the mesh.
  std::vector<int> levels;
  std::array<double, 2> corner{}; ///< The image's lowest coordinates along the two other axes, in their order.
  double pixel_size = 0;          ///< The side of one pixel, in the mesh's unit of length.
};

/// Makes an image of a field, at most 80 pixels a side, on the plane through the middle of the mesh's thinnest
/// direction. `field` has one value for each vertex, and is interpolated linearly in the cells.
[[nodiscard]] CrossSection cross_section(const Mesh& mesh, std::span<const double> field);

} // namespace parareal
