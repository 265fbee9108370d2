#pragma once

#include "numerics/sparse/step_factor.hpp"

#include <memory>

namespace parareal {

/// The general path, for matrices that are not symmetric or not definite: UMFPACK, one state at a time.
class LuFactor final : public StepFactor {
public:
  /// Throws InputError if A is singular, whatever the units of its rows and columns.
  explicit LuFactor(const ImplicitStep& step, const Approval& approve = {});

  void run(const Batch& batch, Pass pass) override;
  [[nodiscard]] std::size_t widest() const override { return 1; }
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return ordering_; }

  /// Switches between the step and the transpose of its linear part, (A⁻¹B)ᵀ.
  void set_transposed(bool transposed) { transposed_ = transposed; }

private:
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  void solve(int system, const double* right, double* solution);

  bool transposed_ = false;
  Scaling scaling_;   ///< of A, before it is factorized
  ImplicitStep step_; ///< without A
  std::vector<std::uint32_t> ordering_;
  Handle factors_;
  std::vector<double> control_;
  std::vector<double> work_;
  std::vector<std::int64_t> index_work_;
};

} // namespace parareal
