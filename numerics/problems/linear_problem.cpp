#include "numerics/problems/linear_problem.hpp"

#include "numerics/schemes/linear_system.hpp"
#include "numerics/schemes/staged_stepper.hpp"
#include "numerics/sparse/batch_stepper.hpp"
#include "numerics/sparse/lu_stepper.hpp"
#include "numerics/sparse/pack.hpp"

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
  const auto stepper_for = [&](const Stepping& stepping) {
    const auto [step, weights] = linear_step(system, stepping.scheme, stepping.step(discretisation.slice_length));
    return cholesky && cholesky->factorize(step.a)
               ? staged(std::make_shared<BatchStepper>(pack(*cholesky, step.b, step.c)), weights)
               : staged(std::make_shared<LuStepper>(step.a, step.b, step.c, approve), weights);
  };
  fine_ = stepper_for(discretisation.fine);
  coarse_ = stepper_for(discretisation.coarse);
  fine_->reserve(1);
  coarse_->reserve(1);
}

std::unique_ptr<LinearProblem> LinearProblem::twin() const {
  auto twin = std::make_unique<LinearProblem>(*this);
  if (auto own = fine_->twin()) {
    twin->fine_ = std::move(own);
  }
  return twin;
}

} // namespace parareal
