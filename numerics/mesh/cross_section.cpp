#include "numerics/mesh/cross_section.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace parareal {
namespace {

/// An axis-aligned bounding box, which is empty until points are added.
struct Envelope {
  Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void add(const Point& point) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  [[nodiscard]] double extent(std::size_t axis) const { return high[axis] - low[axis]; }
};

/// Interpolates the field's vertex values linearly at a point in the cell. Returns nothing if the point is outside it.
std::optional<double> value_at(const Point& point, const std::vector<Point>& vertices, const Simplex& cell,
                               std::span<const double> field) {
  const std::array<Point, 4> slopes = gradients(vertices, cell);
  double value = 0;
  for (std::size_t i = 0; i < corner_count(cell); ++i) {
    const Point& corner = vertices[cell[i]];
    const double weight = 1 + dot(slopes[i], {point[0] - corner[0], point[1] - corner[1], point[2] - corner[2]});
    if (!(weight > -1e-9)) {
      return std::nullopt;
    }
    value += weight * field[cell[i]];
  }
  return value;
}

} // namespace

CrossSection cross_section(const Mesh& mesh, std::span<const double> field) {
  constexpr double pixels = 80;
  Envelope whole;
  std::ranges::for_each(mesh.vertices, [&](const Point& vertex) { whole.add(vertex); });
  const std::size_t normal =
      std::ranges::min(std::array<std::size_t, 3>{2, 1, 0}, {}, [&](std::size_t axis) { return whole.extent(axis); });
  const std::size_t across = normal == 0 ? 1 : 0;
  const std::size_t up = normal == 2 ? 1 : 2;
  const double size = std::max(whole.extent(across), whole.extent(up)) / pixels;
  const auto pixel = [&](double coordinate, std::size_t axis) {
    return static_cast<std::size_t>(std::min((coordinate - whole.low[axis]) / size, pixels - 1));
  };
  CrossSection section{normal,
                       whole.low[normal] + whole.extent(normal) / 2,
                       pixel(whole.high[across], across) + 1,
                       HUGE_VAL,
                       -HUGE_VAL,
                       {},
                       {whole.low[across], whole.low[up]},
                       size};

  std::vector<Point> vertices = mesh.vertices;
  for (Point& vertex : vertices) { // A mesh of triangles is projected onto the plane.
    vertex[normal] = mesh.dimension == 2 ? section.height : vertex[normal];
  }
  std::vector<std::optional<double>> values(section.columns * (pixel(whole.high[up], up) + 1));
  for (const Simplex& cell : mesh.cells) {
    Envelope box;
    std::ranges::for_each(std::span(cell).first(corner_count(cell)),
                          [&](VertexIndex corner) { box.add(vertices[corner]); });
    if (box.low[normal] > section.height || box.high[normal] < section.height) {
      continue;
    }
    for (std::size_t row = pixel(box.low[up], up); row <= pixel(box.high[up], up); ++row) {
      for (std::size_t column = pixel(box.low[across], across); column <= pixel(box.high[across], across); ++column) {
        Point centre{};
        centre[normal] = section.height;
        centre[across] = whole.low[across] + (static_cast<double>(column) + 0.5) * size;
        centre[up] = whole.low[up] + (static_cast<double>(row) + 0.5) * size;
        if (const auto value = value_at(centre, vertices, cell, field)) {
          values[row * section.columns + column] = value;
          section.low = std::min(section.low, *value);
          section.high = std::max(section.high, *value);
        }
      }
    }
  }
  const double range = section.high > section.low ? section.high - section.low : 1;
  for (const std::optional<double>& value : values) {
    section.levels.push_back(value ? static_cast<int>(std::lround(255 * (*value - section.low) / range)) : -1);
  }
  return section;
}

} // namespace parareal
