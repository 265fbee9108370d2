// Predicts how fast Parareal converges: by the contraction factors of Magoulès and Gbikpi-Benissan's paper, and by
// following single eigenmodes. F is the fine solver's operator over one slice, and G the coarse solver's.
#pragma once

#include <cmath>
#include <complex>
#include <span>

namespace parareal::model {

/// The two operator norms from which Parareal's convergence bounds follow, for a linear problem with the fine solver F
/// and the coarse solver G over one time slice.
struct Norms {
  double coarse = 0;     ///< The norm ‖G‖ of the coarse solver over one slice.
  double difference = 0; ///< The norm ‖F − G‖ of the fine solver minus the coarse one, over one slice.

  /// Returns α = ‖F − G‖ (1 − ‖G‖ᵖ) / (1 − ‖G‖) for `p` slices. By the paper's theorem on the synchronous error, each
  /// synchronous iteration multiplies the error by at most α.
  [[nodiscard]] double alpha(double p) const {
    return difference * (std::abs(1 - coarse) < 1e-12 ? p : (1 - std::pow(coarse, p)) / (1 - coarse));
  }
  /// Returns ‖G‖ + ‖F − G‖, the contraction factor in the paper's theorem on the error of asynchronous iterations.
  [[nodiscard]] double alpha_async() const { return coarse + difference; }

  /// Returns whether the paper's sufficient condition for synchronous iterations on `p` slices to contract holds: ‖G‖ <
  /// 1 and α < 1.
  [[nodiscard]] bool sync_condition(double p) const { return coarse < 1 && alpha(p) < 1; }
  /// Returns whether the paper's sufficient condition for asynchronous iterations to contract holds: ‖G‖ + ‖F − G‖ < 1.
  [[nodiscard]] bool async_condition() const { return alpha_async() < 1; }
};

/// The amplification factors of one eigenmode of a linear problem over one time slice.
struct Mode {
  std::complex<double> fine;   ///< The factor by which the fine solver multiplies the mode over one slice.
  std::complex<double> coarse; ///< The factor by which the coarse solver multiplies the mode over one slice.
};

/// Predicts how many synchronous Parareal iterations it takes until the update of every mode is below the fraction
/// `share` of the mode's size. The modes have that size at the start and then evolve freely, unless `driven` says that
/// loads which vary in time keep them at it. The result is at most `slices`.
[[nodiscard]] std::size_t iterations_for(std::span<const Mode> modes, std::size_t slices, double share, bool driven);

} // namespace parareal::model
