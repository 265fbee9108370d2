#include "lanczos.hpp"

#include "problems/linear_system.hpp"
#include "sparse/batch_stepper.hpp"
#include "sparse/pack.hpp"

#include <Eigen/Eigenvalues>

namespace parareal {
namespace {

auto view(Vector& values) { return Eigen::Map<Eigen::VectorXd>(values.data(), std::ssize(values)); }

} // namespace

std::unique_ptr<Lanczos> Lanczos::start(const LinearSystem& system, double shift, const Vector& right, bool check_mass) {
  if (!system.symmetric()) {
    return nullptr;
  }
  const ImplicitStep step = implicit_step(system, 1, shift);
  Cholesky cholesky(step.a);
  if ((check_mass && !cholesky.factorize(step.b)) || !cholesky.factorize(step.a)) {
    return nullptr;
  }
  Vector first = right;
  cholesky.solve(first);
  auto stepper = std::make_unique<BatchStepper>(pack(cholesky, step.b, Vector(right.size())));
  return std::make_unique<Lanczos>(system, shift, std::move(stepper), std::move(first));
}

Lanczos::Lanczos(const LinearSystem& system, double shift, std::unique_ptr<Stepper> stepper, Vector first)
    : system_(system), shift_(shift), stepper_(std::move(stepper)), next_(std::move(first)) {
  lengths_.push_back(std::sqrt(view(next_).dot(system_.mass * view(next_))));
  if (lengths_[0] == 0) { // a steady state: any one mode will do, with no load
    next_[0] = 1 / std::sqrt(system_.mass.coeff(0, 0));
  } else {
    view(next_) /= lengths_[0];
  }
}

Lanczos::~Lanczos() = default;

void Lanczos::orthogonalise(Vector& vector, std::size_t from) {
  const Eigen::VectorXd weighted = system_.mass * view(vector);
  for (std::size_t i = from; i < basis_.size(); ++i) {
    const double part = weighted.dot(view(basis_[i]));
    view(vector) -= part * view(basis_[i]);
    diagonal_.back() += i + 1 == basis_.size() ? part : 0;
  }
}

void Lanczos::grow(std::size_t size) {
  // Functions of S converge without full orthogonality, only later. So it is kept only while it is cheap.
  constexpr std::size_t cheap_numbers = 4'000'000;
  while (basis_.size() < size && !exhausted()) {
    basis_.push_back(next_);
    stepper_->advance_alone(next_, 1);
    diagonal_.push_back(0);
    const std::size_t neighbours = basis_.size() - std::min<std::size_t>(basis_.size(), 2);
    orthogonalise(next_, neighbours);
    orthogonalise(next_, basis_.size() * next_.size() <= cheap_numbers ? 0 : neighbours);
    lengths_.push_back(std::sqrt(view(next_).dot(system_.mass * view(next_))));
    if (lengths_[0] == 0 || !(lengths_.back() > 1e-14 * diagonal_[0]) || basis_.size() == next_.size()) {
      next_.clear();
    } else {
      view(next_) /= lengths_.back();
    }
  }
}

Lanczos::Ritz Lanczos::ritz() const {
  const Eigen::Index size = std::ssize(diagonal_);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal_.data(), size), Eigen::VectorXd::Map(&lengths_[1], size - 1));
  Ritz ritz;
  for (Eigen::Index i = 0; i < size; ++i) {
    const double value = std::max(solver.eigenvalues()[i], 1e-16);
    const auto vector = solver.eigenvectors().col(i);
    ritz.rates.push_back((1 / value - 1) / shift_);
    ritz.loads.push_back(lengths_[0] * vector[0] / value);
    ritz.vectors.emplace_back(vector.begin(), vector.end());
  }
  return ritz;
}

} // namespace parareal
