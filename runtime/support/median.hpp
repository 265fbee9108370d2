// The median of a list of numbers.
#pragma once

#include <algorithm>
#include <vector>

namespace parareal {

/// The middle value, or the mean of the two middle values. The list must not be empty.
[[nodiscard]] inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

} // namespace parareal
