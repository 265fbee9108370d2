#pragma once

#include "parareal/problem.hpp"

#include <cmath>

namespace parareal {

/// For the simulated ranks of a space group but its first, which computes the whole state. These spend the same costs,
/// send their share of the payload and join the group's collectives, on a state of one zero.
class OtherPart final : public Problem {
public:
  explicit OtherPart(const Problem& first) : batches_(first.batches()) {}

  void fine(std::span<Vector* const> /*states*/, std::span<const Slice> /*slices*/, Poll& poll) override {
    constexpr int polls = 16;
    for (int step = 1; step < polls && poll(static_cast<double>(step) / polls); ++step) {
    }
  }
  void coarse(Vector& /*state*/, const Slice& /*slice*/) override {}
  [[nodiscard]] bool batches() const override { return batches_; }
  std::pair<double, double> value_range(std::span<const double> /*state*/) override { return {HUGE_VAL, -HUGE_VAL}; }

private:
  bool batches_;
};

} // namespace parareal
