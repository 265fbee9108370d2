#include "numerics/problems/patch.hpp"

namespace parareal {

Patch::Patch(const HeatEquation& equation, const Term& term, bool lumped)
    : simplices_(equation.simplices_of(term)), corners_(corner_count(simplices_.at(0))), sites_(simplices_.size()) {
  const std::vector<Point>& vertices = equation.mesh.vertices;
  const bool placed = term.value.in_space() || term.ambient.in_space();
  at_vertices_ = lumped || !placed;
  corner_weight_ = lumped ? 1 : placed ? gauss_share(corners_) : 1 / static_cast<double>(corners_ + 1);
  std::vector<VertexIndex> site_of(vertices.size(), no_vertex);
  for (std::size_t index = 0; index < simplices_.size(); ++index) {
    const Simplex& simplex = simplices_[index];
    const std::array<Point, 4> points = gauss_points(vertices, simplex);
    shares_.push_back(measure(vertices, simplex) / static_cast<double>(corners_));
    for (std::size_t i = 0; i < corners_; ++i) {
      VertexIndex& site = site_of[simplex[i]];
      if (placed || site == no_vertex) {
        site = static_cast<VertexIndex>(places_.size());
        places_.push_back(placed ? points[i] : vertices[simplex[i]]);
        nearest_.push_back(simplex[i]);
        site_shares_.push_back(0);
      }
      sites_[index][i] = site;
      site_shares_[site] += shares_.back();
    }
  }
}

void Patch::interpolate(const Vector& field, Vector& values) const {
  values.resize(nearest_.size());
  std::ranges::transform(nearest_, values.begin(), [&](VertexIndex vertex) { return field[vertex]; });
  for (std::size_t index = 0; index < simplices_.size() && !at_vertices_; ++index) {
    const double mean = mean_on(index, values);
    for (std::size_t i = 0; i < corners_; ++i) {
      double& value = values[sites_[index][i]];
      value = mean + corner_weight_ * (value - mean);
    }
  }
}

void Patch::integrate(const Vector& values, double weight, Vector& sums) const {
  for (std::size_t site = 0; site < values.size(); ++site) {
    sums[nearest_[site]] += weight * corner_weight_ * site_shares_[site] * values[site];
  }
  for (std::size_t index = 0; index < simplices_.size() && corner_weight_ < 1; ++index) {
    const double spread = weight * (1 - corner_weight_) * shares_[index] * mean_on(index, values);
    for (std::size_t i = 0; i < corners_; ++i) {
      sums[simplices_[index][i]] += spread;
    }
  }
}

void Patch::add_diagonal(const Vector& values, double weight, Vector& sums) const {
  const double own = corner_weight_ == 1 ? weight : 2 * weight / static_cast<double>(corners_ + 1);
  for (std::size_t site = 0; site < values.size(); ++site) {
    sums[nearest_[site]] += own * site_shares_[site] * values[site];
  }
}

Coefficient Patch::on(std::size_t simplex, const Vector& values) const {
  std::array<double, 4> own{};
  std::transform(sites_[simplex].data(), sites_[simplex].data() + corners_, own.begin(),
                 [&](VertexIndex site) { return values[site]; });
  return Coefficient::of(std::span(own).first(corners_));
}

} // namespace parareal
