#include "runtime/kernel/pacer.hpp"

#include "runtime/support/stopwatch.hpp"

namespace parareal {

void Pacer::begin_fine(std::span<const Slice> slices) {
  if (!noise_factor_) {
    const Disturbance::Draw draw = disturbance_.draw(slices.size());
    noise_factor_ = draw.factor;
    if (draw.stall > 0) {
      const double begin = timeline_.now();
      backend::idle(draw.stall);
      timeline_.add(Activity::stalled, begin);
    }
  }
  double factors = 0;
  for (const Slice& slice : slices) {
    factors += costs_.factor_of(slice.index);
  }
  const double cost = costs_.of_batch(slices.size()) * (factors / static_cast<double>(slices.size()));
  account_ = {.imposed = cost * *noise_factor_};
}

void Pacer::resume_fine() { account_.stretch = {}; }

void Pacer::pay_for_fine(double done, const std::function<bool()>& listen) {
  const double computed = account_.stretch.seconds();
  account_.computed += computed;
  const double due = account_.imposed > 0 ? done * account_.imposed : account_.computed * *noise_factor_;
  // A long imposed cost must not keep a real rank from hearing that the run has ended.
  constexpr double nap = 0.25;
  while (backend::needs_progress() && due - account_.paid - computed > 2 * nap) {
    account_.paid += backend::spend(nap, 0);
    if (!listen()) {
      return;
    }
  }
  account_.paid += backend::spend(due - account_.paid, computed);
}

void Pacer::pay_for_coarse(std::size_t solves, double computed) {
  const double imposed = static_cast<double>(solves) * costs_.coarse;
  (void)backend::spend((imposed > 0 ? imposed : computed) * disturbance_.slowness(), computed);
}

Failure Pacer::run_steps(std::size_t steps, const Slice& slice, Activity activity, const std::function<void()>& call) {
  const double begin = timeline_.now();
  const WorkClock clock;
  Failure failure = Failure::of(call);
  const double computed = clock.seconds();
  const double imposed = costs_.of_steps(steps) * costs_.factor_of(slice.index);
  (void)backend::spend((costs_.step > 0 ? imposed : computed) * disturbance_.slowness(), computed);
  timeline_.add(activity, begin);
  return failure;
}

void Pacer::pay_for_secant(double computed) {
  if (costs_.coarse == 0) {
    (void)backend::spend(computed * disturbance_.slowness(), computed);
  }
}

} // namespace parareal
