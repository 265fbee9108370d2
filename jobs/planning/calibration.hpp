// A machine's measured costs and network, and how a plan takes its costs from them. docs/reference/records.md has the
// file format.
#pragma once

#include "jobs/planning/measurements.hpp"
#include "jobs/planning/work.hpp"

#include <span>

namespace parareal {

/// What `parareal calibrate` found on a machine, in a form that `simulate` can take anywhere.
struct Calibration : Measurements {
  std::vector<std::string> warnings{};
  Plan measured_run{};                  ///< The draft plan of the run whose solvers were timed.
  std::string platform_xml{};           ///< A SimGrid platform with the measured network.
  std::optional<std::string> command{}; ///< The command line that made the calibration.

  /// The costs for each number of space ranks that was measured.
  [[nodiscard]] std::span<const MeasuredCost> all_costs() const {
    return space_costs.empty() ? std::span(&cost, 1) : std::span(space_costs);
  }
};

/// Gives a draft without costs the measured ones, scaled to its numbers of solves, with the measured noise and sparse
/// solver. Throws InputError unless they were measured with the draft's space ranks, and its solver if it names one.
void apply_calibration(const Calibration& calibration, PricedPlan& draft);

/// Returns warnings about using this calibration for the plan. Throws InputError if it was measured on another problem,
/// unless the user gave `own_costs`, so that only its network is used.
[[nodiscard]] std::vector<std::string> check_calibration(const Calibration& calibration, const Plan& plan,
                                                         const Equations& equations, bool own_costs);

} // namespace parareal
