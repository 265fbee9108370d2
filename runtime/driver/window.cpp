#include "runtime/driver/window.hpp"

#include "runtime/driver/observers.hpp"
#include "runtime/iteration/history.hpp"
#include "runtime/schedules/schedules.hpp"

#include <limits>
#include <utility>

namespace parareal {
namespace {

/// The function that runs this schedule's loop.
schedules::Loop loop_of(Schedule schedule) {
  constexpr auto loops = []<std::size_t... row>(std::index_sequence<row...>) {
    return std::array{&schedules::loop<schedule_table[row].schedule>...};
  }
  (std::make_index_sequence<schedule_table.size()>());
  return loops.at(static_cast<std::size_t>(schedule));
}

} // namespace

Window::Window(RunContext& context, const Options& options, const Partition& partition, const Vector& state,
               bool resuming)
    : context_(context), options_(options), timeline_(context.timeline), comm_(context.comms.time),
      rank_(static_cast<std::size_t>(rank_in(comm_))), partition_(partition), rules_(rules_of(options_.schedule)),
      start_(state), channel_(std::in_place, comm_, static_cast<int>(partition.ranks), state.size(), options_.payload,
                              rules_.delivery, timeline_),
      worker_(context.problem, options_, context.by_component, context.initial, context.comms.space, *channel_,
              timeline_, context.disturbance),
      block_(worker_, options_, context.times, partition, rank_, state),
      window_{worker_,
              options_,
              context.times,
              partition,
              rank_,
              options_.max_iterations == 0 ? std::numeric_limits<std::size_t>::max() : options_.max_iterations,
              resuming,
              {context.level_limit}} {
  if (const TrialSteps trials = context.ladder && rules_.parallel() ? context.ladder->trials() : TrialSteps{};
      trials.plain > 0) {
    ladder_.emplace(block_, *channel_, window_, context.problem, trials, state);
    if (const std::optional<MiddleRule>& rule = context.ladder->proven_rule()) {
      ladder_->reuse(*rule);
    }
  }
  timeline_.logbook.open(partition.begin(rank_), context.keeps_log() ? partition.count(rank_) : 0);
  stages_.emplace(block_, lowest(), timeline_.logbook, context.problem.replay(), partition);
  attach_hooks();
  set_up_channel(ladder_.has_value());
}

Failure Window::iterate() {
  constexpr int most_passes = 5;
  constexpr double margin = 0.1; // A further pass aims at this share of the tolerance, since the estimate is rough.
  Failure failure = run_pass([&] { converged_ = run_schedule(); });
  for (int pass = 1; failure.message.empty() && !context_.report.stopped && rules_.parallel(); ++pass) {
    const double before = std::exchange(error_, 0);
    failure = estimate_error();
    passes_.back().error = error_ / tolerance_;
    if (!failure.message.empty() || context_.report.stopped ||
        !(error_ > tolerance_ * ErrorEstimator::most_tolerances) || context_.gave_up_on_error ||
        has_local_tolerance() || any(comm_, !converged_)) {
      break;
    }
    window_.iterations_done = static_cast<std::size_t>(maximum(comm_, static_cast<double>(block_.iterations())));
    converged_ = window_.iterations_done < window_.max_iterations;
    context_.gave_up_on_error = pass == most_passes || (pass > 1 && partition_.first > 0 && !(error_ < before / 2));
    if (!converged_ || context_.gave_up_on_error) {
      break;
    }
    const double factor = std::max(margin * tolerance_ / error_, std::numeric_limits<double>::epsilon());
    worker_.tighten(factor);
    reopen(rules_.delivery, ladder_.has_value());
    if (ladder_) {
      ladder_->allow_less_error(factor);
    }
    window_.resumed = again_ = true;
    failure = run_pass([&] { converged_ = run_schedule(); });
  }
  return failure;
}

bool Window::was_accelerated() { return on_any_rank(context_.comms, lowest().correction().has_extrapolated()); }

void Window::conclude(std::size_t earlier_iterations, double lost_seconds) {
  Report& report = context_.report;
  merge_progress(report, converged_ && !report.stopped, earlier_iterations + block_.iterations(), block_.updates());
  report.error_estimate = std::max(report.error_estimate, error_);
  context_.cut_short = options_.max_iterations != 0 && any(comm_, !report.converged);
  together(context_.comms, [&] {
    for (std::size_t i = 0; i < partition_.count(rank_) && !report.stopped; ++i) {
      widen(report.extent, context_.problem, block_.output_of(i), context_.initial);
    }
    if (!report.stopped && !context_.cut_short) {
      raise_first_fine_error();
    }
  });
  if (!report.stopped && context_.cut_short) {
    warn_of_first_fine_error();
  }
  if (!report.stopped && rules_.parallel()) {
    context_.small_components.include(block_);
    context_.errors.end_window(block_, is_last_rank());
    context_.last_rank = static_cast<int>(partition_.ranks) - 1;
  }
  if (ladder_) {
    context_.ladder->include(*ladder_);
  }
  const LevelLog& log = window_.level_log;
  context_.level_limit = log.level_limit;
  report.levels = std::max(report.levels, log.levels);
  report.cycles += log.cycles;
  if (!log.warning.empty()) {
    report.warnings.push_back(log.warning);
  }
  if (context_.keeps_log()) {
    close_log(lost_seconds);
  }
}

void Window::close_log(double lost_seconds) {
  Logbook& logbook = timeline_.logbook;
  for (std::size_t i = 0; i < partition_.count(rank_); ++i) {
    logbook.find(partition_.begin(rank_) + i)->gain = context_.errors.coarse_gain(i);
  }
  logbook.close();
  logbook.kept.windows.push_back({partition_.slices, lost_seconds, passes_});
  logbook.kept.polls = worker_.can_interrupt();
}

void Window::hand_over(Vector& state) {
  const double finished = timeline_.report.finished;
  // The same reduction tells all ranks which observers rank 0 has, and whether any rank has samples for them.
  const auto flag = [](bool value) { return value ? 1.0 : 0.0; };
  const bool has_samples =
      !context_.problem.emits() ||
      std::ranges::any_of(block_.slices(), [](const SliceState& each) { return !each.solved.output.samples.empty(); });
  std::array largest{finished,
                     settled_since_.value_or(finished),
                     flag(rank_ == 0 && context_.observer),
                     flag(rank_ == 0 && context_.on_samples),
                     flag(has_samples),
                     block_.tolerance() / worker_.tightening()};
  maximise(comm_, largest);
  const auto [ended, settled, wants_states, wants_samples, any_samples, tolerance] = largest;
  const bool with_samples = wants_samples > 0 && any_samples > 0;
  context_.tolerance = tolerance;
  if (rules_.never_waits()) {
    context_.report.detection_seconds += ended - settled;
  }
  if (any(context_.comms.space, wants_states > 0 || with_samples)) {
    const double begin = timeline_.now();
    show_to_observers(context_, partition_, block_, state, with_samples);
    timeline_.skip(timeline_.now() - begin);
  }
  if (is_last_rank()) {
    state = block_.output_of(partition_.count(rank_) - 1);
  }
  MPI_Bcast(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(partition_.ranks) - 1, comm_);
  if (context_.problem.replay() != nullptr) { // Its states are far smaller than those that they stand for.
    backend::imitate_broadcast(comm_, static_cast<int>(partition_.ranks) - 1, options_.payload);
  }
}

Failure Window::run_pass(const std::function<void()>& work) {
  bool finished = false;
  Failure failure = Failure::of([&] {
    try {
      work();
      finished = true;
    } catch (const Halt&) { // Another rank has failed, or the run is being stopped.
    }
  });
  timeline_.report.finished = timeline_.now();
  if (!finished) {
    channel_->raise_alarm();
  }
  worker_.leave();
  if (const Failure unsaved = save(); failure.message.empty()) {
    failure = unsaved;
  }
  context_.report.stopped = any(context_.comms.space, channel_->close());
  if (context_.report.stopped) {
    failure.share(comm_);
    failure.share(context_.comms.space);
  }
  return failure;
}

void Window::set_up_channel(bool staged) {
  if (staged) {
    channel_->use_stages();
  }
  if (context_.saver) {
    // A block at rest may not solve again for a long time, and has nothing better to do.
    channel_->before_waiting = [this] {
      if (block_.at_rest()) {
        context_.saver->save(block_);
      }
    };
  }
}

void Window::reopen(ScheduleRules::Delivery delivery, bool staged) {
  timeline_.add(Activity::waiting, timeline_.report.finished);
  channel_.emplace(comm_, static_cast<int>(partition_.ranks), start_.size(), options_.payload, delivery, timeline_);
  set_up_channel(staged);
  channel_->open();
}

Failure Window::estimate_error() {
  ErrorEstimator& errors = context_.errors;
  tolerance_ = maximum(comm_, block_.tolerance() / worker_.tightening());
  error_ = errors.from_norms(comm_, window_.resumed && !again_);
  const std::optional<PassLog> replayed = stages_->replayed_pass();
  const bool carries =
      (replayed ? replayed->carried : errors.amplifies()) && !has_local_tolerance() && !any(comm_, !converged_);
  passes_.push_back({carries});
  const Failure failure = carries ? carry_errors() : Failure{};
  error_ = replayed ? replayed->error * tolerance_ : error_;
  return failure;
}

Failure Window::carry_errors() {
  ErrorEstimator& errors = context_.errors;
  if (partition_.first > 0) {
    errors.fetch_inherited(comm_, context_.last_rank);
  }
  reopen(ScheduleRules::Delivery::every, false);
  const Failure failure =
      run_pass([&] { error_ = errors.carry(lowest(), worker_, *channel_, !context_.problem.has_own_correct()); });
  error_ = maximum(comm_, error_);
  return failure;
}

void Window::attach_hooks() {
  block_.after_iteration = [this, count = rules_.parallel() || options_.window > 0 ? 0 : partition_.first,
                            stepped = std::size_t{0}]() mutable {
    if (rules_.never_waits()) {
      settled_since_ = block_.settled() ? std::optional(settled_since_.value_or(timeline_.now())) : std::nullopt;
    }
    if (options_.progress && is_last_rank()) {
      options_.progress({++count, block_.update(), timeline_.now(), block_.tolerance(),
                         partition_.first + (rules_.parallel() ? 0 : ++stepped)});
    }
  };
  if (context_.saver) {
    context_.saver->watch(block_);
    block_.after_solve = [this] { context_.saver->after_batch(block_, worker_); };
    worker_.between_slices = [this](const Slice& slice) { context_.saver->after_slice(block_, worker_, slice); };
  }
  context_.errors.watch(lowest());
  if (rules_.parallel()) {
    lowest().after_solve = [this, then = lowest().after_solve] {
      context_.errors.after_solve(lowest(), worker_);
      then();
    };
  }
}

void Window::start() {
  Block& block = lowest();
  if (again_) {
    block.reopen(start_);
  }
  block.start_after(context_.tolerance * worker_.tightening(), context_.cut_short);
  if (rank_ == 0) {
    block.lead();
  }
  if (window_.resumed && !again_) {
    context_.saver->restore(block_, worker_, context_.report.warnings);
    if (ladder_) {
      ladder_->inherit_solves();
    }
  }
  if (!rules_.parallel() || rules_.has_levels()) {
    return;
  }
  if (!window_.resumed) {
    block.initialise();
    return;
  }
  if (channel_->expects_input()) {
    block.take(channel_->receive());
  }
  block.correct();
  channel_->send(block.message());
}

bool Window::run_schedule() {
  stages_->begin_pass();
  if (partition_.count(rank_) == 0) {
    return true;
  }
  start();
  bool converged = false;
  const auto run_stage = [&](WindowContext& stage) {
    stages_->begin_stage();
    converged = loop_of(ladder_ ? rules_.for_cheap_rounds() : options_.schedule)(lowest(), *channel_, stage);
    return stages_->end_stage();
  };
  if (ladder_) {
    converged = ladder_->run(run_stage);
  } else {
    run_stage(window_);
  }
  if (rules_.parallel()) {
    context_.errors.measure_leftovers(lowest(), worker_);
  }
  return converged;
}

Failure Window::save() {
  if (!context_.saver) {
    return {};
  }
  channel_->progress();
  Failure failure = Failure::of([&] { context_.saver->save(block_); });
  if (!failure.message.empty()) {
    channel_->raise_alarm();
  }
  return failure;
}

void Window::raise_first_fine_error() {
  for (const SliceState& state : block_.slices()) {
    if (state.has_solved && state.solved.output.error) {
      state.solved.output.error->raise();
    }
  }
}

void Window::warn_of_first_fine_error() {
  Failure first = Failure::of([&] { raise_first_fine_error(); });
  first.share(comm_);
  if (rank_ == 0 && !first.message.empty() && !std::exchange(context_.warned_of_error, true)) {
    context_.report.warnings.push_back("in the last iterate, " + first.message);
  }
}

} // namespace parareal
