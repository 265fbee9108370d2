#include "numerics/problems/linear_problem.hpp"

#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/sparse/lu_factor.hpp"
#include "numerics/sparse/pack.hpp"
#include "runtime/support/stage.hpp"

namespace parareal {
namespace {

/// Builds the linear solver for the fine or the coarse time steps, in two phases. First `task` tries a Cholesky
/// factorization, which one rank can compute for several. Then `factor` gives each rank its solver.
class PendingFactor {
public:
  enum Kind { fine, coarse }; ///< Says whether the linear solver is for the fine or the coarse time steps.
  /// Describes time steps of length `step`, with `solves` linear solves per slice. If `iteration` holds settings, the
  /// solver will be iterative. `system` and `iteration` must outlive this object.
  PendingFactor(Kind kind, const LinearSystem& system, const Scheme& scheme, double step, double solves,
                const std::optional<IterativeSettings>& iteration)
      : kind_(kind), system_(system), scheme_(scheme), step_(step), solves_(solves), iteration_(iteration) {}

  /// Returns the set-up task that computes the Cholesky factor and shares it. The task leaves no factor if the solver
  /// is iterative, or if the matrix is not symmetric positive definite. Only the rank that computes it orders the
  /// unknowns.
  [[nodiscard]] SetupTask task(const MemoryCheck& approve = {}) {
    return {[this, approve] {
              if (Cholesky* cholesky = iteration_ ? nullptr : system_.cholesky()) {
                if (approve) {
                  approve(sizeof(double) * cholesky->stored_values());
                }
                announce_stage(kind_ == fine ? "factorizing for the fine solver" : "factorizing for the coarse solver",
                               system_.load.size());
                const ImplicitStep step = linear_step(system_, scheme_, step_);
                panels_ = cholesky->factorize(step.a) ? pack(*cholesky, step) : nullptr;
              }
            },
            [this](const Transfer& transfer) { share(transfer, panels_); }};
  }
  /// Returns the linear solver, once the task has run: conjugate gradients if they were asked for, or else the
  /// Cholesky factor if there is one, or else a new LU factorization.
  [[nodiscard]] std::shared_ptr<StepFactor> factor(const MemoryCheck& approve) const {
    if (iteration_) {
      announce_stage(kind_ == fine ? "preparing the fine solver" : "building multigrid for the coarse solver",
                     system_.load.size());
      return iteration_->step(system_, scheme_, step_, solves_, kind_ == coarse);
    }
    if (panels_) {
      return panels_;
    }
    return std::make_shared<LuFactor>(linear_step(system_, scheme_, step_), approve);
  }

private:
  Kind kind_;
  const LinearSystem& system_;
  Scheme scheme_;
  double step_;   ///< The length of one time step.
  double solves_; ///< The number of linear solves in each slice.
  const std::optional<IterativeSettings>& iteration_;
  std::shared_ptr<PanelFactor> panels_; ///< The packed Cholesky factor. Null unless the task has made one.
};

/// Builds one of the cheaper solvers, in the same two phases as its factor.
class PendingCoarse {
public:
  /// `discretisation` is the one for this solver alone. The results of a ladder's rungs are extrapolated, so each of
  /// their linear solves is as accurate as one of the fine solver's.
  PendingCoarse(const LinearSystem& system, const Discretisation& discretisation,
                const std::optional<IterativeSettings>& iteration)
      : system_(system), steps_(discretisation),
        factor_(PendingFactor::coarse, system, steps_.leg().scheme, steps_.step(discretisation.slice_length),
                (discretisation.kind == CoarseKind::ladder ? discretisation.fine : discretisation.coarse).solves(),
                iteration) {}

  [[nodiscard]] SetupTask task(const MemoryCheck& approve = {}) { return factor_.task(approve); }
  /// Returns the solver, once the task has run.
  [[nodiscard]] LinearProblem::Coarse solver(const MemoryCheck& approve) const {
    const auto stepper =
        std::make_shared<LinearStepper>(factor_.factor(approve), steps_.leg(), system_.forcing.signals);
    stepper->reserve(1);
    return [own = std::make_shared<CoarseSteps>(steps_), stepper](Vector& state, const Slice& slice) {
      own->advance(state, slice, [&](Vector& values, const Slice& leg) { stepper->advance_alone(values, leg); });
    };
  }

private:
  const LinearSystem& system_;
  CoarseSteps steps_;
  PendingFactor factor_;
};

} // namespace

LinearProblem::LinearProblem(const LinearSystem& system, const Discretisation& discretisation,
                             std::vector<Probe> probes, const MemoryCheck& approve, const SetupRunner& runner,
                             std::optional<IterativeSettings> iteration)
    : DiscretisedProblem(discretisation), iteration_(std::move(iteration)) {
  PendingFactor fine(PendingFactor::fine, system, discretisation.fine.scheme,
                     discretisation.fine.step(discretisation.slice_length), discretisation.fine.solves(), iteration_);
  std::vector tasks{fine.task(approve)};
  std::map<CoarseSolve, PendingCoarse> cheaper;
  for (const std::size_t steps : discretisation.coarse_step_counts()) {
    const CoarseSolve solve{1, steps};
    PendingCoarse& pending =
        cheaper.try_emplace(solve, system, discretisation.for_solve(solve), iteration_).first->second;
    tasks.push_back(pending.task(approve));
  }
  runner(tasks);

  // The cheaper solvers come first, since building their multigrid takes more memory than it keeps.
  for (const auto& [solve, pending] : cheaper) {
    coarse_[solve] = pending.solver(approve);
  }
  fine_.emplace(fine.factor(approve), discretisation.fine, system.forcing.signals, std::move(probes));
  fine_->reserve(1);
}

void LinearProblem::fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                                     std::span<FineOutput* const> outputs) {
  fine_->advance(states, slices, poll, outputs);
  for (FineOutput* output : outputs) {
    if (iteration_ && !output->samples.empty()) { // Each rank of the space has sampled only its own unknowns.
      iteration_->space->add_up(output->samples);
    }
  }
}

void LinearProblem::prepare(const CoarseSolve& solve, const LinearSystem& system, const MemoryCheck& approve) {
  PendingCoarse pending(system, discretisation().for_solve(solve), iteration_);
  pending.task().compute();
  coarse_[solve] = pending.solver(approve);
}

void LinearProblem::advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) {
  if (kept_system_ && !coarse_.contains(solve)) {
    prepare(solve, *kept_system_);
  }
  coarse_.at(solve)(state, interval);
}

} // namespace parareal
