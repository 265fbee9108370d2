// A mesh of tetrahedra or triangles with tagged boundaries and regions, and the geometry of its cells.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace parareal {

/// A position or a vector in space, as its x, y and z components.
using Point = std::array<double, 3>;
/// An index into a mesh's list of vertices, counted from 0.
using VertexIndex = std::uint32_t;
/// The vertex indices of the corners of a tetrahedron, triangle or edge. Unused entries come last and hold `no_vertex`.
using Simplex = std::array<VertexIndex, 4>;
/// The index that stands for no vertex, such as the fourth corner of a triangle.
inline constexpr VertexIndex no_vertex = UINT32_MAX;

/// The facets of a mesh that share one boundary tag, or the cells that share one region tag. One facet or cell may be
/// in several groups.
template <class Member> struct Group {
  std::string name; ///< The group's name, or empty if it has only a numeric tag.
  /// The corners of each facet of a boundary, or the index of each cell of a region.
  std::vector<Member> members;
};

/// A mesh of tetrahedra, or of triangles that may lie anywhere in space. Every vertex is a corner of some cell. A facet
/// is a side of a cell: a tetrahedron's triangle, or a triangle's edge.
struct Mesh {
  int dimension = 3;           ///< The dimension of the cells: 3 for tetrahedra, or 2 for triangles.
  std::vector<Point> vertices; ///< The position of each vertex.
  std::vector<Simplex> cells;  ///< The corners of each cell, as indices into `vertices`.
  /// The groups of facets, by their numeric tag. The corners of each facet are sorted.
  std::map<std::int64_t, Group<Simplex>> boundaries;
  /// The groups of cells, by their numeric tag. Their members are indices into `cells`.
  std::map<std::int64_t, Group<std::size_t>> regions;

  /// Where the mesh came from, in words: a file format such as "Gmsh 4.1 binary", or "built-in apartment".
  std::string format;
  /// For each vertex, its index from 0 in the file's list of nodes, which may also hold nodes that no cell uses. It is
  /// empty for a generated mesh.
  std::vector<std::size_t> file_places;
  /// The number of nodes in the file, even those that no cell uses. For a generated mesh, it is the number of vertices.
  std::size_t nodes_in_file = 0;
  /// The number of facets that the file lists with no tag, and that are therefore in no boundary.
  std::size_t untagged_facets = 0;
  /// Maps each group name in the file to the group's dimension and tag, even if the group has no elements in this mesh.
  std::multimap<std::string, std::pair<int, std::int64_t>> names;
  std::vector<std::string> warnings; ///< The warnings for the user that arose while the file was read.
};

/// Returns the number of corners in use: 4 for a tetrahedron, 3 for a triangle or 2 for an edge.
[[nodiscard]] std::size_t corner_count(const Simplex& simplex);
/// Returns the simplex with its corners in increasing order, so that equal simplices compare equal.
[[nodiscard]] Simplex sorted(Simplex simplex);

/// Returns the volume of a tetrahedron, the area of a triangle or the length of an edge.
[[nodiscard]] double measure(const std::vector<Point>& vertices, const Simplex& simplex);
/// Returns the total volume of the mesh's cells, or their total area if they are triangles.
[[nodiscard]] double volume(const Mesh& mesh);
/// Lists the corners of all cells in the order that viewers expect: each tetrahedron has a positive volume, and each
/// triangle of a flat mesh runs anticlockwise.
[[nodiscard]] std::vector<VertexIndex> oriented_corners(const Mesh& mesh);
/// Returns whether a tetrahedron or triangle is degenerate: its volume or area is zero up to rounding, relative to the
/// lengths of its own edges.
[[nodiscard]] bool is_flat(const std::vector<Point>& vertices, const Simplex& simplex);
/// Returns the gradient of each corner's barycentric coordinate in the cell, which is the gradient of that corner's
/// linear basis function. For a triangle, the fourth entry is zero.
[[nodiscard]] std::array<Point, 4> gradients(const std::vector<Point>& vertices, const Simplex& cell);

/// A lookup table from each vertex of a mesh to the cells that have it as a corner.
class CellsAround {
public:
  /// Builds the table of the cells around every vertex. It keeps no reference to the mesh.
  explicit CellsAround(const Mesh& mesh);
  /// Returns the indices of the cells that have the vertex as a corner, in increasing order.
  [[nodiscard]] std::span<const std::uint32_t> of(VertexIndex vertex) const {
    return {cells_.data() + starts_[vertex], cells_.data() + starts_[vertex + 1]};
  }

private:
  std::vector<std::size_t> starts_;  ///< The offset in `cells_` at which each vertex's list of cells begins.
  std::vector<std::uint32_t> cells_; ///< The lists of cell indices of all vertices, one after another.
};

/// Returns the facets on the surface of the mesh, which belong to only one cell. The corners of each are sorted.
[[nodiscard]] std::vector<Simplex> outer_facets(const Mesh& mesh);

/// Returns the dot product of two vectors in space.
[[nodiscard]] inline double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

} // namespace parareal
