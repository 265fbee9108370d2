// Lets all ranks of a simulation share one pair of a user's solver programs.
#pragma once

#include "parareal/problem.hpp"

#include <array>
#include <map>
#include <memory>
#include <tuple>

namespace parareal {

/// Wraps a problem whose solvers are a user's programs, so that simulated ranks call them one at a time. Polling hands
/// over to other ranks, so a fine solve does all of its polling first, and starts the program only if the result is
/// still wanted. Each slice's last result is kept, since the ranks repeat each other's work.
class OneAtATime final : public Problem {
public:
  explicit OneAtATime(std::shared_ptr<Problem> problem) : problem_(std::move(problem)) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    FineOutput unused;
    fine_with_output(states, slices, poll, std::array{&unused});
  }
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override {
    constexpr int polls = 100;
    for (int step = 1; step < polls; ++step) {
      if (!poll(static_cast<double>(step) / polls)) {
        return;
      }
    }
    FineOutput& kept = last_outputs_[slices[0].index];
    NoPoll alone;
    recall({0, slices[0].index}, *states[0],
           [&] { problem_->fine_with_output(states, slices, alone, std::array{&kept}); });
    outputs[0]->samples = kept.samples;
  }
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    if (level.number > 1 && stepping().steps > 0) {
      return coarse_in_use(state, interval);
    }
    recall({level.number, interval.index}, state, [&] { problem_->coarse(state, interval); });
  }
  [[nodiscard]] StepperFacts stepping() const override { return problem_->stepping(); }
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override {
    recall({0, slice.index, steps, slice.end}, state, [&] { problem_->take_steps(state, slice, steps); });
  }

private:
  /// What tells the calls of the programs apart, besides their input.
  struct Step {
    std::size_t level = 0; ///< It is 0 for the fine program.
    std::size_t slice = 0; ///< The index of the slice, or of the interval's first slice.
    std::size_t steps = 0; ///< A stepper's steps, unless they are the fine solver's.
    double end = 0;        ///< For a stepper, the interval's end.

    bool operator<(const Step& other) const {
      return std::tie(level, slice, steps, end) < std::tie(other.level, other.slice, other.steps, other.end);
    }
  };

  /// Advances `state` by calling `compute`, unless this step's last input was the same, in which case it reuses the
  /// result.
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
  std::map<Step, std::pair<Vector, Vector>> last_; ///< The last input and the last output of each step.
  std::map<std::size_t, FineOutput> last_outputs_; ///< What each slice's last fine solve has emitted.
};

} // namespace parareal
