#include "jobs/results/solution_warnings.hpp"

#include "jobs/request/option_table.hpp"
#include "runtime/support/text.hpp"
#include "runtime/support/tolerance.hpp"

#include <iomanip>

namespace parareal {

std::vector<std::string> solution_warnings(const Equations& equations, const Plan& plan, const Extent& extent,
                                           double tolerance) {
  const double error = plan.parallel() ? 10 * tolerance : 0;
  if (const double growth = extent.size / equations.reach;
      growth > 100 && plan.parallel() && ToleranceRule(plan.options).fixed()) {
    return {concat(std::setprecision(2), "the system amplifies its solution about ", growth,
                   " times, and early errors with it, so the result may be that far above --tolerance; "
                   "give --relative-tolerance instead")};
  }
  // The iterative solver's own accuracy follows the tolerance, so a loose one matters to sequential stepping too.
  if (equations.traits.constant_matrices && plan.iterative() && !plan.parallel() && tolerance > 1e-3 * extent.change) {
    std::vector<std::string> warnings = ToleranceRule(plan.options).warnings(extent);
    std::ranges::transform(warnings, warnings.begin(), with_flag_names);
    if (!warnings.empty()) {
      return warnings;
    }
  }
  return equations.range ? range_warnings(*equations.range, extent, error, plan.fine.scheme.damps_stiff_modes())
                         : std::vector<std::string>{};
}

} // namespace parareal
