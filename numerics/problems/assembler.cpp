#include "numerics/problems/assembler.hpp"

#include <numeric>
#include <utility>

namespace parareal {
namespace {

/// Returns ∫ f φᵢ φⱼ, where φᵢ is the linear basis function of corner i, over a simplex that has this many `corners`
/// and whose length, area or volume is `size`.
double weighted_mass_entry(const Coefficient& f, std::size_t i, std::size_t j, std::size_t corners, double size) {
  const auto count = static_cast<double>(corners);
  const double share = gauss_share(corners);
  const double uneven =
      (1 - share) / count * (f.deviations[i] + f.deviations[j]) + (i == j ? share * f.deviations[i] : 0);
  return f.mean * (size * (i == j ? 2 : 1) / (count * (count + 1))) + size / count * share * uneven;
}

/// Counts, for each unknown, the unknowns that share a cell with it, itself included. That is the number of entries in
/// its matrix column. `unknown` gives each vertex's unknown, or −1.
Eigen::VectorXi neighbour_counts(const HeatEquation& equation, const std::vector<Eigen::Index>& unknown) {
  const CellsAround around(equation.mesh);
  Eigen::VectorXi counts = Eigen::VectorXi::Zero(std::ssize(equation.constraints.free_vertices));
  std::vector<VertexIndex> seen_from(unknown.size(), no_vertex);
  for (const VertexIndex vertex : equation.constraints.free_vertices) {
    for (const std::uint32_t cell : around.of(vertex)) {
      for (const VertexIndex corner : equation.mesh.cells[cell]) {
        if (corner != no_vertex && unknown[corner] >= 0 && std::exchange(seen_from[corner], vertex) != vertex) {
          ++counts[unknown[vertex]];
        }
      }
    }
  }
  return counts;
}

} // namespace

std::array<Point, 4> gauss_points(const std::vector<Point>& vertices, const Simplex& simplex) {
  const std::size_t corners = corner_count(simplex);
  std::array<Point, 4> points{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    double centre = 0;
    for (std::size_t i = 0; i < corners; ++i) {
      centre += vertices[simplex[i]][axis] / static_cast<double>(corners);
    }
    for (std::size_t i = 0; i < corners; ++i) {
      points[i][axis] = centre + gauss_share(corners) * (vertices[simplex[i]][axis] - centre);
    }
  }
  return points;
}

Coefficient Coefficient::of(std::span<const double> values) {
  Coefficient result{std::reduce(values.begin(), values.end()) / static_cast<double>(values.size())};
  std::ranges::transform(values, result.deviations.begin(), [&](double value) { return value - result.mean; });
  return result;
}

Assembler::Assembler(const HeatEquation& equation) : equation_(equation), unknown_(equation.mesh.vertices.size(), -1) {
  const std::vector<VertexIndex>& free_vertices = equation.constraints.free_vertices;
  const Eigen::Index size = std::ssize(free_vertices);
  for (Eigen::Index i = 0; i < size; ++i) {
    unknown_[free_vertices[static_cast<std::size_t>(i)]] = i;
  }
  const Eigen::VectorXi room = neighbour_counts(equation, unknown_);
  for (SparseMatrix* matrix : {&mass, &stiffness}) {
    matrix->resize(size, size);
    matrix->reserve(room);
  }
}

void Assembler::add(const Simplex& simplex, const Coefficient& capacity, double conductivity,
                    const Coefficient& exchange, const FixedVertexCallback& held) {
  const std::vector<Point>& vertices = equation_.mesh.vertices;
  const std::size_t corners = corner_count(simplex);
  const double size = measure(vertices, simplex);
  const std::array<Point, 4> slopes = conductivity != 0 ? gradients(vertices, simplex) : std::array<Point, 4>{};
  for (std::size_t i = 0; i < corners; ++i) {
    const Eigen::Index row = unknown_[simplex[i]];
    const double lump = (capacity.mean + capacity.deviations[i]) * size / static_cast<double>(corners);
    for (std::size_t j = 0; j < corners && row >= 0; ++j) {
      const double stored = !equation_.lumped ? weighted_mass_entry(capacity, i, j, corners, size) : i == j ? lump : 0;
      const double passed =
          conductivity * size * dot(slopes[i], slopes[j]) + weighted_mass_entry(exchange, i, j, corners, size);
      if (const Eigen::Index column = unknown_[simplex[j]]; column >= 0) {
        mass.coeffRef(column, row) += stored;
        stiffness.coeffRef(column, row) += passed;
      } else if (held) {
        held(static_cast<std::size_t>(row), simplex[j], stored, passed);
      }
    }
  }
}

} // namespace parareal
