#pragma once

#include "numerics/formulas/formula.hpp"

#include <cmath>

namespace parareal {

/// A material's value where its formula gives none that is positive, so that an iteration can pass through.
[[nodiscard]] double stand_in(double value, double usual);

/// A material that depends on u alone, and its integral. It is tabulated as far as it is asked: on a fine grid, at
/// the formula's landmarks, and by bisection wherever it bends or jumps. So a peak of latent heat counts in full.
class MaterialTable {
public:
  /// The integral starts at `centre`, where the material must be positive.
  MaterialTable(Formula material, double centre);

  struct Value {
    double integral = 0;
    double value = 0;
  };
  [[nodiscard]] Value at(double u);
  /// Over the values within `reach` of `u`.
  [[nodiscard]] double mean_around(double u, double reach);
  /// How far the integral at `u` may be off by rounding.
  [[nodiscard]] double rounding_at(double u);
  /// The first value on the way from the centre to `u` where the material is not allowed. Ask `at` first.
  [[nodiscard]] std::optional<double> fault_towards(double u) const;

private:
  struct Knot {
    double distance = 0; ///< from the centre
    double value = 0;
    double integral = 0;
    double slope = 0; ///< towards the next
  };
  struct Side {
    double direction;
    std::vector<double> landmarks{}; ///< as distances, in order
    std::vector<Knot> knots{};
    std::vector<std::size_t> grid{}; ///< the knot at each point of the grid
    double first_fault = HUGE_VAL;
  };
  [[nodiscard]] Knot knot_at(Side& side, double distance) const;
  void add_up_to(Side& side, const Knot& end, std::size_t most_knots) const;
  void extend(Side& side) const;

  Formula material_;
  double centre_;
  double usual_;
  double floor_; ///< the grid is the short binary numbers from here up, less this
  std::array<Side, 2> sides_{{{1}, {-1}}};
};

} // namespace parareal
