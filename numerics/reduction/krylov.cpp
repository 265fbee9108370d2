#include "numerics/reduction/krylov.hpp"

#include "numerics/reduction/modes.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "numerics/sparse/batch_stepper.hpp"
#include "numerics/sparse/pack.hpp"
#include "runtime/support/memory.hpp"

#include <Eigen/Eigenvalues>

namespace parareal {
namespace {

/// A shift resolves the modes that decay in about that time. Only the slow ones matter, unless the scheme leaves the
/// stiffest undamped: over N steps of δt the trapezoidal rule keeps about exp(−4N / (δt × rate)) of them.
Vector shifts_for(const LinearSystem& system, const Discretisation& discretisation) {
  const Stepping& fine = discretisation.fine;
  const double length = discretisation.slice_length;
  const double stiffest = 5 * system.stiffness.diagonal().cwiseQuotient(system.mass.diagonal()).maxCoeff();
  const bool undamped = !fine.scheme.damps_stiff_modes() && stiffest * fine.step(length) > 2 &&
                        std::abs(fine.across(length, stiffest, 0).factor) > 1e-9;
  return undamped ? Vector{length, std::max(fine.step(length) / (4 * static_cast<double>(fine.steps)), 1 / stiffest)}
                  : Vector{length};
}

} // namespace

std::unique_ptr<Krylov> Krylov::start(const LinearSystem& system, const Discretisation& discretisation,
                                      const Vector& right, bool check_mass) {
  if (!system.symmetric()) {
    return nullptr;
  }
  auto krylov = std::make_unique<Krylov>(system, right);
  Cholesky cholesky(system.mass + system.stiffness);
  const Vector shifts = shifts_for(system, discretisation);
  constexpr std::size_t usual_basis = 120;
  require_memory(
      static_cast<double>(sizeof(double) * (shifts.size() * cholesky.stored_values() + usual_basis * right.size())),
      "finding this problem's modes", "use a smaller problem, with --payload for the size of its messages");
  for (const double shift : shifts) {
    const ImplicitStep step = implicit_step(system, 1, shift);
    if ((check_mass && !cholesky.factorize(step.b)) || !cholesky.factorize(step.a)) {
      return nullptr;
    }
    if (krylov->steppers_.empty()) {
      krylov->shift_ = shift;
      cholesky.solve(krylov->next_);
    }
    krylov->steppers_.push_back(std::make_unique<BatchStepper>(pack(cholesky, step.b, Vector(right.size()))));
  }
  if (view(right).isZero(0)) {
    krylov->next_[0] = 1; // a steady state: any modes will do, since they get no load
  }
  krylov->orthonormalise();
  return krylov->exhausted() ? nullptr : std::move(krylov);
}

Krylov::Krylov(const LinearSystem& system, Vector right) : system_(system), right_(right), next_(std::move(right)) {}

Krylov::~Krylov() = default;

void Krylov::orthonormalise() {
  Eigen::VectorXd weighted = system_.mass * view(next_);
  const double before = std::sqrt(weighted.dot(view(next_)));
  for (int pass = 0; pass < 2; ++pass) { // once leaves too much behind
    for (const Vector& vector : basis_) {
      view(next_) -= weighted.dot(view(vector)) * view(vector);
    }
    weighted = system_.mass * view(next_);
  }
  const double length = std::sqrt(weighted.dot(view(next_)));
  if (length > 1e-15 * before && basis_.size() < next_.size()) {
    view(next_) /= length;
  } else {
    next_.clear();
  }
}

void Krylov::grow(std::size_t size) {
  while (basis_.size() < size && !exhausted()) {
    const Eigen::VectorXd pushed = system_.stiffness * view(basis_.emplace_back(next_));
    std::ranges::transform(basis_, std::back_inserter(stiffness_.emplace_back()),
                           [&](const Vector& vector) { return pushed.dot(view(vector)); });
    steppers_[basis_.size() % steppers_.size()]->advance_alone(next_, 1);
    orthonormalise();
  }
}

Krylov::Ritz Krylov::ritz() const {
  const Eigen::Index size = std::ssize(basis_);
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
  Eigen::MatrixXd shifted = identity;
  Eigen::VectorXd right(size);
  for (Eigen::Index i = 0; i < size; ++i) {
    shifted.row(i).head(i + 1) += shift_ * view(stiffness_[static_cast<std::size_t>(i)]).transpose();
    right[i] = view(right_).dot(view(basis_[static_cast<std::size_t>(i)]));
  }
  // Through the inverse, so that the stiff modes' size does not swamp the slow ones.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(shifted.llt().solve(identity)));
  Ritz ritz;
  for (Eigen::Index i = 0; i < size; ++i) {
    const auto vector = solver.eigenvectors().col(i);
    ritz.rates.push_back((1 / std::max(solver.eigenvalues()[i], 1e-16) - 1) / shift_);
    ritz.loads.push_back(right.dot(vector));
    ritz.vectors.emplace_back(vector.begin(), vector.end());
  }
  return ritz;
}

} // namespace parareal
