// Section 4 of Magoulès and Gbikpi-Benissan: one slice per rank, and p ranks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace parareal::model {

struct Paper {
  double p = 1;
  double fine = 0;   ///< C_F
  double coarse = 0; ///< C_G

  [[nodiscard]] double sequential() const { return p * fine; }

  /// Aubanel's cost of k iterations, with communication for free.
  [[nodiscard]] double ideal(double k) const { return p * coarse + k * (fine + coarse); }

  /// The general cost, with an overhead for each rank j and iteration l.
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

  /// How many overheads the general cost sums. At k = p, the closed form alone would count −1 for the last iteration.
  [[nodiscard]] double overheads(double k) const {
    k = std::min(k, p - 1);
    return k * (p - 1 - (k + 1) / 2);
  }
  /// The proposition on the synchronous cost: the general one with an average overhead.
  [[nodiscard]] double sync(double k, double overhead) const { return ideal(k) + overheads(k) * overhead; }
  /// The average overhead that would explain a measured time.
  [[nodiscard]] double implied_overhead(double k, double seconds) const { return (seconds - ideal(k)) / overheads(k); }

  /// The proposition on the asynchronous cost: all communication overlaps.
  [[nodiscard]] double async(double kappa) const { return ideal(kappa); }
  /// The corollary on the speedup of asynchronous over synchronous iterations.
  [[nodiscard]] double async_gain_bound(double overhead) const {
    return 1 + std::max(p - 2, 0.0) * overhead / (fine + coarse);
  }

  /// Limits as p grows.
  [[nodiscard]] double sync_speedup_limit(double k, double overhead) const { return fine / (coarse + k * overhead); }
  [[nodiscard]] double async_speedup_limit() const { return fine / coarse; }
  [[nodiscard]] double async_gain_limit(double k, double overhead) const { return 1 + k * overhead / coarse; }
};

} // namespace parareal::model
