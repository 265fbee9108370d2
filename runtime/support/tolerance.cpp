#include "runtime/support/tolerance.hpp"

#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

namespace parareal {
namespace {

/// The default tolerance, which holds for a solution whose size is from `smallest_usual_size` to `largest_usual_size`.
constexpr double usual = 1e-6;
constexpr double smallest_usual_size = 0.1;
constexpr double largest_usual_size = 1000;
/// For a solution of any other size, the tolerance is this share of its change. The default tolerance is about this
/// share of a usual solution's change.
constexpr double share_of_change = 1e-7;
/// A change counts as at least this share of the size, which keeps the tolerance well above the rounding error.
constexpr double least_change = 1e-4;
/// Where the fine solver's own error sets the tolerance, that is still at least this share of the solution's size.
constexpr double near_rounding = 1e-12;

/// Whether the default tolerance suits a solution of this size.
bool is_usual(double size) { return size >= smallest_usual_size && size <= largest_usual_size; }

/// The tolerance if the user gave none. Outside the usual sizes it is a share of the solution's change. To avoid a
/// jump, it first leaves the default value with the square of the size, until it meets that share.
double automatic_tolerance(double size, double change) {
  if (is_usual(size)) {
    return usual;
  }
  const double scaled = share_of_change * std::clamp(change, least_change * size, size);
  return size < smallest_usual_size ? std::max(scaled, usual * std::pow(size / smallest_usual_size, 2))
                                    : std::clamp(scaled, usual, usual * std::pow(size / largest_usual_size, 2));
}

} // namespace

ToleranceRule::ToleranceRule(const Options& options)
    : absolute_(options.tolerance_given || options.tolerance != usual ? options.tolerance : 0),
      relative_(options.error_share > 0 && absolute_ == 0 ? std::max(options.relative_tolerance, near_rounding)
                                                          : options.relative_tolerance) {}

ToleranceRule ToleranceRule::for_components() { return ToleranceRule(Options{.tolerance = 1}); }

bool ToleranceRule::needs_change(double size) const { return automatic() && !is_usual(size); }

double ToleranceRule::at(double size, double change) const {
  return std::max({automatic() ? automatic_tolerance(size, change) : absolute_, relative_ * size,
                   std::numeric_limits<double>::denorm_min()});
}

std::vector<std::string> ToleranceRule::warnings(const Extent& extent) const {
  constexpr double far_below = 0.0099;
  constexpr double rounding = 10 * std::numeric_limits<double>::epsilon();
  constexpr double at_rest = 1e-10; // a steady state changes by its solver's rounding
  const double tolerance = at(extent.size, extent.change);
  const char* option = relative_ * extent.size > absolute_ ? "Options::relative_tolerance" : "Options::tolerance";
  const auto too_loose = [&](const char* what, double measure) {
    return concat(std::setprecision(2), "the tolerance ", tolerance, " is not far below the solution's ", what, ", ",
                  measure, ", so the result may be wrong; ", automatic() ? "give a smaller " : "lower ", option,
                  automatic() ? "" : ", or leave it out");
  };
  if (extent.size == 0) {
    return {};
  }
  if (tolerance > far_below * extent.size) {
    return {too_loose("size", extent.size)};
  }
  if (tolerance > far_below * extent.change && extent.change > at_rest * extent.size) {
    return {too_loose("whole change", extent.change)};
  }
  if (tolerance < rounding * extent.size) {
    return {concat(std::setprecision(2), "the tolerance ", tolerance,
                   " is below the rounding error of a solution of size ", extent.size,
                   ", so the run may take an iteration for each slice; raise ", option, ", or leave it out")};
  }
  return {};
}

} // namespace parareal
