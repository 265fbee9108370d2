#include "numerics/problems/linear_problem.hpp"

#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/sparse/lu_factor.hpp"
#include "numerics/sparse/pack.hpp"

namespace parareal {
namespace {

/// One propagator's factor.
class Wanted {
public:
  Wanted(const LinearSystem& system, const Scheme& scheme, double step)
      : system_(system), scheme_(scheme), step_(step) {}

  /// It leaves nothing if the matrix is not symmetric and definite. Only a rank that computes it orders the unknowns.
  [[nodiscard]] Chore chore(const Approval& approve = {}) {
    return {[this, approve] {
              if (Cholesky* cholesky = system_.cholesky()) {
                if (approve) {
                  approve(sizeof(double) * cholesky->stored_values());
                }
                const ImplicitStep step = linear_step(system_, scheme_, step_);
                panels_ = cholesky->factorize(step.a) ? pack(*cholesky, step) : nullptr;
              }
            },
            [this](const Transfer& transfer) { share(transfer, panels_); }};
  }
  [[nodiscard]] std::shared_ptr<StepFactor> factor(const Approval& approve) const {
    if (panels_) {
      return panels_;
    }
    return std::make_shared<LuFactor>(linear_step(system_, scheme_, step_), approve);
  }

private:
  const LinearSystem& system_;
  Scheme scheme_;
  double step_;
  std::shared_ptr<PanelFactor> panels_;
};

LinearProblem::Coarse stepping_with(std::shared_ptr<StepFactor> factor, CoarseSteps steps, const LinearSystem& system) {
  const auto stepper = std::make_shared<LinearStepper>(std::move(factor), steps.leg(), system.forcing.signals);
  stepper->reserve(1);
  return [own = std::make_shared<CoarseSteps>(std::move(steps)), stepper](Vector& state, const Slice& slice) {
    own->advance(state, slice, [&](Vector& values, const Slice& leg) { stepper->advance_alone(values, leg); });
  };
}

} // namespace

LinearProblem::LinearProblem(const LinearSystem& system, const Discretisation& discretisation,
                             std::vector<Probe> probes, const Approval& approve, const Team& team)
    : LaidOutProblem({system.load.size(), std::move(probes), discretisation.fine.steps}) {
  const CoarseSteps steps(discretisation);
  Wanted fine(system, discretisation.fine.scheme, discretisation.fine.step(discretisation.slice_length));
  Wanted coarse(system, steps.leg().scheme, steps.step(discretisation.slice_length));
  team(discretisation.takes_coarse_steps() ? std::vector{fine.chore(approve), coarse.chore(approve)}
                                           : std::vector{fine.chore(approve)});

  fine_.emplace(fine.factor(approve), discretisation.fine, system.forcing.signals, layout_);
  fine_->reserve(1);
  if (discretisation.takes_coarse_steps()) {
    set_coarse(1, stepping_with(coarse.factor(approve), steps, system));
  }
}

void LinearProblem::add_stride(std::size_t stride, const LinearSystem& system, const Discretisation& discretisation,
                               const Approval& approve) {
  const CoarseSteps steps(discretisation);
  Wanted coarse(system, steps.leg().scheme, steps.step(static_cast<double>(stride) * discretisation.slice_length));
  coarse.chore().compute();
  set_coarse(stride, stepping_with(coarse.factor(approve), steps, system));
}

} // namespace parareal
