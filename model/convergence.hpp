// The paper's contraction factors, from the norms of G and F − G.
#pragma once

#include <cmath>
#include <complex>
#include <span>

namespace parareal::model {

struct Norms {
  double coarse = 0;     ///< ‖G‖
  double difference = 0; ///< ‖F − G‖

  /// The theorem on the synchronous error: each iteration multiplies it by α at most.
  [[nodiscard]] double alpha(double p) const {
    return difference * (std::abs(1 - coarse) < 1e-12 ? p : (1 - std::pow(coarse, p)) / (1 - coarse));
  }
  /// The theorem on the asynchronous error.
  [[nodiscard]] double alpha_async() const { return coarse + difference; }

  /// The corollaries' sufficient conditions.
  [[nodiscard]] bool sync_condition(double p) const { return coarse < 1 && alpha(p) < 1; }
  [[nodiscard]] bool async_condition() const { return alpha_async() < 1; }
};

/// What F and G leave of one mode over a slice.
struct Mode {
  std::complex<double> fine;
  std::complex<double> coarse;
};

/// The iterations of `sync` until the update of every mode is below this share of its size. The modes start at that
/// size, or if `driven`, loads that vary keep them there.
[[nodiscard]] std::size_t iterations_for(std::span<const Mode> modes, std::size_t slices, double share, bool driven);

} // namespace parareal::model
