// Forecasts a run's iterations and time before anything is factorized, from the problem's spectrum and the cost model.
// A forecast is rough, and is the same on every machine. docs/reference/coarse-solvers.md gives its assumptions.
#pragma once

#include "jobs/planning/tuning.hpp"
#include "jobs/planning/work.hpp"
#include "model/chain.hpp"

namespace parareal {

/// The link between neighbouring ranks. A real run assumes the defaults.
struct Network {
  double latency = tuning::latency;     ///< In seconds.
  double bandwidth = tuning::bandwidth; ///< In bytes per second.
};

/// What the model expects of one run.
struct Forecast {
  std::size_t iterations = 0;
  double seconds = 0;
  std::size_t middle_rounds = 0; ///< How often a ladder's middle rung runs in a window, or 0 if there is none.
};

/// Gives the cost model's `chain` the costs of a ladder whose fine and coarse solvers take these steps, and whose
/// middle rung runs in so many rounds. The chain must already have its plan's costs.
void add_ladder(model::Chain& chain, std::size_t fine_steps, std::size_t coarse_steps, std::size_t middle_rounds);

/// Forecasts runs of one problem that differ only in the coarse solver, the acceleration, the schedule and the sparse
/// solver.
class Forecaster {
public:
  /// `plan` gives all that those runs share. The equations must outlive the forecaster.
  Forecaster(const Equations& equations, const Plan& plan, const Network& network);

  /// Forecasts this run. A reduced coarse solver is taken to have a basis of this many `modes` that reproduces the fine
  /// solver.
  [[nodiscard]] Forecast forecast(PricedPlan run, std::size_t modes) const;
  /// A guess at the size of a reduced coarse solver's basis, or 0 where such a solver does not apply.
  [[nodiscard]] std::size_t likely_modes() const { return likely_modes_; }
  /// Whether every mode decays without oscillating.
  [[nodiscard]] bool diffusive() const;

private:
  /// The factor by which a cheaper solver multiplies a mode over one slice, if the exact factor is exp(−z).
  using Factor = std::function<std::complex<double>(std::complex<double> z)>;

  /// The iterations that plain Parareal would take on the plan's window, with this coarse solver.
  [[nodiscard]] std::size_t iterations_with(const Plan& plan, const Factor& coarse) const;
  /// Forecasts the iterations and the rounds of the middle rung, but not the seconds.
  [[nodiscard]] Forecast rounds_of(const Plan& plan) const;
  /// Gives a run without costs those that follow from the bytes which its solves read.
  void assume_costs(PricedPlan& run) const;

  const Equations& equations_;
  Network network_;
  Dynamics dynamics_;
  std::vector<std::complex<double>> spectrum_; ///< The rates of typical modes, times the length of a slice.
  double relative_tolerance_;                  ///< The tolerance, as a share of how much the solution changes.
  std::size_t likely_modes_ = 0;
};

} // namespace parareal
