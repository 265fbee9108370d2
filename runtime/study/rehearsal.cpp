#include "runtime/study/rehearsal.hpp"

#include "runtime/iteration/block.hpp"

#include <algorithm>
#include <cmath>

namespace parareal::study {
namespace {

/// The rate of convergence is taken from this many of the last rounds.
constexpr std::size_t last_rounds = 2;
/// Updates that have not begun to shrink will do so, as the slices become exact one by one. They are taken to shrink by
/// this factor in each round. It was fitted to the twelve tuned problems of benchmarks/black_boxes.hpp.
constexpr double slowest_contraction = 0.8;

/// Ends a rehearsal whose solver has failed.
struct SolverFailure {};

/// Returns the blend without its calls of the coarse solver, and the weight that those had.
std::pair<Blend, double> without_coarse(const Blend& blend, const Sketch& sketch) {
  Blend rest{{}, {}};
  double weight = 0;
  for (std::size_t i = 0; i < blend.rungs.size(); ++i) {
    if (blend.rungs[i] == sketch.rung) {
      weight += blend.weights[i];
    } else {
      rest.rungs.push_back(blend.rungs[i]);
      rest.weights.push_back(blend.weights[i]);
    }
  }
  std::ranges::for_each(rest.weights, [&](double& each) { each /= 1 - weight; });
  return {rest, weight};
}

/// Lets a Block iterate with the crew's calls.
class CrewEvaluator final : public Evaluator {
public:
  CrewEvaluator(Crew& crew, const Sketch& sketch, const Blend& blend, double tolerance)
      : crew_(crew), sketch_(sketch), tolerance_(tolerance), workspace_{crew.problem()} {
    std::tie(blend_, coarse_weight_) = without_coarse(blend, sketch);
    workspace_.tolerances = crew.components();
    workspace_.sum = [&](std::span<double> values) { add_up(crew.comms().space, values); };
  }

  bool fine(const FineBatch& batch, Poll* /*listener*/) override {
    std::vector<BlendedSolve> solves;
    for (std::size_t i = 0; i < batch.slices.size(); ++i) {
      solves.push_back({batch.slices[i].index, blend_, std::move(*batch.states[i])});
    }
    solve_all(crew_, solves);
    for (std::size_t i = 0; i < solves.size(); ++i) {
      if (solves[i].failed) {
        throw SolverFailure{};
      }
      Vector& result = *batch.states[i] = solves[i].state;
      add_weighted(coarse_weight_, block->slices()[solves[i].slice].coarse, solves[i].state, result);
    }
    return true;
  }
  void coarse_across(Vector& /*state*/, std::span<const double> /*times*/, std::size_t /*begin*/,
                     std::size_t /*end*/) override {} // No slice comes before the only block.
  void coarse(Vector& state, const Slice& slice, const TimeLevel& /*level*/) override {
    if (block->iterations() == 0) { // The sketch is the first guess.
      state = sketch_.states[slice.index + 1];
      return;
    }
    Call call = crew_.call(slice.index, sketch_.rung, state);
    if (call.failed()) {
      throw SolverFailure{};
    }
    state = std::move(call.state);
  }
  void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
               const Slice& /*slice*/) override {
    crew_.problem().correct(out, fine, coarse_new, coarse_old);
    if (any(crew_.comms().space, !all_finite(out))) {
      throw SolverFailure{};
    }
  }
  void with_secant(const std::function<void(Secant::Workspace&)>& work) override { work(workspace_); }
  double distance(std::span<const double> a, std::span<const double> b) override { return crew_.distance(a, b); }
  double tolerance_at(const Vector& /*state*/) override { return tolerance_; }

  Block* block = nullptr; ///< The block that iterates, which knows the coarse solver's result for each input.

private:
  Crew& crew_;
  const Sketch& sketch_;
  Blend blend_;              ///< The part of the blend that needs calls.
  double coarse_weight_ = 0; ///< The coarse solver's weight in the blend.
  double tolerance_;
  Secant::Workspace workspace_;
};

/// Returns the factor by which the coarse solver has changed the block's last update on one slice, as a mean in which
/// large updates count most.
std::optional<double> mean_gain(Crew& crew, Block& block) {
  double inputs = 0;
  double results = 0;
  for (const SliceState& state : block.slices()) {
    inputs += crew.distance(state.input, state.solved.input);
    results += crew.distance(state.coarse, state.solved.coarse);
  }
  return inputs > 0 && results > 0 ? std::optional(std::min(results / inputs, 1.0)) : std::nullopt;
}

} // namespace

double work_of_rehearsal(const Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t window,
                         std::size_t rounds) {
  rounds = std::min(rounds, window);
  const std::size_t solves = rounds * window - rounds * (rounds - 1) / 2; // Each round leaves one more slice exact.
  return static_cast<double>(solves) * (work_of(crew, without_coarse(blend, sketch).first) + crew.work_of(sketch.rung));
}

Rehearsal rehearse(Crew& crew, const Sketch& sketch, const Blend& blend, std::size_t window, double tolerance,
                   bool accelerated) {
  CrewEvaluator evaluator(crew, sketch, blend, tolerance);
  Block block(evaluator, {.schedule = Schedule::sync, .accelerate = accelerated}, crew.times(), {0, window, 1}, 0,
              sketch.states[0]);
  evaluator.block = &block;
  Rehearsal rehearsal;
  Vector& updates = rehearsal.updates;
  try {
    block.start_after(0, false);
    block.lead();
    block.initialise();
    while (!block.done() && (updates.empty() || updates.back() >= tolerance) &&
           work_of_rehearsal(crew, sketch, blend, window - updates.size(), 1) <= crew.left()) {
      block.solve();
      block.correct();
      updates.push_back(block.update());
      rehearsal.gain = mean_gain(crew, block).value_or(rehearsal.gain);
    }
  } catch (const SolverFailure&) {
    rehearsal.has_failed = true;
  } catch (const OutOfBudget&) { // The rounds so far must do.
  }
  return rehearsal;
}

void extrapolate(const Rehearsal& rehearsal, std::size_t window, Convergence& convergence) {
  Vector& updates = convergence.updates = rehearsal.updates;
  const std::size_t span = std::min(last_rounds, updates.size() - 1);
  const double rate =
      span == 0 ? 0 : std::pow(updates.back() / updates[updates.size() - 1 - span], 1 / static_cast<double>(span));
  convergence.contraction = rate < slowest_contraction ? rate : slowest_contraction;
  convergence.gain = rehearsal.gain;
  while (updates.back() >= convergence.tolerance && updates.size() < window) {
    updates.push_back(updates.back() * convergence.contraction);
  }
}

} // namespace parareal::study
