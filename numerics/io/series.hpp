#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace parareal {

/// One column of a table, as a function.
struct Series {
  std::vector<double> arguments; ///< never decreasing; two equal ones make a jump
  std::vector<double> values;
  bool stamped = false;
  double step = 0;     ///< the usual distance of two rows
  std::string heading; ///< of a plain first column
  std::vector<std::string> warnings;

  /// Linear between the rows, and constant beyond them. At a jump it has the earlier value.
  [[nodiscard]] double at(double argument) const {
    const auto next = static_cast<std::size_t>(std::ranges::lower_bound(arguments, argument) - arguments.begin());
    if (next == 0 || next == values.size()) {
      return next == 0 ? values.front() : values.back();
    }
    const double left = (arguments[next] - argument) / (arguments[next] - arguments[next - 1]);
    return values[next] + left * (values[next - 1] - values[next]);
  }
};

} // namespace parareal
