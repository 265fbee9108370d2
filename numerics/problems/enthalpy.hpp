#pragma once

#include "numerics/formulas/formula.hpp"

#include <cmath>

namespace parareal {

/// A material's value where its formula gives none that is positive, so that an iteration can pass through.
[[nodiscard]] double stand_in(double value, double usual);

/// The integral of a capacity that depends on u alone. It is tabulated finely, as far as it is asked, so that no
/// step can jump over a peak of latent heat.
class Enthalpy {
public:
  /// The integral starts at `centre`, where the capacity must be positive.
  Enthalpy(Formula capacity, double centre);

  struct Value {
    double heat = 0;
    double capacity = 0;
  };
  [[nodiscard]] Value at(double u);
  /// The first value on the way from the centre to `u` whose capacity is not allowed. Ask `at` first.
  [[nodiscard]] std::optional<double> fault_towards(double u) const;

private:
  struct Side {
    double direction;
    std::vector<Value> knots{};
    double first_fault = HUGE_VAL; ///< its distance from the centre
  };
  [[nodiscard]] double distance_of(std::size_t knot) const;
  void extend(Side& side, std::size_t knots);

  Formula capacity_;
  double centre_;
  double usual_;
  double floor_; ///< the knots are the short binary numbers from here up, less this
  std::array<Side, 2> sides_{{{1}, {-1}}};
};

} // namespace parareal
