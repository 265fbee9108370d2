// Signs that a heat problem is not what its user meant.
#pragma once

#include "numerics/problems/heat.hpp"
#include "parareal/report.hpp"

namespace parareal {

/// Warns of each entry that has no effect, and of regions that keep the default diffusivity while others are given one.
[[nodiscard]] std::vector<std::string> condition_warnings(const Mesh& mesh, const HeatData& data,
                                                          const Constraints& constraints);

/// Of the initial, Dirichlet and ambient values. The true solution leaves it only where a source or flux drives it.
struct DataRange {
  double least = 0;
  double most = 0;
  bool cooled = false;
  bool heated = false;
  double slack = 0.01; ///< the share of the range by which a computed solution may leave it
};
[[nodiscard]] DataRange range_of(const HeatData& data, const Constraints& constraints, const Vector& initial);

/// Warns of a solution that leaves the range by more than its slack, and by more than its own `error`.
/// `damping` says whether the time scheme damps stiff modes.
[[nodiscard]] std::vector<std::string> range_warnings(const DataRange& range, const Extent& solution, double error,
                                                      bool damping);

} // namespace parareal
