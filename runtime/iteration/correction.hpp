#pragma once

#include "runtime/iteration/evaluator.hpp"
#include "runtime/iteration/slice_state.hpp"

namespace parareal {

/// The formula for a slice's output, which every schedule uses:
///
///     output = F(x) + (G(input) + secant term − G(x))
///
/// Here x is the input of the slice's last finished fine solve. The secant term estimates how F − G changes between x
/// and the newest input. It is zero without acceleration. docs/convergence.md gives the method.
class Correction {
public:
  Correction(Evaluator& evaluator, bool accelerated) : evaluator_(evaluator), accelerated_(accelerated) {}

  /// Learns a secant pair from the slice's `running` solve, which has just finished, and its `solved` one before that.
  void learn(SliceState& state);
  /// Computes the slice's output. `state.coarse` must be G of its input, and is the output until F has run.
  void compute_output(const SliceState& state, Vector& output);

private:
  /// G(input) plus the secant term. The result is valid until the next call.
  const Vector& coarse_with_secant_term(const SliceState& state);

  Evaluator& evaluator_;
  bool accelerated_;
  Vector sum_; ///< Holds the result of `coarse_with_secant_term`.
};

} // namespace parareal
