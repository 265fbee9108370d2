// The range of a heat problem's data, which its solution must keep to.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Of the initial, Dirichlet and ambient values. The true solution leaves it only where a source or flux drives it.
struct DataRange {
  double least = 0;
  double most = 0;
  bool cooled = false;
  bool heated = false;
  double slack = 0.01; ///< the share of the range by which a computed solution may leave it
};

/// Evaluates each formula everywhere at the first time, and in one place at all others. So it throws DataError,
/// before the run, for most values that are not allowed and for tables that end too early. It adds
/// warnings of loads that the steps between these times would miss.
[[nodiscard]] DataRange survey(const HeatEquation& equation, const Vector& initial, std::span<const double> times,
                               std::vector<std::string>& warnings);

/// Warns of a solution that leaves the range by more than its slack, and by more than its own `error`.
/// `damping` says whether the time scheme damps stiff modes.
[[nodiscard]] std::vector<std::string> range_warnings(const DataRange& range, const Extent& solution, double error,
                                                      bool damping);

} // namespace parareal
