#include "model/convergence.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace parareal::model {
namespace {

/// The prediction follows a mode over at most this many slices, to bound its own cost.
constexpr std::size_t most_slices = 512;
/// A mode that has not converged before this iteration is taken to need one iteration for each slice.
constexpr std::size_t most_iterations = 48;

/// Counts the Parareal iterations until one mode's updates are all below `share`, for a mode of size 1; returns
/// `slices` if that takes too many. The updates of iteration k at slice end n obey δᵏ⁺¹ₙ₊₁ = G δᵏ⁺¹ₙ + (F − G) δᵏₙ,
/// where δ⁰ is the first coarse sweep itself, or 1 everywhere if the mode is `driven` by loads.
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
      largest = std::norm(update) <= largest ? largest : std::norm(update); // NaN counts as large.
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
  // Loads cost one more iteration, since the coarse solver also misses how they vary within a slice.
  return std::min(slices, most + (driven ? 1 : 0));
}

} // namespace parareal::model
