#include "problems/linear_problem.hpp"

#include "problems/linear_system.hpp"
#include "sparse/batch_stepper.hpp"
#include "sparse/lu_stepper.hpp"
#include "sparse/pack.hpp"

#include <optional>

namespace parareal {

LinearProblem::LinearProblem(const LinearSystem& system, const Discretisation& discretisation, const Approval& approve)
    : discretisation_(discretisation) {
  std::optional<Cholesky> cholesky; // F and G have one pattern, so they share its analysis
  if (system.symmetric()) {
    cholesky.emplace(system.mass + system.stiffness);
    if (approve) {
      approve(sizeof(double) * cholesky->stored_values());
    }
  }
  const auto stepper_for = [&](const Stepping& stepping) -> std::unique_ptr<Stepper> {
    const ImplicitStep step = implicit_step(system, stepping.theta(), stepping.step(discretisation.slice_length));
    if (cholesky && cholesky->factorize(step.a)) {
      return std::make_unique<BatchStepper>(pack(*cholesky, step.b, step.c));
    }
    return std::make_unique<LuStepper>(step.a, step.b, step.c, approve);
  };
  fine_ = stepper_for(discretisation.fine);
  coarse_ = stepper_for(discretisation.coarse);
  fine_->reserve(1);
  coarse_->reserve(1);
}

std::unique_ptr<LinearProblem> LinearProblem::twin() const {
  auto twin = std::make_unique<LinearProblem>(*this);
  if (const auto* batched = dynamic_cast<const BatchStepper*>(fine_.get())) { // only it keeps states between polls
    twin->fine_ = std::make_shared<BatchStepper>(batched->panels());
  }
  return twin;
}

} // namespace parareal
