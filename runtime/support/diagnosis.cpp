#include "runtime/support/diagnosis.hpp"

#include "runtime/support/text.hpp"

#include <algorithm>
#include <iomanip>

namespace parareal {

std::string diagnose(std::span<const double> updates, std::span<const double> undelayed, double tolerance) {
  constexpr double growth = 3;
  constexpr std::size_t stall_length = 5;
  constexpr double stall_decay = 0.2; // Over `stall_length` iterations. A healthy run gains as much in one or two.
  constexpr double rounding = 1e-11;
  if (updates.size() < 2 || updates[0] < tolerance) {
    return {};
  }
  if (const double largest = std::ranges::max(updates); largest > growth * updates[0]) {
    return concat(std::setprecision(2), "the updates grew from ", updates[0], " to ", largest,
                  ". Likely cause: the coarse solver is unstable or too far from the fine one, as on oscillatory "
                  "or chaotic problems. Use shorter slices, more coarse steps or a window");
  }
  for (std::size_t k = stall_length; k < undelayed.size(); ++k) {
    if (undelayed[k] > tolerance && undelayed[k] > stall_decay * undelayed[k - stall_length]) {
      return concat(std::setprecision(2), "the updates stalled near ", undelayed[k], " at iteration ", k + 1,
                    ". Likely cause: ",
                    undelayed[k] < rounding * updates[0]
                        ? "the tolerance is below the rounding error. Raise it"
                        : "the coarse solver misses modes that the fine one keeps, such as stiff modes under the "
                          "trapezoidal rule, or oscillations. Use a damping fine scheme, more coarse steps or "
                          "shorter slices");
    }
  }
  return {};
}

} // namespace parareal
