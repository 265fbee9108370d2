#pragma once

#include "parareal/options.hpp"

#include <cmath>
#include <random>

namespace parareal {

/// One rank's share of a Perturbation. Its n-th fine solve gets the n-th draw, under every schedule.
class Disturbance {
public:
  Disturbance(const Perturbation& perturbation, int rank) : perturbation_(perturbation) {
    std::seed_seq seeds{perturbation.seed & 0xffffffffU, perturbation.seed >> 32U, static_cast<std::uint64_t>(rank)};
    random_.seed(seeds);
    if (const auto slow = perturbation.slow_ranks.find(rank); slow != perturbation.slow_ranks.end()) {
      slowness_ = slow->second;
    }
  }

  /// The factor on all of this rank's costs.
  [[nodiscard]] double slowness() const { return slowness_; }

  struct Draw {
    double factor = 0; ///< on the cost of the solves together
    double stall = 0;  ///< seconds
  };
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
