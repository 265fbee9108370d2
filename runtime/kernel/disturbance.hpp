// Draws the artificial noise and stalls that `Options::perturbation` asks for.
#pragma once

#include "parareal/options.hpp"

#include <cmath>
#include <random>

namespace parareal {

/// The random stream that applies a Perturbation to one rank. The rank's n-th fine solve gets the n-th draw under every
/// schedule, so that schedules can be compared under the same noise.
class Disturbance {
public:
  Disturbance(const Perturbation& perturbation, int rank) : perturbation_(perturbation) {
    std::seed_seq seeds{perturbation.seed & 0xffffffffU, perturbation.seed >> 32U, static_cast<std::uint64_t>(rank)};
    random_.seed(seeds);
    if (const auto slow = perturbation.slow_ranks.find(rank); slow != perturbation.slow_ranks.end()) {
      slowness_ = slow->second;
    }
  }

  /// The factor on the cost of all of this rank's solves. It is 1 unless the rank is among the `slow_ranks`.
  [[nodiscard]] double slowness() const { return slowness_; }

  /// The noise for one batch of fine solves.
  struct Draw {
    double factor = 0; ///< Multiplies the cost of the whole batch. It includes the rank's slowness.
    double stall = 0;  ///< The seconds for which the rank freezes before the batch.
  };
  /// Draws the noise for a batch of this many fine solves. Their factors are averaged, and their stalls are added up.
  [[nodiscard]] Draw draw(std::size_t solves) {
    Draw draw;
    for (std::size_t i = 0; i < solves; ++i) {
      draw.factor += std::exp(perturbation_.jitter * normal_(random_));
      draw.stall += uniform_(random_) < perturbation_.stall_probability ? perturbation_.stall_seconds : 0;
    }
    draw.factor *= slowness_ / static_cast<double>(solves);
    return draw;
  }

private:
  const Perturbation& perturbation_;
  double slowness_ = 1;
  std::mt19937_64 random_;
  std::normal_distribution<double> normal_;
  std::uniform_real_distribution<double> uniform_;
};

} // namespace parareal
