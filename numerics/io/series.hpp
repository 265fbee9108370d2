// A function of one variable that interpolates a column of a user's table.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace parareal {

/// One column of a table as a piecewise linear function of the table's argument, which is usually time.
struct Series {
  /// The argument at each point. They never decrease, and two equal ones make a jump.
  std::vector<double> arguments;
  std::vector<double> values; ///< The function's value at each of the `arguments`.
  /// Whether the file's rows have dates or times of day. The arguments are then seconds since the first row.
  bool stamped = false;
  double step = 0; ///< The median spacing of the rows, in the unit of the arguments.
  /// The heading of the column of arguments, which may name their unit. It is empty if there is none, or if the rows
  /// have time stamps.
  std::string heading;
  std::vector<std::string> warnings; ///< The warnings for the user that arose while the file was read.
  /// What the user should know about how a weather file was read. It is empty for other tables.
  std::string note{};

  /// Appends a point, whose argument must not be less than the last one.
  void add(double argument, double value) {
    arguments.push_back(argument);
    values.push_back(value);
  }
  /// Returns the value at `argument`, interpolated linearly between the rows and held constant beyond them. Exactly at
  /// a jump, it returns the earlier value.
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
