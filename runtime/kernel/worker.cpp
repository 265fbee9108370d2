#include "runtime/kernel/worker.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal {
namespace {

[[noreturn]] void fail(std::span<const Slice> slices, const char* who, const std::string& what) {
  const std::string which = slices.size() == 1 ? concat("slice ", slices[0].index)
                                               : concat("slices ", slices[0].index, " to ", slices.back().index);
  throw RunError(concat(which, " (t = ", slices[0].start, " to ", slices.back().end, "): the ", who, ' ', what));
}

template <class Call> void guarded(std::span<const Slice> slices, const char* who, const Call& call) {
  bool bad_data = false;
  const auto watched = [&] {
    try {
      call();
    } catch (const DataError&) {
      bad_data = true;
      throw;
    }
  };
  const Failure failure = Failure::of(std::cref(watched));
  if (bad_data) {
    failure.rethrow();
  }
  if (!failure.message.empty()) {
    fail(slices, who, "threw: " + failure.message);
  }
}

void require_finite(const Vector& state, std::span<const Slice> slices, const char* who) {
  if (!all_finite(state)) {
    fail(slices, who, "produced NaN or infinity");
  }
}

double mean(double seconds, std::size_t count) { return count == 0 ? 0 : seconds / static_cast<double>(count); }

double cost_of(const Costs& costs, std::span<const Slice> slices) {
  double factors = 0;
  std::ranges::for_each(slices, [&](const Slice& slice) { factors += costs.factor_of(slice.index); });
  return costs.of_batch(slices.size()) * mean(factors, slices.size());
}

} // namespace

Worker::Worker(Problem& problem, const Options& options, const Vector& initial, MPI_Comm space, Channel& channel,
               Timeline& timeline, Disturbance& disturbance)
    : problem_(problem), options_(options), rule_(options), initial_(initial), space_(space), channel_(channel),
      timeline_(timeline), disturbance_(disturbance), secant_space_{problem, [this](std::span<double> values) {
                                                                      halt_if_alarmed();
                                                                      add_up(space_, values);
                                                                    }} {}

double Worker::coarse_cost() const {
  return mean(timeline_.report.total(Activity::coarse), timeline_.report.coarse_solves);
}

double Worker::fine_cost() const { return mean(timeline_.report.total(Activity::fine), timeline_.report.fine_solves); }

bool Worker::fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll* listener) {
  const std::size_t count = slices.size();
  if (count == 0) {
    return true;
  }
  begin_fine(count);
  const double begin = timeline_.now();
  const std::size_t width = problem_.batches() ? count : 1;
  solve_ = {.listener = listener,
            .share_of_call = static_cast<double>(width) / static_cast<double>(count),
            .imposed = cost_of(options_.costs, slices) * *factor_,
            .resumed_at = wall_seconds(),
            .stretch = begin};
  for (std::size_t at = 0; at < count && (at == 0 || (*this)(0)); at += width) {
    halt_if_alarmed();
    const auto some = slices.subspan(at, width);
    guarded(some, "fine propagator", [&] { problem_.fine(states.subspan(at, width), some, *this); });
    solve_.share_done += solve_.share_of_call;
    if (between_slices && at + width < count && !solve_.given_up) {
      require_finite(*states[at], some, "fine propagator");
      pause_after(at);
    }
  }
  if (!solve_.given_up) {
    pay(1);
  }
  end_stretch();
  if (solve_.error) {
    std::rethrow_exception(solve_.error);
  }
  if (solve_.given_up) {
    timeline_.abandon(begin, solve_.seconds);
    halt_if_alarmed();
    return false;
  }
  for (std::size_t i = 0; i < count; ++i) {
    require_finite(*states[i], slices.subspan(i, 1), "fine propagator");
  }
  factor_.reset();
  timeline_.report.fine_solves += count;
  return true;
}

void Worker::pause_after(std::size_t place) {
  pay(solve_.share_done);
  end_stretch();
  between_slices(place);
  solve_.stretch = timeline_.now();
  solve_.resumed_at = wall_seconds();
}

void Worker::begin_fine(std::size_t slices) {
  if (!problem_.polls() && !rules_of(options_.schedule).never_waits()) {
    // Some transports move a message only while its sender is inside MPI, and this propagator will not be.
    const double expected = fine_cost() * static_cast<double>(slices);
    channel_.linger(expected / 10);
  }
  if (!factor_) {
    const Disturbance::Draw draw = disturbance_.draw(slices);
    factor_ = draw.factor;
    if (draw.stall > 0) {
      const double begin = timeline_.now();
      backend::idle(draw.stall);
      timeline_.add(Activity::stalled, begin);
    }
  }
}

bool Worker::operator()(double done) {
  if (solve_.given_up) {
    return false;
  }
  if (solve_.listener == nullptr && !backend::needs_progress() && !channel_.backlogged()) {
    return true; // nothing could happen here, so spare the simulator an event
  }
  done = solve_.share_done + solve_.share_of_call * (done > 0 ? std::min(done, 1.0) : 0);
  pay(done);
  if (listen() && solve_.listener != nullptr) {
    try {
      solve_.given_up = !(*solve_.listener)(done);
    } catch (...) {
      solve_.error = std::current_exception();
      solve_.given_up = true;
    }
    solve_.stretch = solve_.stretch.value_or(timeline_.now());
  }
  solve_.resumed_at = wall_seconds();
  return !solve_.given_up;
}

/// Moves messages, and gives up the solve if the run has ended. Returns whether to go on.
bool Worker::listen() {
  const double begin = backend::now();
  channel_.progress();
  look_for_stop();
  if (solve_.imposed > 0) {
    solve_.paid += backend::now() - begin;
  }
  // The parts of a distributed state may be in the middle of an exchange, so they halt only between calls.
  solve_.given_up = channel_.alarmed() && space_ == MPI_COMM_NULL;
  return !solve_.given_up;
}

void Worker::pay(double done) {
  const double computed = wall_seconds() - solve_.resumed_at;
  solve_.computed += computed;
  const double due = solve_.imposed > 0 ? done * solve_.imposed : solve_.computed * *factor_;
  // A long imposed cost must not keep a real rank from hearing that the run has ended.
  constexpr double nap = 0.25;
  while (backend::needs_progress() && due - solve_.paid - computed > 2 * nap) {
    solve_.paid += backend::spend(nap, 0);
    if (!listen()) {
      return;
    }
  }
  solve_.paid += backend::spend(due - solve_.paid, computed);
}

void Worker::end_stretch() {
  if (solve_.stretch) {
    solve_.seconds += timeline_.now() - *solve_.stretch;
    timeline_.add(Activity::fine, *solve_.stretch);
    solve_.stretch.reset();
  }
}

template <class Call>
void Worker::attempt(Vector& result, const Slice& slice, std::size_t slices, const char* who, const Call& call) {
  const std::array ends{slice, Slice{slice.index + slices - 1, slice.start, slice.end}};
  const auto spanned = std::span(ends).first(slices > 1 ? 2 : 1);
  const auto checked = [&] {
    guarded(spanned, who, call);
    require_finite(result, spanned, who);
  };
  if (!forgiving_) {
    return checked();
  }
  if (const Failure failure = Failure::of(std::cref(checked)); !failure.message.empty()) {
    mishap_ = mishap_.empty() ? failure.message : mishap_;
    result = initial_;
  }
}

double Worker::compute_coarse(Vector& state, const Slice& slice, const TimeLevel& level) {
  return seconds_of([&] {
    attempt(state, slice, level.stride, "coarse propagator",
            [&] { level.number > 1 ? problem_.coarser(state, slice, level) : problem_.coarse(state, slice); });
  });
}

void Worker::pay_for_coarse(std::size_t solves, double computed, double begin, const TimeLevel& level) {
  const double imposed = static_cast<double>(solves) * options_.costs.coarse;
  (void)backend::spend((imposed > 0 ? imposed : computed) * disturbance_.slowness(), computed);
  timeline_.report.coarse_solves += solves;
  timeline_.add(Activity::coarse, begin, level.number > 1 ? level.number : 0);
}

void Worker::coarse(Vector& state, const Slice& slice, const TimeLevel& level) {
  end_stretch();
  if (backend::needs_progress()) {
    channel_.progress();
  }
  halt_if_alarmed();
  const double begin = timeline_.now();
  pay_for_coarse(1, compute_coarse(state, slice, level), begin, level);
}

void Worker::coarse_across(Vector& state, std::span<const double> times, std::size_t begin, std::size_t end) {
  if (backend::needs_progress() || space_ != MPI_COMM_NULL) {
    for (std::size_t index = begin; index < end; ++index) {
      coarse(state, slice_of(times, index));
    }
    return;
  }
  // Nothing could happen between the solves, so the simulator gets one event for them all, and not p² / 2 in a run.
  const double begun = timeline_.now();
  double computed = 0;
  for (std::size_t index = begin; index < end; ++index) {
    computed += compute_coarse(state, slice_of(times, index), {});
  }
  pay_for_coarse(end - begin, computed, begun, {});
}

void Worker::correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
                     const Slice& slice) {
  attempt(out, slice, 1, "correction", [&] { problem_.correct(out, fine, coarse_new, coarse_old); });
}

void Worker::with_secant(const std::function<void(Secant::Space&)>& work) {
  end_stretch();
  const double begin = timeline_.now();
  const double computed = seconds_of([&] { work(secant_space_); });
  if (options_.costs.coarse == 0) {
    (void)backend::spend(computed * disturbance_.slowness(), computed);
  }
  timeline_.add(Activity::coarse, begin);
}

double Worker::distance(std::span<const double> a, std::span<const double> b) {
  halt_if_alarmed();
  return checked_norm(problem_.distance(a, b));
}

double Worker::tolerance_at(const Vector& state) {
  if (rule_.fixed()) {
    return rule_.at(0, 0);
  }
  halt_if_alarmed();
  const double size = checked_norm(problem_.magnitude(state));
  return rule_.at(size, rule_.needs_change(size) ? distance(state, initial_) : 0);
}

double Worker::checked_norm(double local) {
  if (!(local >= 0)) {
    throw RunError(concat("the norm returned ", local));
  }
  maximise_in_space({&local, 1});
  return local;
}

void Worker::maximise_in_space(std::span<double> values) {
  halt_if_alarmed();
  maximise(space_, values);
}

void Worker::look_for_stop() {
  if (options_.stop != nullptr && options_.stop->load()) {
    channel_.raise_alarm();
  }
}

/// The ranks of a space communicator agree before each step that they take together. One that has halted for any
/// other reason answers the next such question from `leave`.
void Worker::halt_if_alarmed() {
  look_for_stop();
  if (any(space_, channel_.alarmed())) {
    space_halted_ = true;
    throw Halt{};
  }
}

void Worker::leave() {
  if (!space_halted_ && any(space_, channel_.alarmed())) {
    channel_.raise_alarm();
  }
}

} // namespace parareal
