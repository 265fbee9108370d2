#include "runtime/support/secant.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace parareal {
namespace {

/// A pair is passed over if less than this share of its Δx lies outside the span of the newer pairs' Δx. What its ΔD
/// adds to theirs would be mostly error.
constexpr double least_remainder = 1e-2;

double dot(const Vector& a, const Vector& b) { return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0); }

void subtract(const Vector& a, const Vector& b, Vector& difference) {
  difference.resize(a.size());
  std::ranges::transform(a, b, difference.begin(), std::minus{});
}

} // namespace

void Secant::to_coordinates(Workspace& workspace, Vector& difference) const {
  std::ranges::transform(difference, units_, difference.begin(), std::divides{});
  workspace.problem.to_coordinates(difference);
}

std::array<double, Secant::most_pairs + 1> Secant::products_with(Workspace& workspace, const Vector& vector) const {
  std::array<double, most_pairs + 1> products{};
  for (std::size_t i = 0; i < count_; ++i) {
    products[i] = dot(pairs_[i].input, vector);
  }
  products.back() = dot(vector, vector);
  workspace.sum(products);
  return products;
}

void Secant::factorize() {
  factor_.assign(count_, {});
  for (std::size_t j = 0; j < count_; ++j) {
    const auto left = [&](std::size_t i) {
      return gram_[i][j] - std::inner_product(factor_[j].begin(), factor_[j].begin() + j, factor_[i].begin(), 0.0);
    };
    if (const double square = left(j); square > least_remainder * least_remainder * gram_[j][j]) {
      for (std::size_t i = j; i < count_; ++i) {
        factor_[i][j] = left(i) / std::sqrt(square);
      }
    }
  }
}

Secant::Row Secant::weights_for(std::span<const double> products) const {
  Row weights{};
  const auto divided = [&](double value, std::size_t i) { return factor_[i][i] > 0 ? value / factor_[i][i] : 0; };
  for (std::size_t i = 0; i < count_; ++i) {
    weights[i] =
        divided(products[i] - std::inner_product(weights.begin(), weights.begin() + i, factor_[i].begin(), 0.0), i);
  }
  for (std::size_t i = count_; i-- > 0;) {
    for (std::size_t j = i + 1; j < count_; ++j) {
      weights[i] -= factor_[j][i] * weights[j];
    }
    weights[i] = divided(weights[i], i);
  }
  return std::ranges::all_of(weights, [](double weight) { return std::isfinite(weight); }) ? weights : Row{};
}

void Secant::add_defects(const Row& weights, double sign, Vector& state) const {
  for (std::size_t i = 0; i < count_; ++i) {
    if (const double weight = sign * weights[i]; weight != 0) {
      std::ranges::transform(pairs_[i].defect, state, state.begin(),
                             [=](double defect, double value) { return value + weight * defect; });
    }
  }
}

void Secant::learn(Workspace& workspace, const Solve& newer, const Solve& older) {
  Vector& input = workspace.first;
  Vector& defect = workspace.second;
  if (workspace.tolerances != nullptr && count_ == 0) {
    workspace.tolerances->allowed_between(newer.input, older.input, units_);
  }
  subtract(newer.input, older.input, input);
  to_coordinates(workspace, input);
  const auto products = products_with(workspace, input);
  if (!std::isnormal(products.back())) {
    return;
  }
  defect.resize(input.size());
  for (std::size_t i = 0; i < defect.size(); ++i) {
    defect[i] = (newer.fine[i] - older.fine[i]) - (newer.coarse[i] - older.coarse[i]);
  }
  std::array<double, 2> misses{}; // The squared error in predicting this ΔD with no pairs, and with the older ones.
  for (std::size_t with = 0; with < misses.size() && count_ > 0; ++with) {
    add_defects(with == 0 ? Row{} : weights_for(products), -1, workspace.third = defect);
    to_coordinates(workspace, workspace.third);
    misses[with] = dot(workspace.third, workspace.third);
  }
  workspace.sum(misses);
  count_ = misses[1] <= misses[0] ? std::min(count_ + 1, capacity_) : 1;

  pairs_.resize(std::max(pairs_.size(), count_));
  std::rotate(pairs_.begin(), pairs_.end() - 1, pairs_.end());
  pairs_[0].input.swap(input);
  pairs_[0].defect.swap(defect);
  gram_.insert(gram_.begin(), Row{products.back()});
  gram_.resize(count_);
  for (std::size_t i = 1; i < count_; ++i) { // the lower triangle is enough
    std::shift_right(gram_[i].begin(), gram_[i].end(), 1);
    gram_[i][0] = products[i - 1];
  }
  factorize();
}

void Secant::extrapolate(Workspace& workspace, const Vector& input, const Vector& solved, Vector& state) const {
  subtract(input, solved, workspace.first);
  to_coordinates(workspace, workspace.first);
  add_defects(weights_for(products_with(workspace, workspace.first)), 1, state);
}

} // namespace parareal
