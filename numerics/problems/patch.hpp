#pragma once

#include "numerics/problems/assembler.hpp"

namespace parareal {

/// The simplices of one term, and the sites at which its formulas are evaluated. Those are the vertices, unless a
/// formula depends on the place and so may jump there; then they are the Gauss points.
class Patch {
public:
  /// With `lumped`, each site acts on one corner alone.
  Patch(const HeatEquation& equation, const Term& term, bool lumped = false);

  [[nodiscard]] const std::vector<Point>& places() const { return places_; }
  [[nodiscard]] const std::vector<Simplex>& simplices() const { return simplices_; }
  [[nodiscard]] VertexIndex vertex_of(std::size_t site) const { return nearest_[site]; }
  [[nodiscard]] std::size_t corners() const { return corners_; }

  /// From values at the mesh's vertices to values at the sites.
  void interpolate(const Vector& field, Vector& values) const;
  /// Adds weight × ∫ f φ to each vertex's sum, from f at the sites.
  void integrate(const Vector& values, double weight, Vector& sums) const;
  /// The same, roughly, for ∫ f φ².
  void add_diagonal(const Vector& values, double weight, Vector& sums) const;
  [[nodiscard]] Coefficient on(std::size_t simplex, const Vector& values) const;
  [[nodiscard]] double mean_on(std::size_t simplex, const Vector& values) const {
    double sum = 0;
    for (std::size_t i = 0; i < corners_; ++i) {
      sum += values[sites_[simplex][i]];
    }
    return sum / static_cast<double>(corners_);
  }

private:
  std::vector<Simplex> simplices_;
  std::size_t corners_;
  std::vector<Simplex> sites_; ///< of each simplex
  Vector shares_;              ///< each simplex's size over its corners
  std::vector<Point> places_;
  std::vector<VertexIndex> nearest_; ///< each site's vertex
  Vector site_shares_;
  bool at_vertices_; ///< a site has its vertex's u
  double focus_;     ///< how much of a site's deviation from the mean goes to its own corner
};

} // namespace parareal
