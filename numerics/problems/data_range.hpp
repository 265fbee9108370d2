// Checks a computed temperature against the maximum principle: it should stay within the range of the problem's data.
#pragma once

#include "numerics/problems/heat_equation.hpp"
#include "parareal/report.hpp"

#include <cmath>

namespace parareal {

/// The range of a heat problem's initial, Dirichlet and ambient temperatures. The true solution leaves it only where a
/// source or a flux drives it out, so a computed one that does so otherwise is inaccurate.
struct DataRange {
  double least = 0;    ///< The lowest temperature in the data; −∞ if no bound is known.
  double most = 0;     ///< The highest temperature in the data; +∞ if no bound is known.
  bool cooled = false; ///< Whether a source or flux may be negative, so that the solution may fall below the range.
  bool heated = false; ///< Whether a source or flux may be positive, so that the solution may rise above the range.
  double slack = 0.01; ///< The fraction of the range's width by which a computed solution may leave it unremarked.
  double absolute_zero = -HUGE_VAL; ///< In the unit of the temperatures, if the user has named that.
};

/// Finds the range of a heat problem's temperature data, and tries out its formulas before the run. It evaluates each
/// formula everywhere at the first of `times`, and in one place at all the others. It therefore throws DataError for
/// most values that are not allowed, and for tables that end too early. It appends to `warnings` if steps between these
/// times would miss changes of a load. `initial` holds the unknowns at the start.
[[nodiscard]] DataRange survey(const HeatEquation& equation, const Vector& initial, std::span<const double> times,
                               std::vector<std::string>& warnings);

/// Returns a warning if the computed `solution` leaves the range of the problem's data by more than the range's slack,
/// and by more than `error`, the solution's own uncertainty. Otherwise the list is empty. `damping` says whether the
/// time scheme damps stiff modes, which decides the remedy that the warning suggests.
[[nodiscard]] std::vector<std::string> range_warnings(const DataRange& range, const Extent& solution, double error,
                                                      bool damping);

} // namespace parareal
