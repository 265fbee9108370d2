#include "sparse/lu_stepper.hpp"

#include "parareal/errors.hpp"
#include "sparse/cholesky.hpp"

#include <umfpack.h>

namespace parareal {
namespace {

Eigen::Map<Eigen::VectorXd> view(Vector& values) { return {values.data(), static_cast<Eigen::Index>(values.size())}; }

} // namespace

LuStepper::LuStepper(const SparseMatrix& a, const SparseMatrix& b, Vector c)
    : b_(b), c_(std::move(c)), factors_(nullptr, [](void* factors) { umfpack_di_free_numeric(&factors); }),
      control_(UMFPACK_CONTROL), right_(c_.size()), work_(c_.size()), index_work_(c_.size()) {
  use_one_thread();
  umfpack_di_defaults(control_.data());
  control_[UMFPACK_IRSTEP] = 0;
  std::array<double, UMFPACK_INFO> info{};
  const int size = static_cast<int>(a.rows());
  void* analysis = nullptr;
  void* factors = nullptr;
  int status = a.nonZeros() == 0 ? UMFPACK_WARNING_singular_matrix
                                 : umfpack_di_symbolic(size, size, a.outerIndexPtr(), a.innerIndexPtr(), a.valuePtr(),
                                                       &analysis, control_.data(), info.data());
  if (status == UMFPACK_OK) {
    status = umfpack_di_numeric(a.outerIndexPtr(), a.innerIndexPtr(), a.valuePtr(), analysis, &factors, control_.data(),
                                info.data());
  }
  umfpack_di_free_symbolic(&analysis);
  factors_.reset(factors);
  if (status == UMFPACK_ERROR_out_of_memory) {
    throw std::bad_alloc();
  }
  if (status != UMFPACK_OK || !(info[UMFPACK_RCOND] > 1e-14)) {
    throw InputError("the system is singular: the matrix M + θ δt K of a time step cannot be inverted");
  }
}

void LuStepper::solve(int system, const Vector& right, Vector& solution) {
  umfpack_di_wsolve(system, nullptr, nullptr, nullptr, solution.data(), right.data(), factors_.get(), control_.data(),
                    nullptr, index_work_.data(), work_.data());
}

void LuStepper::advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) {
  std::size_t done = 0;
  for (Vector* state : states) {
    for (std::size_t step = 0; step < steps; ++step, ++done) {
      if (done > 0 && !poll(static_cast<double>(done) / static_cast<double>(states.size() * steps))) {
        return;
      }
      right_ = c_;
      view(right_).noalias() += b_ * view(*state);
      solve(UMFPACK_A, right_, *state);
    }
  }
}

void LuStepper::advance_transposed(Vector& state, std::size_t steps) {
  for (std::size_t step = 0; step < steps; ++step) {
    solve(UMFPACK_At, state, right_);
    view(state).noalias() = b_.transpose() * view(right_);
  }
}

} // namespace parareal
