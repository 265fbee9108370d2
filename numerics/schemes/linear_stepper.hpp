#pragma once

#include "numerics/schemes/linear_system.hpp"
#include "numerics/schemes/probe.hpp"

namespace parareal {

/// What a LinearStepper needs factorized: the whole step of a scheme with one solve, and otherwise one stage.
[[nodiscard]] ImplicitStep linear_step(const LinearSystem& system, const Scheme& scheme, double step);

/// Steps states of a linear system across their slices, as many side by side as its factor takes.
class LinearStepper {
public:
  /// The factor is that of `linear_step`, and the signals are the system's.
  explicit LinearStepper(std::shared_ptr<StepFactor> factor, const Stepping& stepping = {},
                         std::vector<Formula> signals = {}, std::vector<Probe> probes = {});
  /// The copy shares the factor and has scratch space of its own, so the two may interleave.
  LinearStepper(const LinearStepper& other);

  /// Advances the states in place. It polls between steps, and returns at once when told to. If there are `outputs`,
  /// each gets the probes' samples of its state.
  void advance(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
               std::span<FineOutput* const> outputs = {});
  void advance_alone(Vector& state, const Slice& slice = {});
  /// Allocates now what `advance` needs for up to this many states.
  void reserve(std::size_t states);
  [[nodiscard]] bool batches() const { return factor_->widest() > 1; }

private:
  void load(std::span<Vector* const> states);
  void store(std::span<Vector* const> states) const;
  void sample(std::span<FineOutput* const> outputs) const;
  void set_weights(std::span<const Slice> slices, std::size_t step, std::size_t stage);
  void take_stages(std::span<const Slice> slices, std::size_t step);

  std::shared_ptr<StepFactor> factor_;
  Stepping stepping_;
  std::vector<Stage> stages_;
  std::vector<Formula> signals_;
  std::vector<Probe> probes_;
  std::vector<Probe> probed_rows_; ///< the probes, in the factor's ordering

  std::size_t reserved_width_ = 0;
  Pages<double> u_;
  Pages<double> y_;
  Pages<double> earlier_; ///< the step's start and its stages, if it has several
  Batch batch_;
  Vector signal_values_; ///< by lane, by signal: at the step's start and at its stages
};

} // namespace parareal
