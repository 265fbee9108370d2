// The data that the iteration keeps for each time slice. In the formulas, F is the fine solver and G the coarse one.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/secant.hpp"

#include <optional>

namespace parareal {

/// Lists with an element for each solve of a slice reserve room for this many, so that iterating allocates nothing.
inline constexpr std::size_t usual_solves = 64;

/// One fine solve of a slice: its input x, and what both solvers make of x.
struct FineSolve {
  Vector input;           ///< x, which the paper calls λᵢ₋₁ᵏ.
  Vector coarse;          ///< G(x), which the paper calls wᵢᵏ.
  Vector fine;            ///< F(x), which the paper calls vᵢᵏ.
  FineOutput output{};    ///< The samples and any error that the fine solver handed back.
  std::size_t serial = 0; ///< Counts the solves that the block has begun, from 1. It is 0 for one from an earlier run.
};

/// All that Parareal remembers of one time slice.
struct SliceState {
  Slice slice;
  Vector input;             ///< The newest input, which the paper calls λᵢ₋₁ᵏ⁺¹.
  Vector coarse;            ///< G(input), which the paper calls wᵢᵏ⁺¹.
  FineSolve solved;         ///< The last fine solve that finished. It is valid only if `has_solved`.
  FineSolve running;        ///< The fine solve that is under way.
  Secant secant = Secant(); ///< What acceleration has learnt from this slice's solves.

  /// The tolerance for the solution up to `input`. Later slices have no say, since their values may still be far off.
  double tolerance = 0;
  std::size_t solves = 0;      ///< The fine solves that this run has finished on the slice.
  bool has_solved = false;     ///< `solved` holds a solve, of this run or of an earlier one.
  bool guessed = false;        ///< `solved.fine` may not be F(solved.input), so it cannot settle the slice.
  bool exact = false;          ///< `input` equals `solved.input`, so the slice's output is F(input).
  bool moved = false;          ///< `input` has changed since the running solve began.
  bool output_is_due = false;  ///< The slice's output has yet to take in `solved`.
  std::optional<bool> settled; ///< Whether another fine solve is needless. It is empty until that has been tested.

  /// On a ladder, where `solved` holds a solve of the middle rung: the same slice with its true fine solves.
  const SliceState* above = nullptr;
  /// The tolerance for the slice's output and all later ones is at least this. `Options::error_share` sets it.
  double allowed_error = 0;
  /// On a ladder's lower rungs, the slice settles within this share of `largest_update`, if that is above the
  /// tolerance.
  double slack_share = 0;
  double largest_update = 0;     ///< The largest update of this slice and of all earlier ones, since the stage began.
  std::vector<double> updates{}; ///< How far each new solve has moved the output, since the run's log last took them.
  /// In a replay that follows its log: the slice is settled once it has had this many solves, and not before.
  std::optional<std::size_t> prescribed_solves{};

  /// Accepts the input and the result that an earlier run has left in `solved`, whose `coarse` is computed later. With
  /// `as_guess`, the result is not trusted, so the slice must be solved again.
  void inherit_solve(bool as_guess) {
    has_solved = output_is_due = true;
    guessed = as_guess;
  }
};

} // namespace parareal
