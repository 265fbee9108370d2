// The tables that a problem's formulas may call.
#pragma once

#include "numerics/formulas/quantity.hpp"
#include "numerics/io/series.hpp"

#include <cmath>
#include <mutex>

namespace parareal {

struct NamedTable {
  TableSpec spec;
  Series series;
  double least_asked = HUGE_VAL;
  double most_asked = -HUGE_VAL;
  bool used = false; ///< by some formula

  /// Throws DataError outside a table with time stamps.
  double operator()(double argument);
};

struct Tables {
  Tables() = default;
  /// Reads the files. Throws InputError.
  explicit Tables(const std::vector<TableSpec>& specs);

  /// Of the files, and of how the formulas have used the tables so far in a run with this time step.
  [[nodiscard]] std::vector<std::string> warnings(double step) const;

  std::vector<NamedTable> all;
  std::mutex mutex; ///< held while one of their formulas is evaluated
};

} // namespace parareal
