#include "numerics/mesh/apartment.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace parareal {
namespace {

/// An axis-aligned box, given by its lowest and highest corners in metres.
struct Cuboid {
  Point low;
  Point high;

  /// Returns whether the point lies in the box or, up to rounding, on its surface.
  [[nodiscard]] bool holds(const Point& point) const {
    constexpr double slack = 1e-10;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (point[axis] < low[axis] - slack || point[axis] > high[axis] + slack) {
        return false;
      }
    }
    return true;
  }
};

/// A box of air in the apartment, which is a room or a doorway, with the name and tag of its region in the mesh.
struct Room {
  const char* name;
  std::int64_t tag;
  Cuboid box;
};

constexpr std::array rooms{
    Room{"living-room", 1, {{0, 0, 0}, {6, 4.6, 2.6}}}, Room{"kitchen", 2, {{6.2, 0, 0}, {10, 4.6, 2.6}}},
    Room{"bedroom", 3, {{0, 4.8, 0}, {6, 8, 2.6}}},     Room{"bathroom", 4, {{6.2, 4.8, 0}, {10, 8, 2.6}}},
    Room{"doorways", 5, {{6, 1.8, 0}, {6.2, 3, 2}}},    Room{"doorways", 5, {{3.6, 4.6, 0}, {4.6, 4.8, 2}}},
    Room{"doorways", 5, {{7.6, 4.6, 0}, {8.6, 4.8, 2}}}};
/// The space that the air conditioner takes up, which is left out of the mesh.
constexpr Cuboid conditioner{{0, 1.8, 2}, {0.4, 3, 2.4}};

/// A rectilinear grid, given by the sorted coordinates of its planes along x, y and z.
using Axes = std::array<std::vector<double>, 3>;
/// The indices of a grid point along x, y and z.
using Index = std::array<std::size_t, 3>;

/// Returns the tag of the room that holds the point, or 0 inside a wall or the air conditioner.
std::int64_t room_at(const Point& point) {
  const auto* room = std::ranges::find_if(rooms, [&](const Room& each) { return each.box.holds(point); });
  return room == rooms.end() || conditioner.holds(point) ? 0 : room->tag;
}

/// Returns the sorted coordinates along one axis at which a room, a doorway or the air conditioner has a face.
std::vector<double> faces_along(std::size_t axis) {
  std::set<double> faces{conditioner.low[axis], conditioner.high[axis]};
  for (const Room& room : rooms) {
    faces.insert({room.box.low[axis], room.box.high[axis]});
  }
  return {faces.begin(), faces.end()};
}

/// Returns the sorted coordinates of the grid planes along one axis, about `spacing` apart. Unless `min_cell` is 0,
/// extra layers at the air conditioner start at that thickness and grow fourfold.
std::vector<double> planes_along(std::size_t axis, double spacing, double min_cell) {
  const std::vector<double> faces = faces_along(axis);
  std::vector<double> planes{faces[0]};
  for (std::size_t i = 1; i < faces.size(); ++i) {
    const double length = faces[i] - faces[i - 1];
    const auto cells = static_cast<std::size_t>(std::max(1.0, std::round(length / spacing)));
    for (std::size_t cell = 1; cell <= cells; ++cell) {
      planes.push_back(std::lerp(faces[i - 1], faces[i], static_cast<double>(cell) / static_cast<double>(cells)));
    }
  }
  const std::vector<double> uniform = planes;
  for (std::size_t i = 1; min_cell > 0 && i + 1 < uniform.size(); ++i) {
    if (uniform[i] == conditioner.low[axis] || uniform[i] == conditioner.high[axis]) {
      const double reach = (uniform[i] == conditioner.low[axis] ? uniform[i - 1] : uniform[i + 1]) - uniform[i];
      for (int layer = 0; std::ldexp(min_cell, 2 * layer + 1) <= std::abs(reach); ++layer) {
        planes.push_back(uniform[i] + std::copysign(std::ldexp(min_cell, 2 * layer), reach));
      }
    }
  }
  std::ranges::sort(planes);
  return planes;
}

/// Calls `use(index, room)` for each box of the grid that holds air, with the index of the box's lowest corner and the
/// tag of its room.
template <class Use> void for_each_air_box(const Axes& axes, Use use) {
  const auto middle = [&](std::size_t axis, std::size_t i) { return (axes[axis][i] + axes[axis][i + 1]) / 2; };
  for (std::size_t i = 0; i + 1 < axes[0].size(); ++i) {
    for (std::size_t j = 0; j + 1 < axes[1].size(); ++j) {
      for (std::size_t k = 0; k + 1 < axes[2].size(); ++k) {
        if (const std::int64_t room = room_at({middle(0, i), middle(1, j), middle(2, k)}); room != 0) {
          use(Index{i, j, k}, room);
        }
      }
    }
  }
}

/// Returns the grid whose number of points is nearest to `nodes`. The vertical spacing may differ a little from the
/// horizontal one, because adding or removing a whole plane changes the count by several per cent.
Axes choose_grid(std::size_t nodes, double min_cell) {
  const auto wanted = static_cast<double>(nodes);
  const double even = std::cbrt(10 * 8 * 2.6 / wanted);
  Axes best;
  double best_miss = INFINITY;
  for (int coarser = 0; coarser < 200; ++coarser) {
    for (const double taller : {1.0, 0.97, 1.03, 0.94, 1.06}) {
      const double spacing = even * std::pow(1.008, coarser);
      Axes axes{planes_along(0, spacing, min_cell), planes_along(1, spacing, min_cell),
                planes_along(2, spacing * taller, min_cell)};
      const double miss = std::abs(static_cast<double>(axes[0].size() * axes[1].size() * axes[2].size()) - wanted);
      if (miss < best_miss) {
        best_miss = miss;
        best = std::move(axes);
      }
    }
  }
  return best;
}

} // namespace

Mesh apartment_mesh(std::size_t nodes, double min_cell) {
  const Axes axes = choose_grid(nodes, min_cell);
  Mesh mesh;
  mesh.format = "built-in apartment";
  std::vector<VertexIndex> numbers(axes[0].size() * axes[1].size() * axes[2].size(), no_vertex);
  const auto vertex = [&](const Index& at) {
    VertexIndex& number = numbers[(at[0] * axes[1].size() + at[1]) * axes[2].size() + at[2]];
    if (number == no_vertex) {
      number = static_cast<VertexIndex>(mesh.vertices.size());
      mesh.vertices.push_back({axes[0][at[0]], axes[1][at[1]], axes[2][at[2]]});
    }
    return number;
  };
  for (const Room& room : rooms) {
    mesh.regions[room.tag].name = room.name;
  }
  // Each box is cut into six tetrahedra, one for each path along the axes from its lowest corner to its highest.
  for_each_air_box(axes, [&](const Index& lowest, std::int64_t room) {
    Index way{0, 1, 2};
    do {
      Index at = lowest;
      Simplex cell{vertex(at)};
      for (std::size_t i = 0; i < 3; ++i) {
        ++at[way[i]];
        cell[i + 1] = vertex(at);
      }
      mesh.regions[room].members.push_back(mesh.cells.size());
      mesh.cells.push_back(cell);
    } while (std::ranges::next_permutation(way).found);
  });
  mesh.boundaries[1].name = "conditioner";
  mesh.boundaries[2].name = "walls";
  for (const Simplex& facet : outer_facets(mesh)) {
    const bool cold = std::all_of(facet.begin(), facet.end() - 1,
                                  [&](VertexIndex corner) { return conditioner.holds(mesh.vertices[corner]); });
    mesh.boundaries[cold ? 1 : 2].members.push_back(facet);
  }
  mesh.nodes_in_file = mesh.vertices.size();
  return mesh;
}

} // namespace parareal
