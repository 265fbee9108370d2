#include "numerics/sparse/lu_factor.hpp"

#include "numerics/sparse/cholesky.hpp"
#include "parareal/errors.hpp"

#include <numeric>
#include <umfpack.h>
#include <utility>

namespace parareal {

LuFactor::LuFactor(const ImplicitStep& step, const MemoryCheck& approve)
    : scaling_(equilibrate(step.a)), step_{{}, step.b, step.c, step.d}, ordering_(step.c.size()),
      factors_(nullptr, [](void* factors) { umfpack_dl_free_numeric(&factors); }), control_(UMFPACK_CONTROL),
      work_(step.c.size()), index_work_(step.c.size()) {
  use_one_thread();
  std::iota(ordering_.begin(), ordering_.end(), 0U);
  SparseMatrix a = step.a;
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
    // UMFPACK estimates the factors' size closely only for a nearly symmetric pattern. Its general estimate is an upper
    // bound, and often ten times too high.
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

void LuFactor::solve(int system, const double* right, double* solution) {
  umfpack_dl_wsolve(system, nullptr, nullptr, nullptr, solution, right, factors_.get(), control_.data(), nullptr,
                    index_work_.data(), work_.data());
}

void LuFactor::run(const Batch& batch, Pass pass) {
  Eigen::Map<Eigen::VectorXd> u(batch.u, step_.b.rows());
  Eigen::Map<Eigen::VectorXd> y(batch.y, step_.b.rows());
  if (pass != Pass::begin && transposed_) {
    u.noalias() = step_.b.transpose() * y;
  } else if (pass != Pass::begin) {
    solve(UMFPACK_A, batch.y, batch.u);
    u.array() *= scaling_.columns.array();
  }
  if (pass == Pass::end) {
    return;
  }
  if (transposed_) {
    const Eigen::VectorXd scaled = u.cwiseProduct(scaling_.columns);
    solve(UMFPACK_At, scaled.data(), batch.y);
  } else {
    y = view(step_.c);
    y.noalias() += step_.b * u;
    if (step_.d.cols() > 0) {
      y.noalias() += step_.d * Eigen::VectorXd::Map(batch.u + u.size(), step_.d.cols());
    }
  }
  y.array() *= scaling_.rows.array();
}

} // namespace parareal
