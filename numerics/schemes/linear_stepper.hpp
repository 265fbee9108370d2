// Time stepping for linear systems, for one state or for a batch of states at once.
#pragma once

#include "numerics/schemes/linear_system.hpp"
#include "numerics/schemes/probe.hpp"

namespace parareal {

/// Builds the equation A u⁺ = B u + c + D w that a LinearStepper solves in time steps of length `step`, so that the
/// caller can factorize it. For a scheme with one implicit stage it is the whole step. Otherwise it is one stage, whose
/// matrices all stages share.
[[nodiscard]] ImplicitStep linear_step(const LinearSystem& system, const Scheme& scheme, double step);

/// Advances states of a linear system across their time slices with an implicit Runge-Kutta scheme. It works on
/// batches: as many states side by side as its linear solver accepts.
class LinearStepper {
public:
  /// `factor` must solve the equation that `linear_step` builds for the scheme and step length of `stepping`. `signals`
  /// are the system's functions of time (`Forcing::signals`), and `probes` are the values to sample between steps.
  explicit LinearStepper(std::shared_ptr<StepFactor> factor, const Stepping& stepping = {},
                         std::vector<Formula> signals = {}, std::vector<Probe> probes = {});
  /// Makes a copy that shares the linear solver but has scratch space of its own, so that one of the two may run while
  /// the other is in the middle of a solve.
  LinearStepper(const LinearStepper& other);

  /// Advances each state over its slice, in place. It calls `poll` between steps, and returns at once, with states
  /// unfinished, if that returns false. If `outputs` is given, each gets the probes' samples of its state.
  void advance(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
               std::span<FineOutput* const> outputs = {});
  /// Advances a single state, without polling or sampling. The slice matters only if there are loads that vary in time.
  void advance_alone(Vector& state, const Slice& slice = {});
  /// Allocates the scratch space for up to `states` states now, so that `advance` need not.
  void reserve(std::size_t states);
  /// Returns whether several states are advanced faster together than one after another.
  [[nodiscard]] bool batches() const { return factor_->widest() > 1; }

private:
  /// Starts a batch: copies the states into it side by side, in the linear solver's order of unknowns.
  void load(std::span<Vector* const> states);
  /// Copies the batch's current values back into the states, in their original order of unknowns.
  void store(std::span<Vector* const> states) const;
  /// Appends the current value of every probe to the output of each state in the batch.
  void sample(std::span<FineOutput* const> outputs) const;
  /// Writes into the batch the weights w of the load columns D, for one stage of one step (both counted from 0). It
  /// evaluates the signals at each state's own time, so it must be called for all steps and stages in order.
  void set_weights(std::span<const Slice> slices, std::size_t step, std::size_t stage);
  /// Advances the batch by the time step with the index `step`, for a scheme with several implicit stages.
  void take_stages(std::span<const Slice> slices, std::size_t step);

  std::shared_ptr<StepFactor> factor_; ///< The linear solver that carries out one step or stage.
  Stepping stepping_;                  ///< The time scheme and the number of steps per slice.
  std::vector<Stage> stages_;          ///< The coefficients of the scheme's implicit stages.
  std::vector<Formula> signals_;       ///< The functions of time that multiply the varying loads.
  std::vector<Probe> probes_;          ///< The probes, with the system's own numbering of the unknowns.
  std::vector<Probe> probed_rows_;     ///< The probes, with each unknown replaced by its row in a batch.

  std::size_t reserved_width_ = 0; ///< The number of states side by side for which scratch space is allocated.
  Pages<double> u_;                ///< The memory of `Batch::u`: the states, followed by the weights of the loads.
  Pages<double> y_;                ///< The memory of `Batch::y`, the linear solver's work array.
  /// The batch's states at the step's start and after its earlier stages. Empty if the scheme has one implicit stage.
  Pages<double> earlier_;
  Batch batch_; ///< The view of `u_` and `y_` for the states that are being advanced.
  /// For each state in the batch and each signal, the signal's values at the current step's start and at its stages.
  Vector signal_values_;
};

} // namespace parareal
