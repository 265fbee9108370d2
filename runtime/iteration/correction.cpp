#include "runtime/iteration/correction.hpp"

namespace parareal {

void Correction::learn(SliceState& state) {
  const FineSolve& newer = state.running;
  const FineSolve& older = state.solved;
  // Inputs that are closer than the tolerance give no pair, since the difference of their results may be noise.
  if (accelerated_ && state.has_solved && !state.guessed &&
      evaluator_.distance(newer.input, older.input) >= state.tolerance) {
    evaluator_.with_secant([&](Secant::Workspace& workspace) {
      state.secant.learn(workspace, {newer.input, newer.coarse, newer.fine}, {older.input, older.coarse, older.fine});
    });
  }
}

const Vector& Correction::coarse_with_secant_term(const SliceState& state) {
  // A slice that is close enough to settle gets no secant term, so a run ends with the outputs of plain Parareal.
  if (state.secant.empty() || evaluator_.distance(state.input, state.solved.input) < state.tolerance) {
    return state.coarse;
  }
  evaluator_.with_secant([&](Secant::Workspace& workspace) {
    state.secant.extrapolate(workspace, state.input, state.solved.input, sum_ = state.coarse);
  });
  return sum_;
}

void Correction::compute_output(const SliceState& state, Vector& output) {
  if (state.has_solved) {
    evaluator_.correct(output, state.solved.fine, coarse_with_secant_term(state), state.solved.coarse, state.slice);
  } else {
    output = state.coarse;
  }
}

} // namespace parareal
