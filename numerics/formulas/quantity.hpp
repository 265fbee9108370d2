// Numbers, formulas and tables as the user's options give them, before anything is parsed or read.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace parareal {

/// A value as the user gave it: a number, or the text of a formula that is not parsed yet.
struct Quantity {
  /// Makes a quantity that is a plain number.
  Quantity(double value = 0) : number(value) {}
  /// Makes a quantity from the text of a formula, which is not checked here.
  explicit Quantity(std::string text) : formula(std::move(text)) {}
  bool operator==(const Quantity&) const = default;

  double number = 0;   ///< The value, which is used only if `formula` is empty.
  std::string formula; ///< The text of the formula, or empty for a plain number.
};

/// A data table that formulas may call as a function, as the option `--table NAME=FILE[:COLUMN]` declares it.
struct TableSpec {
  std::string name;                             ///< The name by which formulas call the table.
  std::string source;                           ///< Where the data is, written as FILE or FILE:COLUMN.
  std::optional<std::string> time_format{};     ///< How the file writes its times, if `--time-format` says so.
  std::optional<std::vector<double>> missing{}; ///< The numbers that mean "no value", if `--missing` lists them.
};

} // namespace parareal
