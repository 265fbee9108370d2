// Looks up the element types of Gmsh's MSH files by their numbers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace parareal {

/// What a mesh reader must know about one of Gmsh's element types.
struct GmshElement {
  int dimension = 0;     ///< 0 for a point, 1 for a line, 2 for a surface element or 3 for a volume element.
  std::size_t nodes = 0; ///< The number of nodes that the file lists for each element, corners first.
  /// The shape's plural name for error messages, such as "hexahedra", or null if the shape is a simplex.
  const char* non_simplex_kind = nullptr;
};

/// Returns the element type that has this number in an MSH file. Returns nothing if the number is unknown, or if the
/// type has no fixed number of nodes.
[[nodiscard]] std::optional<GmshElement> gmsh_element(std::int64_t type);

} // namespace parareal
