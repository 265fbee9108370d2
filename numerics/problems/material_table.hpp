// Tables of material properties that depend on the temperature, and of their integrals.
#pragma once

#include "numerics/formulas/formula.hpp"

#include <cmath>

namespace parareal {

/// Returns a positive substitute for a capacity or conductivity whose formula gave the invalid `value`, so that an
/// iteration can pass through. It is |value|, but at least a millionth of the typical value `usual`; or `usual` itself
/// if `value` is not finite.
[[nodiscard]] double stand_in(double value, double usual);

/// A piecewise linear table of a capacity or conductivity that depends on the temperature u alone, and of its integral
/// over u. It grows outwards from a centre temperature as far as it is asked. Its knots lie on a fine grid, at the
/// temperatures that the formula mentions, and by bisection wherever the formula bends or jumps. A narrow peak of
/// latent heat therefore counts in full.
class MaterialTable {
public:
  /// Starts a table of the formula `material`. Its integral is measured from the temperature `centre`, at which the
  /// material must be positive.
  MaterialTable(Formula material, double centre);

  /// A material property and its integral, at one temperature.
  struct Value {
    double integral = 0; ///< The integral of the property over the temperature, from the table's centre.
    double value = 0;    ///< The property itself: a capacity or a conductivity.
  };
  /// Returns the property and its integral at the temperature `u`, and extends the table that far if necessary. The
  /// integral is NaN if `u` is not finite or absurdly large.
  [[nodiscard]] Value at(double u);
  /// Returns the mean of the property over the temperatures from `u` − `reach` to `u` + `reach`.
  [[nodiscard]] double mean_around(double u, double reach);
  /// Returns an estimate of the rounding error in the table's integral at the temperature `u`.
  [[nodiscard]] double rounding_at(double u);
  /// Returns the first temperature on the way from the centre to `u` at which the formula's value is not allowed, or
  /// nothing if there is none. Call `at(u)` first, so that the table reaches that far.
  [[nodiscard]] std::optional<double> fault_towards(double u) const;

private:
  /// One point of the piecewise linear table of a material property.
  struct Knot {
    double distance = 0; ///< The absolute difference between the knot's temperature and the table's centre.
    double value = 0;    ///< The property at the knot, or a positive substitute if the formula's value is not allowed.
    double integral = 0; ///< The integral of the property over the distance from the centre to the knot.
    double slope = 0;    ///< The property's change per unit of distance, up to the next knot further out.
  };
  /// One half of the table: the temperatures above its centre, or those below.
  struct Side {
    double direction; ///< +1 for the temperatures above the centre, and −1 for those below.
    /// The distances from the centre, in rising order, just before and after each temperature at which the formula may
    /// jump or peak.
    std::vector<double> landmarks{};
    std::vector<Knot> knots{};       ///< The points tabulated so far, from the centre outwards.
    std::vector<std::size_t> grid{}; ///< For each point of the lookup grid, the index of its knot in `knots`.
    /// The least distance from the centre at which a value was found not to be allowed; infinite if there is none.
    double first_fault = HUGE_VAL;
  };
  /// Evaluates the formula at this distance from the centre, and returns a knot without integral or slope. A value that
  /// is not allowed is noted in `side`, and replaced by a positive substitute.
  [[nodiscard]] Knot knot_at(Side& side, double distance) const;
  /// Appends the knot `end` to one side of the table. Before it, it adds knots by bisection wherever a straight line
  /// fits the formula badly, as long as the side has fewer than `most_knots`.
  void add_up_to(Side& side, const Knot& end, std::size_t most_knots) const;
  /// Extends one side of the table outwards by one interval of the lookup grid.
  void extend(Side& side) const;

  Formula material_; ///< The capacity or conductivity, as a formula in the temperature.
  double centre_;    ///< The temperature from which the table grows, and at which its integral is zero.
  double usual_;     ///< The property's value at the centre, which scales the substitute for invalid values.
  /// A small power of two that sets the lookup grid's finest spacing. The grid's points are the distances d from the
  /// centre for which d + `floor_` is a double with only 11 bits after its leading one.
  double floor_;
  std::array<Side, 2> sides_{{{1}, {-1}}}; ///< The halves of the table above and below the centre, in this order.
};

} // namespace parareal
