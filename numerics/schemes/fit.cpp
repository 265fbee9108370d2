#include "numerics/schemes/fit.hpp"

#include <Eigen/Core>
#include <cmath>
#include <map>
#include <mutex>

namespace parareal {
namespace {

/// The number of values of z (a mode's decay rate times the slice length) at which the fit is judged.
constexpr Eigen::Index points = 96;
/// The values of one function of z at the sample points.
using Samples = Eigen::Array<double, points, 1>;
/// The values of several functions of z at the sample points, with one function in each column.
using Columns = Eigen::Array<double, points, Eigen::Dynamic, 0, points, most_fitted_solves>;
/// The coefficients of a linear combination of sampled functions.
using Weights = Eigen::Array<double, Eigen::Dynamic, 1, 0, most_fitted_solves, 1>;

/// Returns the coefficients with which the other columns best approximate the last one, in the sense of least squares.
/// It uses the modified Gram-Schmidt method.
Weights least_squares(Columns columns) {
  const Eigen::Index last = columns.cols() - 1;
  Eigen::Array<double, most_fitted_solves, most_fitted_solves> upper = decltype(upper)::Zero();
  for (Eigen::Index i = 0; i < last; ++i) {
    const double square = columns.col(i).square().sum();
    for (Eigen::Index j = i + 1; j <= last; ++j) {
      upper(i, j) = (columns.col(i) * columns.col(j)).sum() / square;
      columns.col(j) -= upper(i, j) * columns.col(i);
    }
  }
  Weights solution = upper.col(last).head(last);
  for (Eigen::Index i = last; i-- > 0;) {
    solution.head(i) -= solution[i] * upper.col(i).head(i);
  }
  return solution;
}

/// A trial fit, with the measure by which the search compares fits.
struct Candidate {
  FittedWeights fit;
  double contraction = HUGE_VAL; ///< The largest |F − G| / (1 − |G|) at the sample points. Smaller is better.
};

/// Finds the best weights for `solves` steps of the fixed relative length `gamma`. `fine` holds the fine solver's
/// factor per slice at the points `z`. It takes `rounds` rounds of Lawson's iteration: least squares, with ever more
/// emphasis on the points whose error is large.
Candidate best_for(double gamma, const Samples& z, const Samples& fine, Eigen::Index solves, int rounds) {
  const Samples w = 1 / (1 + gamma * z);
  Columns columns(points, solves); // G = w + Σ aⱼ (wʲ − w)
  Samples power = w;
  for (Eigen::Index j = 0; j + 1 < solves; ++j) {
    columns.col(j) = (power *= w) - w;
  }
  columns.col(solves - 1) = fine - w;
  Candidate best;
  Samples emphasis = Samples::Ones();
  for (int round = 0; round < rounds; ++round) {
    const Weights a = least_squares(columns.colwise() * (emphasis.sqrt() / (1 - fine.abs())));
    Samples coarse = w;
    for (Eigen::Index j = 0; j < a.size(); ++j) {
      coarse += a[j] * columns.col(j);
    }
    const Samples ratio = (fine - coarse).abs() / (1 - coarse.abs()).max(1e-12);
    if (ratio.allFinite() && ratio.maxCoeff() < best.contraction) {
      best = {{gamma, {1 - a.sum()}}, ratio.maxCoeff()};
      best.fit.weights.insert(best.fit.weights.end(), a.begin(), a.end());
    }
    emphasis *= ratio.min(1);
    emphasis = (emphasis / emphasis.maxCoeff()).max(1e-12);
  }
  return best;
}

/// Searches for the step length and the weights with which `solves` backward Euler steps best imitate the fine solver
/// that `stepping` describes.
FittedWeights search(const Stepping& stepping, std::size_t solves) {
  const Samples z = Samples::LinSpaced(std::log(1e-3), std::log(1e4)).exp();
  const Samples fine = z.unaryExpr([&](double each) {
    const bool rings = !stepping.scheme.damps_stiff_modes() && stepping.scheme.stability(stepping.step(each)) < 0;
    return rings ? 0 : stepping.across(1, each, 0).factor;
  });
  // There are several local minima, so first scan γ, and then close in. The steps must stay within the slice.
  const auto count = static_cast<double>(solves);
  const auto at = [&](double gamma, int rounds) {
    return best_for(std::min(gamma, 1 / count), z, fine, static_cast<Eigen::Index>(solves), rounds);
  };
  Candidate best;
  const auto keep = [&](const Candidate& other) { best = other.contraction < best.contraction ? other : best; };
  constexpr double ratio = 1.05;
  for (int place = 0; place < 24; ++place) {
    keep(at(std::pow(ratio, -place) / count, 8));
  }
  for (int halving = 0; halving < 6; ++halving) {
    const double centre = best.fit.gamma;
    for (const double side : {-1.0, 1.0}) {
      keep(at(centre * std::pow(ratio, std::ldexp(side, -halving)), 30));
    }
  }
  return best.fit;
}

} // namespace

FittedWeights fit_for(const Stepping& fine, std::size_t solves) {
  static std::mutex mutex;
  static std::map<std::tuple<std::string_view, std::size_t, std::size_t>, FittedWeights> known;
  const std::scoped_lock lock(mutex);
  const auto [entry, is_new] = known.try_emplace({fine.scheme.name, fine.steps, solves});
  return is_new ? entry->second = search(fine, solves) : entry->second;
}

} // namespace parareal
