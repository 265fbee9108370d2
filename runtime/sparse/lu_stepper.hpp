#pragma once

#include "sparse/matrix.hpp"
#include "sparse/stepper.hpp"

#include <memory>

namespace parareal {

/// The general path, for matrices that are not symmetric or not definite: UMFPACK, one state at a time.
class LuStepper final : public Stepper {
public:
  /// Throws InputError if `a` is singular.
  LuStepper(const SparseMatrix& a, const SparseMatrix& b, Vector c, const Approval& approve = {});

  void advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) override;
  [[nodiscard]] bool batches() const override { return false; }

  /// Applies the transpose of `steps` steps' linear part, (A⁻¹B)ᵀ each.
  void advance_transposed(Vector& state, std::size_t steps);

private:
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  void solve(int system, const Vector& right, Vector& solution);

  SparseMatrix b_;
  Vector c_;
  Handle factors_;
  std::vector<double> control_;
  Vector right_;
  Vector work_;
  std::vector<std::int64_t> index_work_;
};

} // namespace parareal
