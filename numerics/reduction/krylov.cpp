#include "numerics/reduction/krylov.hpp"

#include "numerics/reduction/modes.hpp"
#include "numerics/schemes/linear_stepper.hpp"
#include "numerics/sparse/iterated_step.hpp"
#include "numerics/sparse/pack.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/stage.hpp"

#include <Eigen/Eigenvalues>

namespace parareal {
namespace {

/// Chooses the shifts of the Krylov basis. A shift is a time, and resolves the modes that decay in about that time. The
/// slice length is always one, since usually only the slow modes matter. Loads that vary in time excite all modes that
/// can follow a fine step, so they add a shift on that scale. A scheme that leaves the stiffest modes undamped adds
/// another: over N steps of δt, the trapezoidal rule keeps about exp(−4N / (δt × rate)) of such a mode.
Vector shifts_for(const LinearSystem& system, const Discretisation& discretisation) {
  const Stepping& fine = discretisation.fine;
  const double length = discretisation.slice_length;
  Vector shifts{length};
  if (!system.forcing.signals.empty() && fine.steps > 1) {
    shifts.push_back(fine.scheme.gamma() * fine.step(length));
  }
  if (leaves_stiff_modes(system, discretisation)) {
    shifts.push_back(std::max(fine.step(length) / (4 * static_cast<double>(fine.steps)), 1 / system.stiffest_rate()));
  }
  return shifts;
}

/// Returns the load vectors from which the basis grows: `right`, and the columns of the loads that vary in time. Zero
/// vectors are left out, but the result is never empty.
std::vector<Vector> starts_of(const Forcing& forcing, const Vector& right) {
  std::vector<Vector> starts{right};
  for (const SparseMatrix* columns : {&forcing.loads, &forcing.inertia}) {
    for (Eigen::Index column = 0; column < columns->cols(); ++column) {
      view(starts.emplace_back(right.size())) = columns->col(column);
    }
  }
  std::erase_if(starts, [](const Vector& start) { return view(start).isZero(0); });
  if (starts.empty()) {
    starts.emplace_back(right.size())[0] = 1; // In a steady state any modes will do, since they get no load.
  }
  return starts;
}

} // namespace

bool leaves_stiff_modes(const LinearSystem& system, const Discretisation& discretisation) {
  const Stepping& fine = discretisation.fine;
  const double stiffest = system.stiffest_rate();
  return !fine.scheme.damps_stiff_modes() && stiffest * fine.step(discretisation.slice_length) > 2 &&
         std::abs(fine.across(discretisation.slice_length, stiffest, 0).factor) > 1e-9;
}

std::unique_ptr<Krylov> Krylov::start(const LinearSystem& system, const Discretisation& discretisation,
                                      const Vector& right, bool check_mass, const std::shared_ptr<Space>& space) {
  if (!system.symmetric()) {
    return nullptr;
  }
  auto krylov = std::make_unique<Krylov>(system);
  Cholesky* const cholesky = space ? nullptr : system.cholesky();
  const Vector shifts = shifts_for(system, discretisation);
  constexpr std::size_t usual_basis = 120;
  const std::size_t values = space ? 4 * static_cast<std::size_t>(system.mass.nonZeros()) : cholesky->stored_values();
  require_memory(static_cast<double>(sizeof(double) * (shifts.size() * values + usual_basis * right.size())),
                 "finding this problem's modes", "use a smaller problem, with --payload for the size of its messages");
  announce_stage("finding the problem's modes", right.size());
  const auto to_rounding = [](double size) { return 1e-14 * size; };
  for (const double shift : shifts) {
    ImplicitStep step = implicit_step(system, 1, shift);
    view(step.c).setZero();
    if (space ? !(std::min(step.b.diagonal().minCoeff(), step.a.diagonal().minCoeff()) > 0)
              : (check_mass && !cholesky->factorize(step.b)) || !cholesky->factorize(step.a)) {
      return nullptr;
    }
    const auto iterated =
        space ? std::make_shared<IteratedStep>(std::move(step), system.mass.diagonal(), space, true, to_rounding)
              : nullptr;
    if (krylov->steppers_.empty()) {
      krylov->shift_ = shift;
      for (Vector& start : starts_of(system.forcing, right)) {
        view(start) /= view(start).lpNorm<Eigen::Infinity>(); // Unscaled, its square may overflow.
        iterated ? iterated->solver.solve(start, to_rounding) : cholesky->solve(start);
        krylov->candidates_.push_back({std::move(start)});
      }
    }
    // NOLINTNEXTLINE(bugprone-use-after-move): the step was moved only if it is iterated
    const auto factor = iterated ? std::shared_ptr<StepFactor>(iterated) : pack(*cholesky, step);
    krylov->steppers_.push_back(std::make_unique<LinearStepper>(factor));
  }
  krylov->orthonormalise();
  return krylov->exhausted() ? nullptr : std::move(krylov);
}

Krylov::Krylov(const LinearSystem& system) : system_(system) {}

Krylov::~Krylov() = default;

void Krylov::orthonormalise() {
  for (; !candidates_.empty(); candidates_.pop_front()) {
    auto next = view(candidates_.front().vector);
    Eigen::VectorXd weighted = system_.mass * next;
    const double before = std::sqrt(weighted.dot(next));
    for (int pass = 0; pass < 2; ++pass) { // One pass of Gram-Schmidt leaves too much rounding error.
      for (const Vector& vector : basis_) {
        next -= weighted.dot(view(vector)) * view(vector);
      }
      weighted = system_.mass * next;
    }
    const double length = std::sqrt(weighted.dot(next));
    if (length > (candidates_.front().depth == 0 ? 1e-12 : 1e-15) * before && std::ssize(basis_) < next.size()) {
      next /= length;
      return;
    }
  }
}

void Krylov::grow(std::size_t size) {
  while (basis_.size() < size && !exhausted()) {
    Candidate next = std::move(candidates_.front());
    candidates_.pop_front();
    const Eigen::VectorXd pushed = system_.stiffness * view(basis_.emplace_back(next.vector));
    std::ranges::transform(basis_, std::back_inserter(stiffness_.emplace_back()),
                           [&](const Vector& vector) { return pushed.dot(view(vector)); });
    steppers_[++next.depth % steppers_.size()]->advance_alone(next.vector);
    candidates_.push_back(std::move(next));
    orthonormalise();
  }
}

Krylov::Ritz Krylov::ritz() const {
  const Eigen::Index size = std::ssize(basis_);
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
  Eigen::MatrixXd shifted = identity;
  for (Eigen::Index i = 0; i < size; ++i) {
    shifted.row(i).head(i + 1) += shift_ * view(stiffness_[static_cast<std::size_t>(i)]).transpose();
  }
  // Take the eigenvalues of the inverse, so that rounding errors of the stiff modes do not swamp the slow ones.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(shifted.llt().solve(identity)));
  Ritz ritz;
  for (Eigen::Index i = 0; i < size; ++i) {
    const auto vector = solver.eigenvectors().col(i);
    ritz.rates.push_back((1 / std::max(solver.eigenvalues()[i], 1e-16) - 1) / shift_);
    ritz.vectors.emplace_back(vector.begin(), vector.end());
  }
  return ritz;
}

} // namespace parareal
