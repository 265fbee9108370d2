#include "runtime/kernel/pacer.hpp"

#include "runtime/support/stopwatch.hpp"

namespace parareal {

double Pacer::charge_so_far(double computed) const {
  const ReportedWork& work = problem_.reported;
  return counts_ ? work.steps * costs_.step : work.seconds > 0 ? work.seconds : computed;
}

double Pacer::charge_for(double computed) {
  const double charge = charge_so_far(computed);
  problem_.reported = {};
  return charge;
}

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
  // In a table of batches, the first slice costs a single solve, and each further one only what it adds to that.
  const bool has_table = !costs_.profile.empty() && slices.size() <= costs_.batch.size();
  double factors = 0;
  double added = 0;
  for (std::size_t i = 0; i < slices.size(); ++i) {
    factors += costs_.factor_of(slices[i].index);
    added += (costs_.of_batch(i + 1) - costs_.of_batch(i)) * costs_.factor_of(slices[i].index);
  }
  const double cost =
      has_table ? added : costs_.of_batch(slices.size()) * (factors / static_cast<double>(slices.size()));
  account_ = {.imposed = cost * *noise_factor_, .per_slice = factors > 0 ? cost / factors : 0};
  slice_costs_.clear();
  slice_costs_.reserve(slices.size());
}

void Pacer::end_call(std::span<const Slice> slices) {
  const double charged = account_.charged + charge_so_far(account_.stretch.seconds());
  const double each = (charged - std::exchange(account_.noted, charged)) / static_cast<double>(slices.size());
  for (const Slice& slice : slices) {
    slice_costs_.push_back(account_.per_slice > 0 ? account_.per_slice * costs_.factor_of(slice.index) : each);
  }
}

void Pacer::require_counts() const {
  if (counts_ && !problem_.counts_steps) {
    throw InputError("the cost of a step needs an adaptive solver that reports its steps to count_steps");
  }
}

void Pacer::end_fine(std::span<const Slice> slices) {
  require_counts();
  for (std::size_t i = 0; i < slices.size(); ++i) {
    timeline_.logbook.add_fine(slices[i].index, slice_costs_.at(i));
  }
  noise_factor_.reset();
}

void Pacer::resume_fine() { account_.stretch = {}; }

void Pacer::pay_for_fine(double done, const std::function<bool()>& listen) {
  const double computed = account_.stretch.seconds();
  account_.charged += charge_for(computed);
  const double due = account_.imposed > 0 ? done * account_.imposed : account_.charged * *noise_factor_;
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

double Pacer::pay_for_coarse(std::size_t solves, double computed) {
  const double imposed = static_cast<double>(solves) * costs_.coarse;
  const double charge = charge_for(computed);
  const double cost = imposed > 0 ? imposed : charge;
  (void)backend::spend(cost * disturbance_.slowness(), computed);
  return cost;
}

Failure Pacer::run_rung(std::size_t rung, const Slice& slice, Activity activity, const std::function<void()>& call) {
  const double begin = timeline_.now();
  const WorkClock clock;
  Failure failure = Failure::of([&] {
    call();
    require_counts();
  });
  const double computed = clock.seconds();
  const double imposed = counts_ ? 0 : costs_.of_steps(rung);
  const double charge = charge_for(computed);
  const double cost = imposed > 0 ? imposed * costs_.factor_of(slice.index) : charge;
  (void)backend::spend(cost * disturbance_.slowness(), computed);
  timeline_.logbook.add_rung(slice.index, cost);
  timeline_.add(activity, begin);
  return failure;
}

void Pacer::pay_for_secant(double computed) {
  if (costs_.coarse == 0 && !counts_) {
    (void)backend::spend(computed * disturbance_.slowness(), computed);
    timeline_.logbook.add_secant(computed);
  }
}

} // namespace parareal
