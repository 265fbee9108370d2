#include "model/convergence.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace parareal::model {
namespace {

constexpr std::size_t most_slices = 512;
constexpr std::size_t most_iterations = 48;

/// Parareal's updates obey δᵏ⁺¹ₙ₊₁ = G δᵏ⁺¹ₙ + (F − G) δᵏₙ, where δ⁰ is the first sweep itself.
std::size_t iterations_of(const Mode& mode, std::size_t slices, double share, bool driven) {
  std::vector<std::complex<double>> updates(slices + 1, 1);
  for (std::size_t n = 0; n < slices && !driven; ++n) {
    updates[n + 1] = mode.coarse * updates[n];
  }
  for (std::size_t k = 1; k < std::min(slices, most_iterations); ++k) {
    double largest = 0;
    std::complex<double> newer;
    for (std::complex<double>& update : updates) {
      const std::complex<double> older = std::exchange(update, newer);
      newer = mode.coarse * newer + (mode.fine - mode.coarse) * older;
      largest = std::norm(update) <= largest ? largest : std::norm(update); // NaN counts as large
    }
    if (largest < share * share) {
      return k;
    }
  }
  return slices;
}

} // namespace

std::size_t iterations_for(std::span<const Mode> modes, std::size_t slices, double share, bool driven) {
  const std::size_t followed = std::min(slices, most_slices);
  std::size_t most = 1;
  for (const Mode& mode : modes) {
    most = std::max(most, iterations_of(mode, followed, share, driven));
    if (most == followed) {
      return slices;
    }
  }
  return std::min(slices, most + (driven ? 1 : 0)); // G also misses how the loads vary within a slice
}

} // namespace parareal::model
