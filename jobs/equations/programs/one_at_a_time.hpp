#pragma once

#include "parareal/problem.hpp"

#include <map>
#include <memory>

namespace parareal {

/// For all simulated ranks together, where F and G are programs. Polling hands over to other ranks, so a solve polls
/// first, and runs only if it is still wanted. A slice's last result is kept, since the ranks repeat each other's work.
class OneAtATime final : public Problem {
public:
  explicit OneAtATime(std::shared_ptr<Problem> problem) : problem_(std::move(problem)) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    constexpr int polls = 100;
    for (int step = 1; step < polls; ++step) {
      if (!poll(static_cast<double>(step) / polls)) {
        return;
      }
    }
    recall({0, slices[0].index}, *states[0], [&] { problem_->fine_alone(*states[0], slices[0]); });
  }
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    recall({level.number, interval.index}, state, [&] { problem_->coarse(state, interval); });
  }

private:
  using Step = std::pair<std::size_t, std::size_t>; ///< level, slice

  template <class Compute> void recall(const Step& step, Vector& state, const Compute& compute) {
    auto& [input, output] = last_[step];
    if (input != state) {
      Vector given = state;
      compute();
      input = std::move(given);
      output = state;
    }
    state = output;
  }

  std::shared_ptr<Problem> problem_;
  std::map<Step, std::pair<Vector, Vector>> last_;
};

} // namespace parareal
