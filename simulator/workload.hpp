#pragma once

#include "reduction.hpp"

namespace parareal {

/// A built-in problem made ready for simulation, once for any number of runs with its slice length and tolerance.
class Workload {
public:
  /// `largest` has the most slices, and the most slices per rank, of those runs.
  Workload(const JobSpec& largest, bool reduce);

  [[nodiscard]] const Setup& setup() const { return setup_; }
  /// Null where full numerics run.
  [[nodiscard]] const Reduction* reduction() const { return reduction_.get(); }
  /// The job's own, or else measured on this machine.
  [[nodiscard]] const Costs& costs() const { return costs_; }
  void set_costs(Costs costs) { costs_ = std::move(costs); }
  [[nodiscard]] double setup_seconds() const { return setup_seconds_; }

private:
  Setup setup_;
  std::unique_ptr<Reduction> reduction_;
  Costs costs_;
  double setup_seconds_ = 0;
};

} // namespace parareal
