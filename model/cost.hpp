// The cost formulas of section 4 of Magoulès and Gbikpi-Benissan, "Asynchronous parareal time discretization for
// partial differential equations".
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace parareal::model {

/// The closed-form run times and speedups of Parareal from Magoulès and Gbikpi-Benissan's paper, for p ranks with one
/// time slice each. All times are in seconds.
struct ClosedFormCosts {
  double p = 1;      ///< The number of ranks, which is also the number of time slices.
  double fine = 0;   ///< C_F, the seconds that the fine solver takes for one slice.
  double coarse = 0; ///< C_G, the seconds that the coarse solver takes for one slice.

  /// Returns the seconds that the fine solver alone takes for all slices, one after another.
  [[nodiscard]] double sequential() const { return p * fine; }

  /// Returns the seconds for `k` iterations if communication is free: Aubanel's p C_G + k (C_F + C_G).
  [[nodiscard]] double ideal(double k) const { return p * coarse + k * (fine + coarse); }

  /// Returns the seconds for `k` synchronous iterations in the paper's general form: the time with free communication,
  /// plus the seconds `overhead(j, l)` for each iteration l from 1 to k and each rank j from l + 1 to p − 1.
  [[nodiscard]] double general(std::size_t k,
                               const std::function<double(std::size_t j, std::size_t l)>& overhead) const {
    double cost = ideal(static_cast<double>(k));
    for (std::size_t l = 1; l <= k; ++l) {
      for (std::size_t j = l + 1; static_cast<double>(j) <= p - 1; ++j) {
        cost += overhead(j, l);
      }
    }
    return cost;
  }

  /// Returns how many communication overheads, one per waiting rank and iteration, `k` synchronous iterations incur. k
  /// is capped at p − 1, since at k = p the closed form would count −1 for the last iteration.
  [[nodiscard]] double overheads(double k) const {
    k = std::min(k, p - 1);
    return k * (p - 1 - (k + 1) / 2);
  }
  /// Returns the seconds for `k` synchronous iterations, if communication adds `overhead` seconds on average per rank
  /// and iteration. This is the paper's proposition on the synchronous cost.
  [[nodiscard]] double sync(double k, double overhead) const { return ideal(k) + overheads(k) * overhead; }
  /// Returns the average communication overhead, in seconds per rank and iteration, that would explain why `k`
  /// synchronous iterations took the measured `seconds`.
  [[nodiscard]] double implied_overhead(double k, double seconds) const { return (seconds - ideal(k)) / overheads(k); }

  /// Returns the seconds for `kappa` asynchronous iterations, in which all communication overlaps with computing. This
  /// is the paper's proposition on the asynchronous cost.
  [[nodiscard]] double async(double kappa) const { return ideal(kappa); }
  /// Returns the paper's upper bound on the speedup of asynchronous over synchronous iterations, if communication adds
  /// `overhead` seconds per rank and synchronous iteration.
  [[nodiscard]] double async_gain_bound(double overhead) const {
    return 1 + std::max(p - 2, 0.0) * overhead / (fine + coarse);
  }

  /// Returns the limit, as the number of ranks grows, of the speedup of `k` synchronous iterations over the fine solver
  /// alone. Communication adds `overhead` seconds per rank and iteration.
  [[nodiscard]] double sync_speedup_limit(double k, double overhead) const { return fine / (coarse + k * overhead); }
  /// Returns the limit, as the number of ranks grows, of the speedup of asynchronous iterations over the fine solver
  /// alone.
  [[nodiscard]] double async_speedup_limit() const { return fine / coarse; }
  /// Returns the limit, as the number of ranks grows, of the speedup of asynchronous iterations over `k` synchronous
  /// ones, to which communication adds `overhead` seconds per rank and iteration.
  [[nodiscard]] double async_gain_limit(double k, double overhead) const { return 1 + k * overhead / coarse; }
};

} // namespace parareal::model
