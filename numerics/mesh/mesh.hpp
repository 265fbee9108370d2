#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace parareal {

using Point = std::array<double, 3>;
using VertexIndex = std::uint32_t;
/// The corners of a tetrahedron, triangle or edge; unused places hold `no_vertex`.
using Simplex = std::array<VertexIndex, 4>;
inline constexpr VertexIndex no_vertex = UINT32_MAX;

/// A tagged set of facets or cells. One facet or cell may be in several.
template <class Member> struct Group {
  std::string name;
  std::vector<Member> members;
};

/// Tetrahedra, or triangles anywhere in space. Every vertex is a corner of some cell.
struct Mesh {
  int dimension = 3;
  std::vector<Point> vertices;
  std::vector<Simplex> cells;
  std::map<std::int64_t, Group<Simplex>> boundaries;
  std::map<std::int64_t, Group<std::size_t>> regions;

  std::string format;
  std::vector<std::size_t> file_places; ///< each vertex's place among the file's nodes; empty if generated
  std::size_t nodes_in_file = 0;
  std::size_t untagged_facets = 0; ///< listed in the file with no tag
  /// The dimension and the tag of each group that the file names, even if it has no elements here.
  std::multimap<std::string, std::pair<int, std::int64_t>> names;
  std::vector<std::string> warnings;
};

[[nodiscard]] std::size_t corner_count(const Simplex& simplex);
[[nodiscard]] Simplex sorted(Simplex simplex);

/// Volume, area or length.
[[nodiscard]] double measure(const std::vector<Point>& vertices, const Simplex& simplex);
[[nodiscard]] double volume(const Mesh& mesh);
/// Whether the measure is zero to rounding, relative to the simplex's own size.
[[nodiscard]] bool is_flat(const std::vector<Point>& vertices, const Simplex& simplex);
/// The gradients of the cell's barycentric coordinates.
[[nodiscard]] std::array<Point, 4> gradients(const std::vector<Point>& vertices, const Simplex& cell);

/// The cells that have each vertex as a corner.
class CellsAround {
public:
  explicit CellsAround(const Mesh& mesh);
  [[nodiscard]] std::span<const std::uint32_t> of(VertexIndex vertex) const {
    return {cells_.data() + starts_[vertex], cells_.data() + starts_[vertex + 1]};
  }

private:
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> cells_;
};

/// The facets that belong to one cell only, with sorted corners.
[[nodiscard]] std::vector<Simplex> outer_facets(const Mesh& mesh);

[[nodiscard]] inline double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

} // namespace parareal
