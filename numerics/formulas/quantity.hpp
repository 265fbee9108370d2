#pragma once

#include <string>

namespace parareal {

/// A value as the user gave it: a number, or the text of a formula.
struct Quantity {
  Quantity(double value = 0) : number(value) {}
  explicit Quantity(std::string text) : formula(std::move(text)) {}
  bool operator==(const Quantity&) const = default;

  double number = 0;
  std::string formula;
};

/// NAME=FILE[:COLUMN]
struct TableSpec {
  std::string name;
  std::string source;
};

} // namespace parareal
