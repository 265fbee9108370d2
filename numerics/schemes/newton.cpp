#include "numerics/schemes/newton.hpp"

#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/lu_factor.hpp"
#include "parareal/errors.hpp"

namespace parareal {
namespace {

constexpr int most_iterations = 40;
/// How often the line search may halve a Newton step that does not reduce the residual.
constexpr int most_retreats = 8;

/// Groups a sparse matrix's columns into sets in which no two share a row. One evaluation of the residual then gives
/// the finite differences for all columns of a set.
std::vector<std::vector<Eigen::Index>> independent_columns(const SparseMatrix& pattern) {
  std::vector<std::vector<Eigen::Index>> sets;
  std::vector<std::vector<bool>> rows_taken;
  for (Eigen::Index column = 0; column < pattern.cols(); ++column) {
    const std::span rows(pattern.innerIndexPtr() + pattern.outerIndexPtr()[column],
                         pattern.innerIndexPtr() + pattern.outerIndexPtr()[column + 1]);
    const auto fits = [&](const std::vector<bool>& taken) {
      return std::ranges::none_of(rows, [&](int row) { return taken[static_cast<std::size_t>(row)]; });
    };
    const auto set = static_cast<std::size_t>(std::ranges::find_if(rows_taken, fits) - rows_taken.begin());
    if (set == sets.size()) {
      sets.emplace_back();
      rows_taken.emplace_back(pattern.rows());
    }
    sets[set].push_back(column);
    std::ranges::for_each(rows, [&](int row) { rows_taken[set][static_cast<std::size_t>(row)] = true; });
  }
  return sets;
}

/// Overwrites the entries of `jacobian` with finite differences of the residual at `x`, with the step size `nudge`.
/// `sets` comes from `independent_columns`, and `residual` is r(x). Each unknown is nudged in the direction in which
/// its own residual sends it, since r may have a corner at `x`.
void differentiate(const NonlinearSystem& equations, const std::vector<std::vector<Eigen::Index>>& sets,
                   const Vector& x, const Vector& residual, double nudge, SparseMatrix& jacobian) {
  Vector changed;
  Vector unused;
  for (const std::vector<Eigen::Index>& columns : sets) {
    Vector nudged = x;
    std::ranges::for_each(
        columns, [&](Eigen::Index column) { view(nudged)[column] -= std::copysign(nudge, view(residual)[column]); });
    equations.evaluate(nudged, changed, unused);
    for (const Eigen::Index column : columns) {
      for (SparseMatrix::InnerIterator entry(jacobian, column); entry; ++entry) {
        entry.valueRef() =
            (view(changed)[entry.row()] - view(residual)[entry.row()]) / (view(nudged)[column] - view(x)[column]);
      }
    }
  }
}

/// Replaces `values` with J⁻¹ `values`, where the Jacobian J is the matrix `jacobian.a`. Returns false if J is
/// singular, or if the iterative solve fails.
bool divide_by(const ImplicitStep& jacobian, Space& space, Vector& values) {
  if (space.has_multigrid()) {
    constexpr double share = 1e-6;
    const auto diagonal = jacobian.a.diagonal().head(static_cast<Eigen::Index>(values.size() - space.ghosts()));
    if (space.any(!std::isfinite(jacobian.a.sum()) || (diagonal.array() == 0).any())) {
      return false;
    }
    const Vector right = values;
    const std::unique_ptr<DistributedMatrix> matrix = space.distribute(jacobian.a.transpose());
    matrix->build_multigrid();
    const bool solved = matrix->solve(right.data(), values.data(), share);
    space.refresh(values);
    return !space.any(!solved);
  }
  try {
    LinearStepper(std::make_shared<LuFactor>(jacobian)).advance_alone(values);
  } catch (const InputError&) {
    return false;
  }
  return true;
}

} // namespace

bool solve_by_newton(const NonlinearSystem& equations, Space& space, Vector& x) {
  const auto owned = static_cast<Eigen::Index>(x.size() - space.ghosts());
  Vector residual;
  Vector diagonal;
  const auto size_at = [&](const Vector& at) {
    equations.evaluate(at, residual, diagonal);
    double sum = view(residual).head(owned).lpNorm<1>();
    space.add_up({&sum, 1});
    return space.maximum(sum);
  };
  double size = size_at(x);
  ImplicitStep inverse{equations.tangent(), {std::ssize(x), std::ssize(x)}, Vector(x.size())};
  inverse.b.setIdentity();
  const std::vector<std::vector<Eigen::Index>> sets = independent_columns(inverse.a);
  for (int iteration = 0; iteration < most_iterations && std::isfinite(size); ++iteration) {
    const double tolerance = equations.tolerance();
    differentiate(equations, sets, x, residual, 10 * tolerance, inverse.a);
    Vector correction = residual;
    if (!divide_by(inverse, space, correction)) {
      return false;
    }
    const double largest = space.maximum(view(correction).cwiseAbs().maxCoeff<Eigen::PropagateNaN>());
    const Vector from = x;
    const double before = size;
    for (int retreat = 0; retreat == 0 || (retreat <= most_retreats && !(size < before)); ++retreat) {
      view(x) = view(from) - std::ldexp(1.0, -retreat) * view(correction);
      const bool restrained = equations.restrain(from, x);
      size = size_at(x);
      if (!restrained && largest <= tolerance) {
        return true;
      }
      // After a restrained move, the residual may well grow until the next iteration sees the steep part of r.
      if (restrained && std::isfinite(size)) {
        break;
      }
    }
  }
  return false;
}

} // namespace parareal
