#include "numerics/sparse/lu_stepper.hpp"

#include "numerics/sparse/cholesky.hpp"
#include "parareal/errors.hpp"

#include <umfpack.h>
#include <utility>

namespace parareal {

LuStepper::LuStepper(const SparseMatrix& unscaled, const SparseMatrix& b, Vector c, const Approval& approve)
    : scaling_(equilibrate(unscaled)), b_(b), c_(std::move(c)),
      factors_(nullptr, [](void* factors) { umfpack_dl_free_numeric(&factors); }), control_(UMFPACK_CONTROL),
      right_(c_.size()), work_(c_.size()), index_work_(c_.size()) {
  use_one_thread();
  SparseMatrix a = unscaled;
  for (Eigen::Index column = 0; column < a.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(a, column); entry; ++entry) {
      entry.valueRef() *= scaling_.rows[entry.row()] * scaling_.columns[column];
    }
  }
  umfpack_dl_defaults(control_.data());
  control_[UMFPACK_IRSTEP] = 0;
  std::array<double, UMFPACK_INFO> info{};
  const WideIndices indices(a);
  void* made = nullptr;
  auto status = a.nonZeros() == 0 ? UMFPACK_WARNING_singular_matrix
                                  : umfpack_dl_symbolic(a.rows(), a.rows(), indices.starts.data(), indices.rows.data(),
                                                        a.valuePtr(), &made, control_.data(), info.data());
  const Handle analysis(std::exchange(made, nullptr), [](void* symbolic) { umfpack_dl_free_symbolic(&symbolic); });
  if (status == UMFPACK_OK) {
    // Only a nearly symmetric pattern has a close estimate. The general one is a bound, often ten times too high.
    const bool close = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
    const double values = close ? info[UMFPACK_SYMMETRIC_LUNZ] : info[UMFPACK_LNZ_ESTIMATE] / 5;
    if (approve) {
      approve(sizeof(double) * static_cast<std::size_t>(std::max(values, 0.0)));
    }
    status = umfpack_dl_numeric(indices.starts.data(), indices.rows.data(), a.valuePtr(), analysis.get(), &made,
                                control_.data(), info.data());
  }
  factors_.reset(made);
  if (status == UMFPACK_ERROR_out_of_memory) {
    throw std::bad_alloc();
  }
  if (status != UMFPACK_OK || !(info[UMFPACK_RCOND] > 1e-14)) {
    throw InputError("the system is singular: the matrix M + γ δt K of a time step cannot be inverted");
  }
}

void LuStepper::solve(int system, const Vector& right, Vector& solution) {
  umfpack_dl_wsolve(system, nullptr, nullptr, nullptr, solution.data(), right.data(), factors_.get(), control_.data(),
                    nullptr, index_work_.data(), work_.data());
}

void LuStepper::advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) {
  std::size_t done = 0;
  for (Vector* state : states) {
    for (std::size_t step = 0; step < steps; ++step, ++done) {
      if (done > 0 && !poll(static_cast<double>(done) / static_cast<double>(states.size() * steps))) {
        return;
      }
      step_once(*state);
    }
  }
}

void LuStepper::step_once(Vector& state) {
  if (transposed_) {
    view(state).array() *= scaling_.columns.array();
    solve(UMFPACK_At, state, right_);
    view(right_).array() *= scaling_.rows.array();
    view(state).noalias() = b_.transpose() * view(right_);
  } else {
    right_ = c_;
    view(right_).noalias() += b_ * view(state);
    view(right_).array() *= scaling_.rows.array();
    solve(UMFPACK_A, right_, state);
    view(state).array() *= scaling_.columns.array();
  }
}

} // namespace parareal
