#include "numerics/problems/load_checks.hpp"

#include "numerics/formulas/sampling.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>
#include <set>

namespace parareal {
namespace {

/// Returns up to `most` times of the run at which a formula is likely to do different things: those between the
/// numbers in its text, and some that are spread over the run.
Vector telling_times(const Formula& formula, std::span<const double> times, std::size_t most) {
  if (!formula.in_time()) {
    return {times[0]};
  }
  Vector marks = formula.landmarks();
  std::erase_if(marks, [&](double mark) { return mark <= times.front() || mark >= times.back(); });
  for (const double share : {0.0, 0.31, 0.67, 1.0}) {
    marks.push_back(std::lerp(times.front(), times.back(), share));
  }
  std::ranges::sort(marks);
  Vector middles;
  for (std::size_t i = 1; i < marks.size(); i += 1 + (marks.size() - 2) / most) {
    middles.push_back((marks[i - 1] + marks[i]) / 2);
  }
  return middles;
}

/// Returns point number `index` of a sequence that fills any simplex evenly.
Point point_in(const Mesh& mesh, const Simplex& simplex, std::size_t index) {
  // Multiples of these powers of a root of x⁴ = x + 1 fill the unit cube. Sorted, they give barycentric coordinates.
  constexpr std::array steps{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const std::size_t corners = corner_count(simplex);
  std::array<double, 4> cuts{1, 1, 1, 1};
  for (std::size_t i = 0; i + 1 < corners; ++i) {
    cuts[i] = std::fmod(0.5 + steps[i] * static_cast<double>(index), 1);
  }
  std::ranges::sort(cuts);
  Point point{};
  for (std::size_t i = 0; i < corners; ++i) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      point[axis] += (cuts[i] - (i == 0 ? 0 : cuts[i - 1])) * mesh.vertices[simplex[i]][axis];
    }
  }
  return point;
}

/// Compares the formula's integral over the `simplices` with what the discretisation sees of it, and returns a warning
/// if they differ. That sees the formula only at the `places`, where the temperatures are `u`. `mean_on(i, values)`
/// turns values at the places into their mean on the i-th simplex.
std::vector<std::string> unresolved_warnings(const Formula& formula, const Mesh& mesh,
                                             const std::vector<Simplex>& simplices, const std::vector<Point>& places,
                                             const Vector& u, std::span<const double> times, const auto& mean_on) {
  constexpr std::size_t all_samples = 300'000;
  constexpr double tolerated_share = 0.1;
  const Vector moments = formula.in_space() && !simplices.empty() ? telling_times(formula, times, 6) : Vector{};
  struct Integrals {
    double seen = 0;     ///< What the quadrature gives.
    double sampled = 0;  ///< What many points give.
    double absolute = 0; ///< What many points give for the absolute value.
  } worst;
  double largest = 0;
  for (const double time : moments) {
    const std::size_t samples = std::clamp<std::size_t>(all_samples / moments.size() / simplices.size(), 2, 2048);
    Vector values(u.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = formula.unchecked({places[i], time, u[i]});
    }
    Integrals sums;
    for (std::size_t i = 0; i < simplices.size(); ++i) {
      const double size = measure(mesh.vertices, simplices[i]);
      sums.seen += size * mean_on(i, values);
      for (std::size_t j = 0; j < samples; ++j) {
        const double value = formula.unchecked({point_in(mesh, simplices[i], i * samples + j), time, mean_on(i, u)});
        sums.sampled += size * value / static_cast<double>(samples);
        sums.absolute += size * std::abs(value) / static_cast<double>(samples);
      }
    }
    largest = std::max({largest, sums.absolute, std::abs(sums.seen)});
    worst = std::abs(sums.seen - sums.sampled) > std::abs(worst.seen - worst.sampled) ? sums : worst;
  }
  if (!(std::abs(worst.seen - worst.sampled) > tolerated_share * largest)) {
    return {};
  }
  return {
      fmt::format("the mesh does not resolve {}: the cells see a total of {:.3g}, where the formula has about {:.3g}; "
                  "refine the mesh there, or give that place a tag of its own",
                  formula.name(), worst.seen, worst.sampled)};
}

} // namespace

std::vector<std::string> missed_pulse_warnings(const Formula& formula, const std::vector<Point>& places,
                                               const Vector& u, std::span<const double> times) {
  constexpr std::size_t most_places = 20'000;
  constexpr std::size_t most_followed = 6;
  std::set<std::size_t> followed{0};
  for (const double time : formula.in_time() && formula.in_space() ? telling_times(formula, times, 48) : Vector{}) {
    std::pair<double, std::size_t> largest{0, 0};
    for (std::size_t i = 0; i < places.size() && followed.size() < most_followed;
         i += 1 + places.size() / most_places) {
      const double change = formula.unchecked({places[i], time, u[i]}) - formula.unchecked({places[i], times[0], u[i]});
      largest = std::abs(change) > largest.first ? std::pair(std::abs(change), i) : largest;
    }
    followed.insert(largest.second);
  }
  for (const std::size_t i : followed) {
    if (auto warnings = sampling_warnings(formula, {places[i], 0, u[i]}, times); !warnings.empty()) {
      return warnings;
    }
  }
  return {};
}

std::vector<std::string> unresolved_load_warnings(const Formula& formula, const Mesh& mesh, const Patch& patch,
                                                  const Vector& u, std::span<const double> times) {
  return unresolved_warnings(formula, mesh, patch.simplices(), patch.places(), u, times,
                             [&](std::size_t i, const Vector& values) { return patch.mean_on(i, values); });
}

std::vector<std::string> unresolved_value_warnings(const Formula& formula, const Mesh& mesh,
                                                   const std::vector<Simplex>& simplices,
                                                   std::span<const double> times) {
  const auto mean_of_corners = [&](std::size_t i, const Vector& values) {
    const auto corners = std::span(simplices[i]).first(corner_count(simplices[i]));
    const auto add = [&](double sum, VertexIndex corner) { return sum + values[corner]; };
    return std::accumulate(corners.begin(), corners.end(), 0.0, add) / static_cast<double>(corners.size());
  };
  return unresolved_warnings(formula, mesh, simplices, mesh.vertices, Vector(mesh.vertices.size()), times,
                             mean_of_corners);
}

} // namespace parareal
