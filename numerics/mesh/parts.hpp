// Finds a mesh's connected parts, and defects such as overlapping cells and duplicated nodes.
#pragma once

#include "numerics/mesh/point_tree.hpp"

#include <set>

namespace parareal {

/// A connected component of a mesh: all the cells that can reach each other through shared facets.
struct Part {
  std::size_t cells = 0;          ///< The number of cells in the part.
  Box box;                        ///< The bounding box of the part.
  std::set<std::int64_t> regions; ///< The tags of the regions that have a cell in the part.
};

/// How often one kind of defect occurs in a mesh, and one place where it does.
struct MeshDefect {
  std::size_t count = 0; ///< The number of nodes or cells that have the defect.
  Point place{};         ///< The position of one occurrence. It means nothing if the count is 0.
};

/// The result of checking a mesh's geometry: its extent, its connected parts, and defects that suggest a meshing
/// mistake.
struct MeshLayout {
  Box box;                 ///< The bounding box of the whole mesh.
  std::vector<Part> parts; ///< The connected components, which share no facet with each other.
  /// The nodes that lie at practically the same position as a node with a lower index.
  MeshDefect coincident_nodes;
  /// The cells that overlap another. Such a cell lies on the same side of a shared facet as its neighbour, or contains
  /// the centre of a cell of another connected part.
  MeshDefect overlapping_cells;
  bool closed = true; ///< Whether every facet is shared by two cells or more, as on the surface of a sphere.
};

/// Finds the mesh's bounding box, connected parts, coincident nodes and overlapping cells.
[[nodiscard]] MeshLayout layout_of(const Mesh& mesh);

/// Returns warnings about what the mesh's author probably did not intend: separate parts, coincident nodes, overlapping
/// cells, or a closed surface with no volume cells. `layout` comes from layout_of(mesh), and `name` is the mesh file's
/// name.
[[nodiscard]] std::vector<std::string> layout_warnings(const Mesh& mesh, const MeshLayout& layout,
                                                       const std::string& name);

/// Describes the box for a message, as "from (x, y, z) to (x, y, z)".
[[nodiscard]] std::string text_of(const Box& box);

} // namespace parareal
