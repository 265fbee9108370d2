#include "numerics/mesh/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace parareal {
namespace {

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Returns the edge vectors from the simplex's first corner to its other corners. For a triangle, the third vector is
/// its unit normal, so that it can be treated as a prism of height 1.
std::array<Point, 3> frame(const std::vector<Point>& vertices, const Simplex& simplex) {
  std::array<Point, 3> edges{};
  const std::size_t corners = corner_count(simplex);
  for (std::size_t i = 1; i < corners; ++i) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      edges[i - 1][axis] = vertices[simplex[i]][axis] - vertices[simplex[0]][axis];
    }
  }
  if (corners == 3) {
    const Point normal = cross(edges[0], edges[1]);
    const double length = std::hypot(normal[0], normal[1], normal[2]);
    edges[2] = length > 0 ? Point{normal[0] / length, normal[1] / length, normal[2] / length} : Point{};
  }
  return edges;
}

} // namespace

std::size_t corner_count(const Simplex& simplex) {
  return simplex.size() - static_cast<std::size_t>(std::ranges::count(simplex, no_vertex));
}

Simplex sorted(Simplex simplex) {
  std::ranges::sort(simplex);
  return simplex;
}

double measure(const std::vector<Point>& vertices, const Simplex& simplex) {
  const auto [a, b, c] = frame(vertices, simplex);
  const std::size_t corners = corner_count(simplex);
  return corners == 2 ? std::sqrt(dot(a, a)) : std::abs(dot(cross(a, b), c)) / (corners == 4 ? 6 : 2);
}

std::vector<VertexIndex> oriented_corners(const Mesh& mesh) {
  const bool flat = std::ranges::all_of(mesh.vertices, [&](const Point& at) { return at[2] == mesh.vertices[0][2]; });
  std::vector<VertexIndex> corners;
  for (Simplex cell : mesh.cells) {
    const auto side = [&](std::size_t corner, std::size_t axis) {
      return mesh.vertices[cell[corner]][axis] - mesh.vertices[cell[0]][axis];
    };
    const auto normal = [&](std::size_t axis) {
      return side(1, (axis + 1) % 3) * side(2, (axis + 2) % 3) - side(1, (axis + 2) % 3) * side(2, (axis + 1) % 3);
    };
    if (mesh.dimension == 3 ? normal(0) * side(3, 0) + normal(1) * side(3, 1) + normal(2) * side(3, 2) < 0
                            : flat && normal(2) < 0) {
      std::swap(cell[1], cell[2]);
    }
    corners.insert(corners.end(), cell.begin(), cell.begin() + mesh.dimension + 1);
  }
  return corners;
}

double volume(const Mesh& mesh) {
  long double sum = 0;
  for (const Simplex& cell : mesh.cells) {
    sum += measure(mesh.vertices, cell);
  }
  return static_cast<double>(sum);
}

bool is_flat(const std::vector<Point>& vertices, const Simplex& simplex) {
  double bound = 1;
  for (const Point& edge : frame(vertices, simplex)) {
    bound *= std::sqrt(dot(edge, edge));
  }
  return !(measure(vertices, simplex) > 1e-15 * bound);
}

std::array<Point, 4> gradients(const std::vector<Point>& vertices, const Simplex& cell) {
  const std::array<Point, 3> edges = frame(vertices, cell);
  const double determinant = dot(cross(edges[0], edges[1]), edges[2]);
  std::array<Point, 4> result{};
  for (std::size_t i = 1; i < corner_count(cell); ++i) {
    const Point normal = cross(edges[i % 3], edges[(i + 1) % 3]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      result[i][axis] = normal[axis] / determinant;
      result[0][axis] -= result[i][axis];
    }
  }
  return result;
}

CellsAround::CellsAround(const Mesh& mesh) : starts_(mesh.vertices.size() + 2) {
  for (const Simplex& cell : mesh.cells) {
    std::for_each_n(cell.begin(), corner_count(cell), [&](VertexIndex corner) { ++starts_[corner + 2]; });
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  cells_.resize(starts_.back());
  for (std::uint32_t index = 0; index < mesh.cells.size(); ++index) {
    const Simplex& cell = mesh.cells[index];
    std::for_each_n(cell.begin(), corner_count(cell),
                    [&](VertexIndex corner) { cells_[starts_[corner + 1]++] = index; });
  }
}

std::vector<Simplex> outer_facets(const Mesh& mesh) {
  const CellsAround around(mesh);
  std::vector<Simplex> outer;
  std::vector<Simplex> led; // The facets whose lowest-numbered corner is the current vertex.
  for (VertexIndex vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    led.clear();
    for (const std::uint32_t cell : around.of(vertex)) {
      const Simplex corners = sorted(mesh.cells[cell]);
      for (std::size_t opposite = 0; opposite < corner_count(corners); ++opposite) {
        if (corners[opposite == 0 ? 1 : 0] == vertex) {
          Simplex& facet = led.emplace_back(corners);
          facet[opposite] = no_vertex;
          std::rotate(facet.begin() + opposite, facet.begin() + opposite + 1, facet.end());
        }
      }
    }
    std::ranges::sort(led);
    for (std::size_t i = 0; i < led.size(); ++i) {
      if ((i == 0 || led[i - 1] != led[i]) && (i + 1 == led.size() || led[i + 1] != led[i])) {
        outer.push_back(led[i]);
      }
    }
  }
  return outer;
}

} // namespace parareal
