#include "numerics/problems/linear_problem.hpp"

#include "numerics/sparse/lu_factor.hpp"
#include "numerics/sparse/pack.hpp"

namespace parareal {

LinearProblem::LinearProblem(const LinearSystem& system, const Discretisation& discretisation,
                             std::vector<Probe> probes, const Approval& approve)
    : LaidOutProblem({system.load.size(), std::move(probes), discretisation.fine.steps}) {
  std::optional<Cholesky> cholesky; // F and G have one pattern, so they share its analysis
  if (system.symmetric()) {
    cholesky.emplace(system.mass + system.stiffness);
    if (approve) {
      approve(sizeof(double) * cholesky->stored_values());
    }
  }
  const auto factor_for = [&](const Stepping& stepping) -> std::shared_ptr<StepFactor> {
    const ImplicitStep step = linear_step(system, stepping.scheme, stepping.step(discretisation.slice_length));
    if (cholesky && cholesky->factorize(step.a)) {
      return pack(*cholesky, step);
    }
    return std::make_shared<LuFactor>(step, approve);
  };
  fine_.emplace(factor_for(discretisation.fine), discretisation.fine, system.forcing.signals, layout_);
  coarse_ =
      std::make_shared<LinearStepper>(factor_for(discretisation.coarse), discretisation.coarse, system.forcing.signals);
  fine_->reserve(1);
  coarse_->reserve(1);
}

} // namespace parareal
