// Parareal's correction, which combines the fine and the coarse solver's results into a slice's output.
#pragma once

#include "runtime/iteration/evaluator.hpp"
#include "runtime/iteration/slice_state.hpp"

namespace parareal {

/// The formula for a slice's output, which every schedule uses:
///
///     output = F(x) + (G(input) + secant term − G(x))
///
/// Here x is the input of the slice's last finished fine solve. The secant term estimates how F − G changes between x
/// and the newest input. It is zero without acceleration. docs/reference/coarse-solvers.md gives the method.
///
/// On a ladder the formula is applied twice. With the middle rung H in place of F, it gives an estimate of H(input).
/// With that estimate in place of G(input), and H in place of G, it gives the output.
class Correction {
public:
  Correction(Evaluator& evaluator, bool accelerated) : evaluator_(evaluator), accelerated_(accelerated) {}

  /// For secant acceleration, records the difference between the slice's `running` solve, which has just finished, and
  /// its earlier `solved` one. It does nothing without acceleration.
  void learn(SliceState& state);
  /// Computes the slice's output. `state.coarse` must be the coarse solver's result for the newest input, and is itself
  /// the output until the slice has a fine solve.
  void compute_output(const SliceState& state, Vector& output);
  /// Computes what the output would be without the rung above, which on a ladder is the estimate of H(input).
  void compute_own_output(const SliceState& state, Vector& output);
  /// Whether a secant term has gone into any output so far.
  [[nodiscard]] bool has_extrapolated() const { return !sum_.empty(); }

private:
  /// Sets `output` by the formula, for a slice that has a solve. `coarse` is G(input), and `tolerance` the input's.
  void apply(const SliceState& state, const Vector& input, const Vector& coarse, double tolerance, Vector& output);

  Evaluator& evaluator_;
  bool accelerated_; ///< Secant acceleration is on.
  Vector sum_;       ///< Holds G(input) plus the secant term.
  Vector middle_;    ///< On a ladder, it holds the estimate of H(input).
};

} // namespace parareal
