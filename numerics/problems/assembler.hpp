// Linear (P1) finite elements for the heat equation: the integrals over one simplex, and their sums into matrices.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/sparse/matrix.hpp"

namespace parareal {

/// Returns where the points of the quadrature rule of degree 2 lie in a simplex with this many corners. There is one
/// point for each corner, at the returned fraction of the way from the centre to that corner.
[[nodiscard]] inline double gauss_share(std::size_t corners) { return 1 / std::sqrt(static_cast<double>(corners + 1)); }
/// Returns the points of the quadrature rule of degree 2 on a simplex, one for each corner and in the corners' order.
/// Elements beyond the number of corners are zero.
[[nodiscard]] std::array<Point, 4> gauss_points(const std::vector<Point>& vertices, const Simplex& simplex);

/// A scalar function on one simplex, such as a capacity or a source, given by its values at the Gauss points. There is
/// one such point near each corner. The default is the zero function.
struct Coefficient {
  double mean = 0;                    ///< The mean of the function's values at the Gauss points.
  std::array<double, 4> deviations{}; ///< The value at each Gauss point minus the mean; zero for a constant.

  /// Makes the function from its values at the simplex's Gauss points, of which there are at most four.
  [[nodiscard]] static Coefficient of(std::span<const double> values);
  /// Returns the integral of the function times the linear basis function of corner `i`, over a simplex that has this
  /// many `corners` and whose length, area or volume is `size`.
  [[nodiscard]] double moment(std::size_t i, std::size_t corners, double size) const {
    return (mean + gauss_share(corners) * deviations[i]) * size / static_cast<double>(corners);
  }
};

/// Sums the finite element matrices of cells and boundary facets into the mass matrix M and the stiffness matrix K of a
/// heat equation. Only vertices without a Dirichlet value get rows and columns.
class Assembler {
public:
  /// Starts with zero matrices that have room for the mesh's couplings. The equation must outlive the assembler.
  explicit Assembler(const HeatEquation& equation);

  /// A callback that receives the mass and stiffness entries which couple the unknown `row` to a vertex with a
  /// Dirichlet value. They have no place in the matrices, and belong in the load.
  using FixedVertexCallback = std::function<void(std::size_t row, VertexIndex fixed, double mass, double stiffness)>;
  /// Adds the integrals over one cell or facet: ∫ capacity u v to the mass matrix, and ∫ conductivity ∇u·∇v + ∫
  /// exchange u v to the stiffness matrix. Entries that couple an unknown to a vertex with a Dirichlet value go to
  /// `held`, or are dropped if that is empty.
  void add(const Simplex& simplex, const Coefficient& capacity, double conductivity, const Coefficient& exchange,
           const FixedVertexCallback& held = {});
  /// Returns the index of the vertex's unknown, or −1 if the vertex has a Dirichlet value.
  [[nodiscard]] Eigen::Index unknown(VertexIndex vertex) const { return unknown_[vertex]; }

  SparseMatrix mass;      ///< The mass matrix M as summed so far. It is not in Eigen's compressed form.
  SparseMatrix stiffness; ///< The stiffness matrix K as summed so far. It is not in Eigen's compressed form.

private:
  const HeatEquation& equation_;
  std::vector<Eigen::Index> unknown_; ///< Each vertex's unknown, or −1 if the vertex has a Dirichlet value.
};

} // namespace parareal
