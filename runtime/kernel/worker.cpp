#include "runtime/kernel/worker.hpp"

#include "parareal/errors.hpp"
#include "runtime/iteration/rungs.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// Throws a RunError that names the slices and their times, and then says "the `who` `what`".
[[noreturn]] void fail(std::span<const Slice> slices, const char* who, const std::string& what) {
  const std::string which = slices.size() == 1 ? concat("slice ", slices[0].index)
                                               : concat("slices ", slices[0].index, " to ", slices.back().index);
  throw RunError(concat(which, " (t = ", slices[0].start, " to ", slices.back().end, "): the ", who, ' ', what));
}

/// Runs a user's code, and turns its exception into a RunError that names the slices and `who` threw. A DataError
/// becomes an InputError with its message unchanged.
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
    fail(slices, who, "failed: " + failure.message);
  }
}

/// Throws a RunError that names the slices and `who` produced the state, if the state holds NaN or infinity.
void require_finite(const Vector& state, std::span<const Slice> slices, const char* who) {
  if (!all_finite(state)) {
    fail(slices, who, "produced NaN or infinity");
  }
}

double mean(double seconds, std::size_t count) { return count == 0 ? 0 : seconds / static_cast<double>(count); }

} // namespace

Worker::Worker(Problem& problem, const Options& options, bool by_component, const Vector& initial, MPI_Comm space,
               Channel& channel, Timeline& timeline, Disturbance& disturbance)
    : problem_(problem), options_(options),
      rule_(by_component ? ToleranceRule::for_components() : ToleranceRule(options)), initial_(initial), space_(space),
      channel_(channel), timeline_(timeline),
      pacer_(problem, options.costs, disturbance, timeline), secant_workspace_{problem} {
  if (by_component) {
    secant_workspace_.tolerances = &components_.emplace(options);
  }
  // The filter's results depend on the order of its inputs, which only the iterates of one level follow.
  if (problem.stepping().is_adaptive() && !rules_of(options.schedule).has_levels() && !problem.has_own_correct()) {
    filter_.emplace([this](const Vector& a, const Vector& b) { return distance(a, b); },
                    [this](const Vector& state) { return magnitude(state); });
  }
  secant_workspace_.sum = [this](std::span<double> values) {
    halt_if_alarmed();
    add_up(space_, values);
  };
}

double Worker::coarse_cost() const {
  return mean(timeline_.report.total(Activity::coarse), timeline_.report.coarse_solves);
}

double Worker::fine_cost() const { return mean(timeline_.report.total(Activity::fine), timeline_.report.fine_solves); }

bool Worker::fine(const FineBatch& batch, Poll* listener) {
  const std::span states(batch.states);
  const std::span slices(batch.slices);
  const std::size_t count = slices.size();
  if (count == 0) {
    return true;
  }
  if (!problem_.polls() && !rules_of(options_.schedule).never_waits()) {
    // Some transports move a message only while its sender is inside MPI, and this solver will not be.
    channel_.linger(fine_cost() * static_cast<double>(count) / 10);
  }
  pacer_.begin_fine(slices);
  const double begin = timeline_.now();
  const std::size_t width = problem_.batches() ? count : 1;
  running_ = {.listener = listener,
              .share_of_call = static_cast<double>(width) / static_cast<double>(count),
              .stretch_start = begin};
  for (std::size_t at = 0; at < count && (at == 0 || (*this)(0)); at += width) {
    halt_if_alarmed();
    const auto some = slices.subspan(at, width);
    guarded(some, "fine solver", [&] {
      problem_.fine_with_output(states.subspan(at, width), some, *this, std::span(batch.outputs).subspan(at, width));
    });
    pacer_.end_call(some);
    running_.share_done += running_.share_of_call;
    if (between_slices && at + width < count && !running_.given_up) {
      require_finite(*states[at], some, "fine solver");
      pause_after(slices[at]);
    }
  }
  if (!running_.given_up) {
    pay(1);
  }
  end_stretch();
  if (running_.error) {
    std::rethrow_exception(running_.error);
  }
  if (running_.given_up) {
    timeline_.abandon(begin, running_.seconds);
    halt_if_alarmed();
    return false;
  }
  for (std::size_t i = 0; i < count; ++i) {
    require_finite(*states[i], slices.subspan(i, 1), "fine solver");
  }
  pacer_.end_fine(slices);
  timeline_.report.fine_solves += count;
  return true;
}

void Worker::pause_after(const Slice& slice) {
  pay(running_.share_done);
  end_stretch();
  between_slices(slice);
  running_.stretch_start = timeline_.now();
  pacer_.resume_fine();
}

bool Worker::operator()(double done) {
  if (running_.given_up) {
    return false;
  }
  if (running_.listener == nullptr && !backend::needs_progress() && !channel_.backlogged()) {
    return true; // Nothing could happen here, so the simulator is spared an event.
  }
  done = running_.share_done + running_.share_of_call * (done > 0 ? std::min(done, 1.0) : 0);
  pay(done);
  if (listen() && running_.listener != nullptr) {
    try {
      running_.given_up = !(*running_.listener)(done);
    } catch (...) {
      running_.error = std::current_exception();
      running_.given_up = true;
    }
    running_.stretch_start = running_.stretch_start.value_or(timeline_.now());
  }
  pacer_.resume_fine();
  return !running_.given_up;
}

bool Worker::listen() {
  const double begin = backend::now();
  channel_.progress();
  look_for_stop();
  pacer_.credit(backend::now() - begin);
  // The parts of a distributed state may be in the middle of an exchange, so they halt only between calls.
  running_.given_up = channel_.alarmed() && space_ == MPI_COMM_NULL;
  return !running_.given_up;
}

void Worker::pay(double done) {
  pacer_.pay_for_fine(done, [this] { return listen(); });
}

void Worker::end_stretch() {
  if (running_.stretch_start) {
    running_.seconds += timeline_.now() - *running_.stretch_start;
    timeline_.add(Activity::fine, *running_.stretch_start);
    running_.stretch_start.reset();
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
  if (!tolerant_) {
    return checked();
  }
  if (const Failure failure = Failure::of(std::cref(checked)); !failure.message.empty()) {
    tolerated_failure_ = tolerated_failure_.empty() ? failure.message : tolerated_failure_;
    result = initial_;
  }
}

double Worker::compute_coarse(Vector& state, const Slice& slice, const TimeLevel& level) {
  const WorkClock clock;
  attempt(state, slice, level.stride, "coarse solver",
          [&] { level.number > 1 ? problem_.coarser(state, slice, level) : problem_.coarse_in_use(state, slice); });
  return clock.seconds();
}

double Worker::account_for_coarse(std::size_t solves, double computed, double begin, const TimeLevel& level) {
  const double cost = pacer_.pay_for_coarse(solves, computed);
  timeline_.report.coarse_solves += solves;
  timeline_.add(Activity::coarse, begin, level.number > 1 ? level.number : 0);
  return cost;
}

void Worker::coarse(Vector& state, const Slice& slice, const TimeLevel& level) {
  double cost = 0;
  if (filter_ && problem_.coarse_steps() > 0) {
    filter_->advance(state, slice.index, problem_.coarse_steps(),
                     [&](Vector& given) { cost += run_coarse(given, slice, level); });
  } else {
    cost = run_coarse(state, slice, level);
  }
  if (level.number == 1) {
    timeline_.logbook.add_coarse(slice.index, cost);
  }
}

double Worker::run_coarse(Vector& state, const Slice& slice, const TimeLevel& level) {
  end_stretch();
  if (backend::needs_progress()) {
    channel_.progress();
  }
  halt_if_alarmed();
  const double begin = timeline_.now();
  return account_for_coarse(1, compute_coarse(state, slice, level), begin, level);
}

void Worker::on_rung(Vector& state, const Slice& slice, std::size_t rung, Activity activity) {
  if (backend::needs_progress()) { // Some transports move a message only while its sender is inside MPI.
    channel_.linger(coarse_cost() / 10);
  }
  halt_if_alarmed();
  const StepperFacts facts = problem_.stepping();
  const std::string who = concat(facts.is_adaptive() ? "solver" : "stepper", ", with ", Rungs(facts).text(rung), ',');
  const auto solve = [&](Vector& given) {
    const Failure failure = pacer_.run_rung(rung, slice, activity, [&] {
      guarded({&slice, 1}, who.c_str(), [&] { problem_.on_rung(given, slice, rung); });
      require_finite(given, {&slice, 1}, who.c_str());
    });
    failure.rethrow();
  };
  filter_ ? filter_->advance(state, slice.index, rung, solve) : solve(state);
}

void Worker::coarse_across(Vector& state, std::span<const double> times, std::size_t begin, std::size_t end) {
  if (backend::needs_progress() || space_ != MPI_COMM_NULL) {
    for (std::size_t index = begin; index < end; ++index) {
      run_coarse(state, slice_of(times, index), {});
    }
    return;
  }
  // Nothing could happen between the solves, so the simulator gets one event for them all, and not p² / 2 in a run.
  const double begun = timeline_.now();
  double computed = 0;
  for (std::size_t index = begin; index < end; ++index) {
    computed += compute_coarse(state, slice_of(times, index), {});
  }
  account_for_coarse(end - begin, computed, begun, {});
}

void Worker::correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
                     const Slice& slice) {
  attempt(out, slice, 1, "correction", [&] { problem_.correct(out, fine, coarse_new, coarse_old); });
}

void Worker::with_secant(const std::function<void(Secant::Workspace&)>& work) {
  end_stretch();
  const double begin = timeline_.now();
  const WorkClock clock;
  work(secant_workspace_);
  pacer_.pay_for_secant(clock.seconds());
  timeline_.add(Activity::coarse, begin);
}

double Worker::distance(std::span<const double> a, std::span<const double> b) {
  halt_if_alarmed();
  return checked_norm(components_ ? components_->distance(problem_, a, b) : problem_.distance(a, b));
}

double Worker::magnitude(const Vector& state) {
  halt_if_alarmed();
  return checked_norm(components_ ? components_->magnitude(problem_, state) : problem_.magnitude(state));
}

double Worker::tightened(double tolerance) const {
  return std::max(tightening_ * tolerance, std::numeric_limits<double>::denorm_min());
}

double Worker::tolerance_at(const Vector& state) {
  if (rule_.fixed()) {
    return tightened(rule_.at(0, 0));
  }
  const double size = magnitude(state);
  return tightened(rule_.at(size, rule_.needs_change(size) ? distance(state, initial_) : 0));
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

/// The ranks that share a state agree on whether to halt before each step that they take together. A rank that has left
/// its schedule for any other reason joins the next agreement from `leave`.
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
