// Makes an adaptive solver respond smoothly to small changes of its input. docs/reference/adaptive.md gives the method.
#pragma once

#include "runtime/iteration/middle_rule.hpp"

#include <map>

namespace parareal {

/// An adaptive solver's result jumps by about its tolerance whenever its steps change, however little its input has.
/// Parareal adds such differences of its cheap solvers to the solution, and would stall at that level. So a small
/// change of the input is magnified until it stands out from the jumps, and the change of the result is scaled back.
class NoiseFilter {
public:
  /// The states that it keeps for each slice, which are four for each of the two loose rungs.
  static constexpr std::size_t states_per_slice = 8;

  /// Both functions must use the run's norm, over all parts of a distributed state.
  NoiseFilter(Distance distance, std::function<double(const Vector&)> magnitude)
      : distance_(std::move(distance)), magnitude_(std::move(magnitude)) {}

  /// Advances `state` over the slice with this index. `solve` runs the solver on this rung, in place. It is called at
  /// most once, and perhaps on a state near the given one.
  void advance(Vector& state, std::size_t slice, std::size_t rung, const std::function<void(Vector&)>& solve);

private:
  /// What is known of one rung on one slice.
  struct Memory {
    Vector anchor;        ///< The last input that the solver got unchanged.
    Vector anchor_result; ///< The solver's result for the anchor.
    Vector input;         ///< The last input of `advance`.
    Vector output;        ///< The last result of `advance`.
    double reach = 0;     ///< The distance from the anchor to which changes are magnified.
  };

  Distance distance_;
  std::function<double(const Vector&)> magnitude_;
  std::map<std::pair<std::size_t, std::size_t>, Memory> memories_; ///< By slice and rung.
};

} // namespace parareal
