#include "numerics/problems/probes.hpp"

#include "numerics/io/words.hpp"
#include "numerics/mesh/parts.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numeric>

namespace parareal {
namespace {

/// How far a probe may lie outside the mesh, as a fraction of a cell's size. It lets the user type a point on the
/// boundary with only a few digits.
constexpr double slack = 2e-3;
/// How far it may lie outside with a warning. A curved boundary leaves its flat facets by up to about this much.
constexpr double curved_slack = 0.1;

/// The position of a point relative to one cell of the mesh.
struct Location {
  Simplex cell{};                  ///< The indices of the cell's corners.
  std::array<double, 4> weights{}; ///< The point's barycentric coordinates: the weight of each corner.
  double outside = HUGE_VAL;       ///< How far the point is outside the cell, as a fraction of its size; 0 if inside.
};

Point difference(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

/// Returns the point's barycentric coordinates in `cell`, and how far it lies outside the cell or off its plane.
Location locate_in(const Mesh& mesh, const Simplex& cell, const Point& point) {
  const std::array<Point, 4> slopes = gradients(mesh.vertices, cell);
  Location location{cell, {1}, 0};
  Point off_plane = point;
  for (std::size_t i = 0; i < corner_count(cell); ++i) {
    location.weights[i] += dot(slopes[i], difference(point, mesh.vertices[cell[0]]));
    location.outside = std::max(location.outside, -location.weights[i]);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      off_plane[axis] -= location.weights[i] * mesh.vertices[cell[i]][axis];
    }
  }
  location.outside = std::max(location.outside, std::sqrt(dot(off_plane, off_plane) * dot(slopes[0], slopes[0])));
  return location;
}

/// Finds the cell that holds the point, or that misses it by least. `outside` is infinite if no cell is near.
Location locate(const Mesh& mesh, const Point& point) {
  Location best;
  for (const Simplex& cell : mesh.cells) {
    Box box;
    std::for_each_n(cell.begin(), corner_count(cell), [&](VertexIndex corner) { box.include(mesh.vertices[corner]); });
    const double margin = 4 * curved_slack * std::ranges::max(box.sides());
    box.include(Point(box.low), margin);
    box.include(Point(box.high), margin);
    if (box.holds(point)) {
      best = std::ranges::min(best, locate_in(mesh, cell, point), {}, &Location::outside);
    }
  }
  return best;
}

} // namespace

PointProbe::PointProbe(const HeatEquation& equation, const ProbeSpec& spec) : name(spec.name) {
  const Mesh& mesh = equation.mesh;
  Box box;
  std::ranges::for_each(mesh.vertices, [&](const Point& vertex) { box.include(vertex); });
  if (spec.at.size() < 3 && box.sides()[2] > 1e-9 * std::ranges::max(box.sides())) {
    throw InputError(fmt::format("--probe {} needs X,Y,Z, since the mesh spans {}", shown(name), text_of(box)));
  }
  const Point point{spec.at.at(0), spec.at.at(1), spec.at.size() < 3 ? box.low[2] : spec.at[2]};
  Location location = locate(mesh, point);
  if (location.outside > curved_slack) {
    const Point nearest = std::ranges::min(mesh.vertices, {}, [&](const Point& vertex) {
      return dot(difference(vertex, point), difference(vertex, point));
    });
    throw InputError(
        fmt::format("--probe {} at ({}) is outside the mesh, which spans {}; the nearest node is at ({:.9g})",
                    shown(name), fmt::join(spec.at, ", "), text_of(box), fmt::join(nearest, ", ")));
  }
  if (location.outside > slack) {
    std::ranges::transform(location.weights, location.weights.begin(),
                           [](double weight) { return std::max(weight, 0.0); });
    const double sum = std::reduce(location.weights.begin(), location.weights.end());
    std::ranges::for_each(location.weights, [&](double& weight) { weight /= sum; });
    warning =
        fmt::format("--probe {} is outside the mesh by {:.1f}% of a cell, as on a curved boundary, so it gets the "
                    "value on the boundary beside it",
                    shown(name), 100 * location.outside);
  }
  const Constraints& constraints = equation.constraints;
  for (std::size_t i = 0; i < corner_count(location.cell); ++i) {
    const VertexIndex vertex = location.cell[i];
    const auto fixed = std::ranges::lower_bound(constraints.fixed, std::pair(vertex, std::size_t{0}));
    if (fixed != constraints.fixed.end() && fixed->first == vertex) {
      held.push_back({constraints.values[fixed->second], mesh.vertices[vertex], location.weights[i]});
    } else {
      unknowns.emplace_back(vertex - static_cast<std::size_t>(fixed - constraints.fixed.begin()), location.weights[i]);
    }
  }
}

double PointProbe::dirichlet_part(double time) const {
  double sum = 0;
  for (const DirichletCorner& corner : held) {
    sum += corner.weight * corner.value({corner.at, time});
  }
  return sum;
}

double PointProbe::value(const Vector& state, double time) const {
  return sample_of(unknowns, state) + dirichlet_part(time);
}

} // namespace parareal
