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

void Correction::apply(const SliceState& state, const Vector& input, const Vector& coarse, double tolerance,
                       Vector& output) {
  // A slice that is close enough to settle gets no secant term, so a run ends with the outputs of plain Parareal.
  const bool with_secant = !state.secant.empty() && evaluator_.distance(input, state.solved.input) >= tolerance;
  if (with_secant) {
    evaluator_.with_secant([&](Secant::Workspace& workspace) {
      state.secant.extrapolate(workspace, input, state.solved.input, sum_ = coarse);
    });
  }
  evaluator_.correct(output, state.solved.fine, with_secant ? sum_ : coarse, state.solved.coarse, state.slice);
}

void Correction::compute_own_output(const SliceState& state, Vector& output) {
  if (state.has_solved) {
    apply(state, state.input, state.coarse, state.tolerance, output);
  } else {
    output = state.coarse;
  }
}

void Correction::compute_output(const SliceState& state, Vector& output) {
  if (state.above == nullptr || !state.above->has_solved) {
    return compute_own_output(state, output);
  }
  middle_.resize(output.size());
  compute_own_output(state, middle_);
  apply(*state.above, state.input, middle_, state.tolerance, output);
}

} // namespace parareal
