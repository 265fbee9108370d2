#include "runtime/support/component_tolerances.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace parareal {

void ComponentTolerances::validate(const Options& options, std::size_t size) {
  if (options.tolerances.size() != size) {
    throw InputError(concat("there are ", options.tolerances.size(), " tolerances by component, but the state has ",
                            size, " real numbers; give one for each"));
  }
  if (options.tolerance_given || options.tolerance != Options{}.tolerance) {
    throw InputError("tolerances by component take the place of Options::tolerance, so give only one of the two");
  }
  for (std::size_t i = 0; i < size; ++i) {
    const double tolerance = options.tolerances[i];
    if (!std::isfinite(tolerance) || tolerance < 0 || (tolerance == 0 && options.relative_tolerance == 0)) {
      throw InputError(concat("the tolerance of component ", i, " (counting from 0) must be positive and finite, not ",
                              tolerance, tolerance == 0 ? ", unless there is a relative tolerance" : ""));
    }
  }
}

void ComponentTolerances::allowed_between(std::span<const double> a, std::span<const double> b, Vector& allowed) const {
  allowed.resize(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    allowed[i] = std::max(absolute_[i] + relative_ * std::max(std::abs(a[i]), std::abs(b[i])),
                          std::numeric_limits<double>::min());
  }
}

double ComponentTolerances::distance(Problem& problem, std::span<const double> a, std::span<const double> b) {
  allowed_between(a, b, scaled_);
  for (std::size_t i = 0; i < a.size(); ++i) {
    scaled_[i] = (a[i] - b[i]) / scaled_[i];
  }
  return problem.distance(scaled_, zeros_);
}

double ComponentTolerances::magnitude(Problem& problem, std::span<const double> state) {
  return distance(problem, state, zeros_);
}

} // namespace parareal
