#include "runtime/iteration/history.hpp"

#include "runtime/iteration/block.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Passes each call straight to the problem. It leaves the tolerance to `update_history`.
class DirectEvaluator final : public Evaluator {
public:
  explicit DirectEvaluator(Problem& problem) : problem_(problem), workspace_{problem} {}

  bool fine(const FineBatch& batch, Poll* /*listener*/) override {
    for (std::size_t i = 0; i < batch.slices.size(); ++i) {
      problem_.fine_alone(*batch.states[i], batch.slices[i]);
    }
    return true;
  }
  void coarse_across(Vector& /*state*/, std::span<const double> /*times*/, std::size_t /*begin*/,
                     std::size_t /*end*/) override {} // No slice comes before the only block.
  void coarse(Vector& state, const Slice& slice, const TimeLevel& /*level*/) override { problem_.coarse(state, slice); }
  void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
               const Slice& /*slice*/) override {
    problem_.correct(out, fine, coarse_new, coarse_old);
  }
  void with_secant(const std::function<void(Secant::Workspace&)>& work) override { work(workspace_); }
  double distance(std::span<const double> a, std::span<const double> b) override { return problem_.distance(a, b); }
  double tolerance_at(const Vector& /*state*/) override { return 0; }

private:
  Problem& problem_;
  Secant::Workspace workspace_;
};

/// Calls `on_update` with the change of the first open slice's output, and then with the largest change of any output.
/// `before` holds the outputs from before the iteration.
void show_updates(Problem& problem, Block& block, std::size_t first_open, std::vector<Vector>& before,
                  const std::function<void(const Vector&)>& on_update) {
  std::size_t largest = before.size() - 1;
  while (largest > first_open && problem.distance(block.output_of(largest), before[largest]) != block.update()) {
    --largest;
  }
  Vector change(before[0].size());
  for (const std::size_t i : {first_open, largest}) {
    std::ranges::transform(block.output_of(i), before[i], change.begin(), std::minus{});
    on_update(change);
  }
}

} // namespace

void widen(Extent& extent, Problem& problem, const Vector& state, const Vector& initial) {
  const auto [least, most] = problem.value_range(state);
  extent = {std::max(extent.size, problem.magnitude(state)), std::max(extent.change, problem.distance(state, initial)),
            std::min(extent.least, least), std::max(extent.most, most)};
}

UpdateHistory update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                             const ToleranceRule& rule, bool accelerated,
                             const std::function<void(const Vector&)>& on_update) {
  const std::size_t slices = times.size() - 1;
  DirectEvaluator evaluator(problem);
  Block block(evaluator, {.schedule = Schedule::sync, .accelerate = accelerated}, times, {0, slices, 1}, 0, initial);
  block.lead();
  block.initialise();
  UpdateHistory history;
  std::vector<Vector> before(on_update ? slices : 0);
  do {
    for (std::size_t i = 0; i < before.size(); ++i) {
      before[i] = block.output_of(i);
    }
    block.solve();
    block.correct();
    if (on_update) {
      show_updates(problem, block, block.iterations() - 1, before, on_update);
    }
    history.extent = {.least = HUGE_VAL, .most = -HUGE_VAL};
    for (std::size_t i = 0; i <= slices; ++i) {
      widen(history.extent, problem, i == 0 ? initial : block.output_of(i - 1), initial);
    }
    block.set_tolerance(history.tolerance = rule.at(history.extent.size, history.extent.change));
  } while (!block.done() && block.update() >= history.tolerance);
  history.updates = block.updates();
  for (std::size_t i = 0; i < slices; ++i) {
    if (!all_finite(block.output_of(i))) {
      return {};
    }
  }
  return history;
}

} // namespace parareal
