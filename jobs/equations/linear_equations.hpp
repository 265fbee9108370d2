// Equations with constant matrices, which get the fastest solvers and every analysis.
#pragma once

#include "jobs/equations/equations.hpp"
#include "numerics/schemes/linear_system.hpp"

namespace parareal {

/// The equations M u' = −K u + f(t), with constant sparse matrices M and K. A kind of problem that has this form only
/// needs to assemble its system.
class LinearEquations : public Equations {
public:
  LinearEquations(std::shared_ptr<const LinearSystem> system, Vector initial_state);

  [[nodiscard]] Propagators make_solvers(const SolverRecipe& recipe) const override;
  [[nodiscard]] std::function<std::shared_ptr<Problem>()>
  share_among_simulated_ranks(std::shared_ptr<Problem> problem) const override;
  [[nodiscard]] Dynamics dynamics(const Discretisation& discretisation) const override;
  [[nodiscard]] std::optional<FactorSize> factor_size() const override;
  [[nodiscard]] const LinearSystem& linear_system() const override { return *system_; }
  [[nodiscard]] std::shared_ptr<const SparseMatrix> couplings() const override;
  [[nodiscard]] std::unique_ptr<Equations> part_on(const Subdomain& subdomain, double t_start) const override;
  [[nodiscard]] Identity identity(const RunSettings& run) const override;
  void free_memory(bool /*for_results*/) override { system_.reset(); }

protected:
  std::shared_ptr<const LinearSystem> system_;
};

/// Returns a checksum of a matrix's pattern and values.
[[nodiscard]] std::string fingerprint_of(const SparseMatrix& matrix);

} // namespace parareal
