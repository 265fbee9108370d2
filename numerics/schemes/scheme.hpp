// The implicit time schemes, as one table of Runge-Kutta tableaux, and their effect on a single decaying mode.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <string_view>
#include <vector>

namespace parareal {

/// The map u ↦ factor × u + offset. It describes what time steps do to the value of a scalar linear equation.
struct Affine {
  double factor = 1; ///< The multiplier of the start value.
  double offset = 0; ///< The end value that a start value of zero gives.
};

struct Stage;

/// A time scheme: a singly diagonally implicit Runge-Kutta method whose last stage is the result of the step. From the
/// state u, stage i is Uᵢ = u + δt Σⱼ a[i][j] U'ⱼ. The first stage may be explicit, with a[0][0] = 0. All others have
/// the same diagonal entry γ, so for a system M u' = −K u + f they share one matrix, M + γ δt K.
struct Scheme {
  static constexpr std::size_t most_stages = 6; ///< The largest number of stages that a tableau can hold.

  std::string_view name;  ///< The name in options and files, such as "backward-euler".
  std::string_view title; ///< The name for use in a sentence, such as "the trapezoidal rule".
  std::size_t stages;     ///< The number of stages, including an explicit first one.
  /// The Butcher tableau, row by row. Unused entries are 0.
  std::array<std::array<double, most_stages>, most_stages> a;

  static const Scheme backward_euler; ///< First order, with one solve per step. It damps stiff modes.
  static const Scheme trapezoidal;    ///< Second order, with one solve per step. It leaves stiff modes undamped.
  static const Scheme sdirk2;         ///< Second order, with two solves per step. It damps stiff modes.

  /// Returns γ, the tableau's diagonal entry in every implicit stage.
  [[nodiscard]] constexpr double gamma() const { return a.at(stages - 1).at(stages - 1); }
  /// Returns the number of implicit stages, which is the number of systems that each step must solve.
  [[nodiscard]] std::size_t solves() const;
  /// Returns the coefficients of the implicit stages, rewritten to use earlier stages' values in place of derivatives.
  [[nodiscard]] std::vector<Stage> implicit_stages() const;
  /// Returns the order of accuracy: 1 for a first-order scheme, and 2 for one of second or any higher order.
  [[nodiscard]] int order() const;

  /// Returns the map from u to its value one step later, for the scalar equation u' = −rate × u + load. The arguments
  /// are z = δt × rate and supply = δt × load.
  [[nodiscard]] Affine step(double z, double supply) const;
  /// Returns the stability function R(z): the factor by which one step multiplies a mode whose exact factor is exp(−z).
  [[nodiscard]] double stability(double z) const { return step(z, 0).factor; }
  /// Returns the factor by which one step multiplies an oscillating mode whose exact factor is exp(−z).
  [[nodiscard]] std::complex<double> stability(std::complex<double> z) const;
  /// Returns whether one step wipes out modes that decay infinitely fast, that is, whether R(∞) = 0 (L-stability).
  [[nodiscard]] bool damps_stiff_modes() const;

  /// Returns whether the solvers can use this tableau. It must be lower triangular with one value γ > 0 on its diagonal
  /// (the first entry may be 0), and its last row must add up to 1.
  [[nodiscard]] constexpr bool well_formed() const {
    double sum = 0;
    for (std::size_t i = 0; i < stages; ++i) {
      const auto& row = a.at(i);
      if ((row.at(i) != gamma() && (i > 0 || row.at(i) != 0)) ||
          std::any_of(row.begin() + i + 1, row.end(), [](double entry) { return entry != 0; })) {
        return false;
      }
      sum += a.at(stages - 1).at(i);
    }
    return gamma() > 0 && sum > 1 - 1e-14 && sum < 1 + 1e-14;
  }
};

/// The coefficients of one implicit Runge-Kutta stage for an equation W' = R, in a form that needs the values of the
/// earlier stages but not their derivatives: W = Σⱼ earlier[j] Wⱼ + γ δt (R + start_rate × R₀). Index 0 is the step's
/// start, and j ≥ 1 is the j-th implicit stage.
struct Stage {
  double time = 1; ///< The stage's time, as a fraction of the step.
  /// The weight of the derivative R₀ at the step's start. It is 0 unless the scheme begins with an explicit stage.
  double start_rate = 0;
  /// The weights of the value at the step's start (index 0) and of the values of the earlier implicit stages.
  std::array<double, Scheme::most_stages> earlier{1};
};

inline constexpr Scheme Scheme::backward_euler{"backward-euler", "backward Euler", 1, {{{1}}}};
inline constexpr Scheme Scheme::trapezoidal{"trapezoidal", "the trapezoidal rule", 2, {{{0}, {0.5, 0.5}}}};
/// Alexander's two-stage scheme of second order, with γ = 1 − 1/√2.
inline constexpr Scheme Scheme::sdirk2{
    "sdirk2", "SDIRK2", 2, {{{0.29289321881345248}, {0.70710678118654752, 0.29289321881345248}}}};

/// All time schemes that a user can choose by name. The first is the default.
inline constexpr auto scheme_table = std::to_array<Scheme>({
    Scheme::backward_euler,
    Scheme::trapezoidal,
    Scheme::sdirk2,
});
static_assert(std::ranges::all_of(scheme_table, &Scheme::well_formed));

} // namespace parareal
