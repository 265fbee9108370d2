#pragma once

#include "numerics/sparse/conjugate_gradients.hpp"
#include "numerics/sparse/step_factor.hpp"

namespace parareal {

/// An implicit step in memory that grows linearly. Each solve starts from a polynomial through the batch's last states,
/// so a slice's result depends on its input alone.
class IteratedStep final : public StepFactor {
public:
  /// Takes the entries of A and B. The others are as for ConjugateGradients.
  IteratedStep(ImplicitStep&& step, const Eigen::VectorXd& masses, const std::shared_ptr<Space>& space, bool multigrid,
               Accuracy accuracy);

  void run(const Batch& batch, Pass pass) override;
  [[nodiscard]] std::size_t widest() const override { return solver.widest(); }
  [[nodiscard]] std::size_t kept_batches() const override { return 1 + degree; }
  [[nodiscard]] std::span<const std::uint32_t> ordering() const override { return ordering_; }

  ConjugateGradients solver;

private:
  static constexpr std::size_t degree = 3;

  void extrapolate(const Batch& batch) const;

  Product b_;
  std::vector<double> c_;
  SparseMatrix d_;
  Accuracy accuracy_;
  std::vector<std::uint32_t> ordering_;
};

} // namespace parareal
