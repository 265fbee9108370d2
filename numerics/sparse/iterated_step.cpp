#include "numerics/sparse/iterated_step.hpp"

#include <numeric>

namespace parareal {

IteratedStep::IteratedStep(ImplicitStep&& step, const Eigen::VectorXd& masses, const std::shared_ptr<Space>& space,
                           bool multigrid, AllowedError accuracy)
    : solver(std::move(step.a), masses, space, multigrid), b_(std::move(step.b), *space, space->divided()),
      c_(std::move(step.c)), d_(step.d), accuracy_(std::move(accuracy)), ordering_(c_.size()) {
  std::iota(ordering_.begin(), ordering_.end(), 0U);
}

/// Replaces the batch's states with a polynomial guess of the next ones. In `Batch::y`, the right-hand sides are
/// followed by the history that this needs: the previous states and their backward differences, one array each.
void IteratedStep::extrapolate(const Batch& batch) const {
  const std::size_t count = c_.size() * batch.width;
  const std::size_t known = std::min(batch.taken, degree);
  for (std::size_t i = 0; i < count; ++i) {
    double* past = batch.y + count + i;
    double difference = batch.u[i];
    for (std::size_t order = 0; order < known; ++order, past += count) {
      difference -= std::exchange(*past, difference);
      batch.u[i] += difference;
    }
    if (known < degree) {
      *past = difference;
    }
  }
}

void IteratedStep::run(const Batch& batch, Pass pass) {
  if (pass != Pass::begin) {
    if (pass == Pass::step || batch.taken > 0) {
      extrapolate(batch);
    }
    solver.solve(batch.y, batch.u, batch.width, accuracy_);
  }
  if (pass == Pass::end) {
    return;
  }
  b_.multiply(batch.u, batch.y, batch.width);
  const std::size_t width = batch.width;
  for (std::size_t row = 0; row < c_.size(); ++row) {
    std::for_each_n(batch.y + row * width, width, [&](double& value) { value += c_[row]; });
  }
  for (Eigen::Index column = 0; column < d_.cols(); ++column) {
    const double* const weights = batch.u + (c_.size() + static_cast<std::size_t>(column)) * width;
    for (SparseMatrix::InnerIterator entry(d_, column); entry; ++entry) {
      double* const y = batch.y + static_cast<std::size_t>(entry.row()) * width;
      std::transform(y, y + width, weights, y, [&](double sum, double weight) { return sum + entry.value() * weight; });
    }
  }
}

} // namespace parareal
