// The time schemes, as one table of Runge-Kutta tableaux.
#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <string_view>
#include <vector>

namespace parareal {

/// u ↦ factor × u + offset
struct Affine {
  double factor = 1;
  double offset = 0;
};

struct Stage;

/// A singly diagonally implicit scheme whose last stage is its result. Stage i is U_i = u + δt Σ_j a[i][j] U'_j.
/// A stage with nothing on the diagonal is explicit. The others share one matrix, M + γ δt K.
struct Scheme {
  static constexpr std::size_t most_stages = 6;

  std::string_view name;
  std::string_view title; ///< in a sentence
  std::size_t stages;
  std::array<std::array<double, most_stages>, most_stages> a;

  static const Scheme backward_euler;
  static const Scheme trapezoidal;
  static const Scheme sdirk2;

  [[nodiscard]] constexpr double gamma() const { return a.at(stages - 1).at(stages - 1); }
  /// The implicit stages.
  [[nodiscard]] std::size_t solves() const;
  [[nodiscard]] std::vector<Stage> implicit_stages() const;
  /// 1, or 2 for any higher order.
  [[nodiscard]] int order() const;

  /// One step of u' = −rate × u + load, with z = δt × rate and supply = δt × load.
  [[nodiscard]] Affine step(double z, double supply) const;
  /// R(z): what one step leaves of a mode that would decay by exp(−z).
  [[nodiscard]] double stability(double z) const { return step(z, 0).factor; }
  [[nodiscard]] std::complex<double> stability(std::complex<double> z) const;
  /// Whether R(∞) = 0.
  [[nodiscard]] bool damps_stiff_modes() const;

  /// Whether it has the form above, and is consistent.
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

/// An implicit stage of W' = R, in terms of values alone: W = Σ earlier[j] Wⱼ + γ δt (R + start_rate × R₀).
/// Index 0 is the step's start, and j is the j-th implicit stage.
struct Stage {
  double time = 1; ///< as a share of the step
  double start_rate = 0;
  std::array<double, Scheme::most_stages> earlier{1};
};

inline constexpr Scheme Scheme::backward_euler{"backward-euler", "backward Euler", 1, {{{1}}}};
inline constexpr Scheme Scheme::trapezoidal{"trapezoidal", "the trapezoidal rule", 2, {{{0}, {0.5, 0.5}}}};
/// Alexander's scheme, with γ = 1 − 1/√2.
inline constexpr Scheme Scheme::sdirk2{
    "sdirk2", "SDIRK2", 2, {{{0.29289321881345248}, {0.70710678118654752, 0.29289321881345248}}}};

/// The first is the default.
inline constexpr auto scheme_table = std::to_array<Scheme>({
    Scheme::backward_euler,
    Scheme::trapezoidal,
    Scheme::sdirk2,
});
static_assert(std::ranges::all_of(scheme_table, &Scheme::well_formed));

} // namespace parareal
