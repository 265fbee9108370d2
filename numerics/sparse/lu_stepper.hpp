#pragma once

#include "numerics/sparse/matrix.hpp"
#include "numerics/sparse/stepper.hpp"

#include <memory>

namespace parareal {

/// The general path, for matrices that are not symmetric or not definite: UMFPACK, one state at a time.
class LuStepper final : public Stepper {
public:
  /// Throws InputError if A is singular, whatever the units of its rows and columns.
  LuStepper(const SparseMatrix& unscaled, const SparseMatrix& b, Vector c, const Approval& approve = {});

  void advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) override;
  [[nodiscard]] bool batches() const override { return false; }

  /// Switches between the step and the transpose of its linear part, (A⁻¹B)ᵀ.
  void set_transposed(bool transposed) { transposed_ = transposed; }

private:
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  void step_once(Vector& state);
  void solve(int system, const Vector& right, Vector& solution);

  bool transposed_ = false;
  Scaling scaling_; ///< of A, before it is factorized
  SparseMatrix b_;
  Vector c_;
  Handle factors_;
  std::vector<double> control_;
  Vector right_;
  Vector work_;
  std::vector<std::int64_t> index_work_;
};

} // namespace parareal
