// Quadrature over the cells or facets of one term of a heat equation.
#pragma once

#include "numerics/problems/assembler.hpp"

namespace parareal {

/// The cells or facets of one term of a heat equation, and the quadrature on them. Its sites are the points at which
/// the term's formulas are evaluated. They are the vertices, unless a formula depends on the place and so may jump at a
/// vertex; then they are the Gauss points of each simplex.
class Patch {
public:
  /// Chooses the evaluation points for a term, which must cover at least one simplex. With `lumped`, the value at each
  /// point is integrated into one corner alone, as for a lumped mass matrix.
  Patch(const HeatEquation& equation, const Term& term, bool lumped = false);

  /// Returns the coordinates of the sites, the points at which the term's formulas are evaluated.
  [[nodiscard]] const std::vector<Point>& places() const { return places_; }
  /// Returns the cells or boundary facets that the term covers.
  [[nodiscard]] const std::vector<Simplex>& simplices() const { return simplices_; }
  /// Returns the mesh vertex at which an evaluation point lies, or for a Gauss point the corner that it belongs to.
  [[nodiscard]] VertexIndex vertex_of(std::size_t site) const { return nearest_[site]; }
  /// Returns the number of corners of each of the patch's simplices: 2, 3 or 4.
  [[nodiscard]] std::size_t corners() const { return corners_; }

  /// Interpolates `field`, which has a value for every vertex of the mesh, to the evaluation points. The result is
  /// written to `values`, which is resized.
  void interpolate(const Vector& field, Vector& values) const;
  /// Adds `weight` × ∫ f φ over the patch to each vertex's element of `sums`, where φ is the vertex's basis function
  /// and `values` holds f at the evaluation points.
  void integrate(const Vector& values, double weight, Vector& sums) const;
  /// Adds an approximation of `weight` × ∫ f φ² over the patch to each vertex's element of `sums`, where φ is the
  /// vertex's basis function and `values` holds f at the evaluation points. That is the diagonal of a mass matrix.
  void add_diagonal(const Vector& values, double weight, Vector& sums) const;
  /// Returns a function's part on the patch's simplex number `simplex`, given its `values` at all evaluation points.
  [[nodiscard]] Coefficient on(std::size_t simplex, const Vector& values) const;
  /// Returns a function's mean on the patch's simplex number `simplex`, given its `values` at all evaluation points.
  [[nodiscard]] double mean_on(std::size_t simplex, const Vector& values) const {
    double sum = 0;
    for (std::size_t i = 0; i < corners_; ++i) {
      sum += values[sites_[simplex][i]];
    }
    return sum / static_cast<double>(corners_);
  }

private:
  std::vector<Simplex> simplices_;
  std::size_t corners_;              ///< The number of corners of each simplex.
  std::vector<Simplex> sites_;       ///< For each simplex, the index of the evaluation point of each corner.
  Vector shares_;                    ///< Each simplex's length, area or volume, divided by its number of corners.
  std::vector<Point> places_;        ///< The coordinates of each evaluation point.
  std::vector<VertexIndex> nearest_; ///< The mesh vertex that each evaluation point lies at or belongs to.
  Vector site_shares_; ///< Each evaluation point's quadrature weight: the length, area or volume that it stands for.
  bool at_vertices_;   ///< Whether each evaluation point takes its vertex's temperature, without interpolation.
  /// The fraction of an evaluation point's contribution to an integral that goes to its own corner alone. The rest is
  /// spread evenly over all corners of the simplex. It is 1 for a lumped mass matrix.
  double corner_weight_;
};

} // namespace parareal
