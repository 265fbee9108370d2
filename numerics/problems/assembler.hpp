// P1 finite elements: the integrals over one simplex, and their sums.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "numerics/sparse/matrix.hpp"

namespace parareal {

/// The quadrature rule of degree 2 has a point for each corner, this share of the way from the centre to it.
[[nodiscard]] inline double gauss_share(std::size_t corners) { return 1 / std::sqrt(static_cast<double>(corners + 1)); }
[[nodiscard]] std::array<Point, 4> gauss_points(const std::vector<Point>& vertices, const Simplex& simplex);

/// A function on a simplex, by its values at the Gauss points.
struct Coefficient {
  double mean = 0;
  std::array<double, 4> deviations{};

  [[nodiscard]] static Coefficient of(std::span<const double> values);
  /// ∫ f φᵢ over a simplex of this size.
  [[nodiscard]] double moment(std::size_t i, std::size_t corners, double size) const {
    return (mean + gauss_share(corners) * deviations[i]) * size / static_cast<double>(corners);
  }
};

/// Adds elements into matrices of the unknowns.
class Assembler {
public:
  explicit Assembler(const HeatEquation& equation);

  /// Gets the entries that couple an unknown to a fixed vertex.
  using Held = std::function<void(std::size_t row, VertexIndex fixed, double mass, double stiffness)>;
  /// Over the simplex: ∫ capacity u v into M; ∫ conductivity ∇u·∇v and ∫ exchange u v into K.
  void add(const Simplex& simplex, const Coefficient& capacity, double conductivity, const Coefficient& exchange,
           const Held& held = {});
  /// The vertex's unknown, or −1.
  [[nodiscard]] Eigen::Index unknown(VertexIndex vertex) const { return unknown_[vertex]; }

  SparseMatrix mass; ///< these two are not compressed
  SparseMatrix stiffness;

private:
  const HeatEquation& equation_;
  std::vector<Eigen::Index> unknown_;
};

} // namespace parareal
