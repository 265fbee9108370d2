// The fine and coarse solvers for heat equations that are nonlinear, or otherwise unfit for the fast linear solvers.
#pragma once

#include "numerics/problems/heat_balance.hpp"
#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/schemes/discretised_problem.hpp"
#include "numerics/schemes/nonlinear_solver.hpp"

#include <map>

namespace parareal {

/// The Parareal problem for any heat equation, linear or not. It solves one slice at a time, with a nonlinear iteration
/// in each stage of each time step.
///
/// A fine step that fails, or meets a value that is not allowed, is reported through `FineOutput::fail`. It therefore
/// ends the run only once the slice's input has converged. A coarse solve that fails just stops where it is.
class GeneralHeat final : public DiscretisedProblem {
public:
  /// Prepares both solvers for a run that begins with the unknowns `initial` at the time `start`. The fine solver
  /// samples the `probes`, and `approve`, if given, may refuse its factorization by throwing. With a `space`, linear
  /// systems are solved iteratively, and the equation may cover only this rank's part of the mesh. `initial` then also
  /// holds the ghosts: the unknowns of other ranks that this one uses.
  GeneralHeat(std::shared_ptr<const HeatEquation> equation, const Vector& initial, double start,
              const Discretisation& discretisation, std::vector<Probe> probes = {}, const MemoryCheck& approve = {},
              const std::shared_ptr<Space>& space = nullptr);

  /// Advances the one given state over its slice with the fine steps. It drops the samples, and throws if a step fails.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  /// Advances the one given state over its slice with the fine steps, and puts the probes' samples and any failure into
  /// its output. It returns early if `poll` says so.
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  /// Each kind of `solve` has a nonlinear solver of its own, which is made on first use.
  void advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) override;

private:
  /// The time steps and the nonlinear solver of the fine solver, or of one of the cheaper solvers.
  struct Propagator {
    Stepping stepping{}; ///< The time scheme, and the number of steps per slice or per leg of a coarse solve.
    /// The coefficients of the time scheme's implicit stages.
    std::vector<Stage> stages = stepping.scheme.implicit_stages();
    std::optional<NonlinearSolver> solver{}; ///< Solves each stage, and keeps its approximate Jacobian between steps.
  };
  /// One of the cheaper solvers.
  struct CoarsePropagator {
    explicit CoarsePropagator(CoarseSteps legs) : steps(std::move(legs)), propagator{steps.leg()} {}

    CoarseSteps steps;     ///< Divides a solve into legs, and combines their results.
    Propagator propagator; ///< Crosses each leg.
  };
  /// The progress of one fine or coarse solve, which is carried from each time step to the next.
  struct SolveProgress {
    Vector field; ///< The current temperature at every vertex of the mesh.
    /// The temperature's rate of change over the last step, which gives the next step's first guess. It is empty at the
    /// start and after a failed step.
    Vector rate{};
    std::optional<FineError> fault{}; ///< The first error that the solve has met, if any.
    std::size_t failures = 0; ///< Counts the steps that failed and were halved, to limit the work on a hopeless slice.
  };

  /// Returns the temperature at every vertex: the unknowns in `state`, the ghosts fetched from other ranks, and the
  /// Dirichlet values for `time`. All ranks that share the state must call it together.
  [[nodiscard]] Vector field_of(const Vector& state, double time) const;
  /// Copies this rank's own unknowns from `field`, which has a value for every vertex, into `state`.
  void store(const Vector& field, Vector& state) const;
  /// Returns the error in temperature that the nonlinear solver may leave in a step between the fields `from` and `to`.
  /// It is far below any tolerance of Parareal's, which would otherwise stall on the noise, but above rounding error.
  [[nodiscard]] double tolerance_between(const Vector& from, const Vector& to) const;
  /// Returns one of the cheaper solvers, and makes it on first use.
  CoarsePropagator& coarse_for(const CoarseSolve& solve);
  /// Tries to advance `march` by one time step from `begin` to `end`. If a stage does not converge, it returns false
  /// and leaves `march` unchanged. A formula's value that is not allowed is noted in `march.fault`, but the step
  /// succeeds.
  bool try_step(Propagator& propagator, SolveProgress& march, double begin, double end);
  /// Advances `march` from the time `begin` to `end`, and replaces a step that fails by two half steps, recursively.
  /// `halvings` is the depth of that recursion. If halving does not help, it sets `march.fault` and returns false.
  bool take_step(Propagator& propagator, SolveProgress& march, double begin, double end, int halvings = 0);

  std::shared_ptr<Space> space_; ///< The ranks that share the state. It is never null.
  std::vector<Probe> probes_;    ///< The values that the fine solver samples between its steps.
  std::shared_ptr<const HeatEquation> equation_;
  HeatBalance balance_; ///< Evaluates the residual of each stage, and its approximate derivative.
  double start_size_;   ///< The largest absolute temperature on this rank at the start of the run.
  Propagator fine_;     ///< The fine solver's time steps and nonlinear solver.
  /// A matrix with the Jacobian's sparsity pattern, for setting up factorizations. Empty if the solves are iterative.
  SparseMatrix pattern_;
  std::map<CoarseSolve, CoarsePropagator> coarse_;
};

} // namespace parareal
