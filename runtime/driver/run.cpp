#include "parareal/run.hpp"

#include "runtime/driver/assess.hpp"
#include "runtime/driver/attempts.hpp"
#include "runtime/driver/run_checks.hpp"
#include "runtime/driver/slice_placement.hpp"
#include "runtime/iteration/history.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/diagnosis.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace parareal {
namespace {

/// Assembles a distributed state from its parts, and gives it to every rank of the space communicator. `places` has the
/// index in the whole state of each number in `part`. Throws InputError if the places leave a gap or conflict.
Vector whole_state(Communicators comms, const Vector& part, const std::vector<std::uint32_t>& places) {
  const double size = maximum(comms.space, places.empty() ? 0 : 1.0 + std::ranges::max(places));
  Vector whole;
  together(comms, [&] {
    if (places.size() != part.size() || size > limits::state_numbers) {
      throw InputError(concat("the checkpoint's places need one entry for each of the rank's ", part.size(),
                              " numbers, and all below ", limits::state_numbers));
    }
    whole.assign(static_cast<std::size_t>(size), -HUGE_VAL);
  });
  for (std::size_t i = 0; i < part.size(); ++i) {
    whole[places[i]] = part[i];
  }
  maximise(comms.space, whole);
  together(comms, [&] {
    const auto kept = [&](double value, std::uint32_t place) { return whole[place] == value; };
    if (!all_finite(whole) || !std::ranges::equal(part, places, kept)) {
      throw InputError("the checkpoint's places leave a gap in the whole state, or put two values in one place");
    }
  });
  return whole;
}

/// Creates the run's Saver, locks and prepares the checkpoint's directory, and finds out whether the run resumes. All
/// ranks must call it together. `times` are the slice boundaries as the user gave them.
void open_checkpoint(RunContext& context, const Vector& state, std::span<const double> times) {
  const Checkpointing& settings = context.options.checkpoint;
  MPI_Comm space = context.comms.space;
  const bool whole = space == MPI_COMM_NULL;
  const bool first_rank = rank_in(context.comms.time) == 0;
  const bool placed = on_any_rank(context.comms, !settings.places.empty());
  context.saver.emplace(CheckpointStore(context.options, times,
                                        placed ? whole_state(context.comms, state, settings.places) : state,
                                        {whole ? 0 : rank_in(space), whole ? 1 : size_of(space), placed}),
                        settings.interval, Saver::random_stamp(space), context.timeline);
  together(context.comms, [&] {
    if (first_rank && (whole || rank_in(space) == 0)) {
      context.lock.emplace(settings.directory, "checkpoint");
    }
  });
  together(context.comms, [&] { context.resuming = first_rank && context.saver->store().open(); });
  context.resuming = on_any_rank(context.comms, context.resuming);
  if (settings.resume && !context.resuming && first_rank) {
    context.report.warnings.push_back(settings.directory + " holds no checkpoint: starting from the beginning");
  }
}

/// Combines the extents that the ranks have seen into the extent of the whole solution.
Extent whole_extent(Communicators comms, const Extent& part) {
  std::array values{part.size, part.change, -part.least, part.most};
  maximise(comms.time, values);
  maximise(comms.space, values);
  return {values[0], values[1], -values[2], values[3]};
}

/// Returns warnings about an unfit tolerance, and about a converged solution that may be wrong all the same. All ranks
/// must call it together, and the result is complete on the first.
std::vector<std::string> accuracy_warnings(RunContext& context, const ToleranceRule& rule, const Report& report) {
  std::vector<std::string> warnings = context.by_component ? std::vector<std::string>{} : rule.warnings(report.extent);
  if (context.gave_up_on_error && report.converged) {
    warnings.push_back(concat(
        std::setprecision(2), "the problem amplifies errors, so the result may be ",
        std::isfinite(report.error_estimate) ? concat(std::setprecision(2), "about ", report.error_estimate) : "far",
        context.by_component ? " tolerances from the sequential solution; lower the tolerances"
                             : concat(std::setprecision(2), " from the sequential solution, although the tolerance is ",
                                      report.tolerance, "; lower Options::tolerance"),
        context.options.window > 0 ? ", or use a longer Options::window" : "",
        ". If the problem is chaotic, only its statistics can be trusted"));
  }
  if (context.problem.has_plain_components() && !context.by_component) {
    if (auto warning = context.small_components.warning(context.comms, context.initial, report.tolerance);
        warning && report.converged) {
      warnings.push_back(std::move(*warning));
    }
  }
  return warnings;
}

/// Returns how many slices are solved at once. Sequential stepping gains nothing from holding many, so its memory does
/// not grow with the length of the run. A run that `streams` its emitted rows also takes short windows, since it holds
/// the rows of a whole window.
std::size_t window_of(RunContext& context, bool streams) {
  constexpr double sequential_bytes = 256e6;
  constexpr std::size_t streamed_slices_per_rank = 8;
  const Options& options = context.options;
  const std::size_t usual = streams ? streamed_slices_per_rank * static_cast<std::size_t>(size_of(context.comms.time))
                                    : context.times.size() - 1;
  const std::size_t asked = options.window == 0 ? usual : options.window;
  if (rules_of(options.schedule).parallel()) {
    return context.ladder ? context.ladder->window(context.times.size() - 1) : asked;
  }
  const double state_bytes = maximum(context.comms.space, static_cast<double>(sizeof(double) * context.initial.size()));
  const double fitting = sequential_bytes / static_cast<double>(states_per_slice) / state_bytes;
  return static_cast<std::size_t>(std::clamp(fitting, 1.0, static_cast<double>(asked)));
}

/// Returns the log of the whole run on the first rank, and an empty one on the others.
RunLog gathered_log(RunContext& context) {
  std::vector<Logbook> ranks;
  const Logbook& own = context.timeline.logbook;
  for (const std::string& bytes : gather(context.comms.time, encode(own.kept, own.indices))) {
    Logbook& rank = ranks.emplace_back();
    decode(bytes, rank.kept, rank.indices);
  }
  return ranks.empty() ? RunLog{} : joined_log(ranks, context.times.size() - 1);
}

/// Combines the ranks' partial reports into the report that all of them return, and adds the warnings on convergence.
Report combine(RunContext& context, std::size_t unknowns) {
  MPI_Comm comm = context.comms.time;
  Report& own = context.report;
  own.timelines = {std::move(context.timeline.report)};
  Report report{.schedule = context.options.schedule,
                .ranks = size_of(comm),
                .slices = context.times.size() - 1,
                .unknowns = unknowns,
                .converged = true,
                .stopped = own.stopped,
                .detection_seconds = own.detection_seconds,
                .extent = whole_extent(context.comms, own.extent),
                .levels = own.levels,
                .cycles = own.cycles,
                .error_estimate = own.error_estimate,
                .resumed = context.resuming,
                .times = context.times,
                .by_component = context.by_component};
  std::vector<RankReport> timelines;
  std::size_t coarse_solves = 0;
  for (const std::string& bytes : gather(comm, encode(own))) {
    Report part;
    decode(bytes, part);
    const RankReport& timeline = timelines.emplace_back(std::move(part.timelines.at(0)));
    merge_progress(report, part.converged, part.iterations, part.updates);
    report.warnings.insert(report.warnings.end(), part.warnings.begin(), part.warnings.end());
    report.seconds = std::max(report.seconds, timeline.finished);
    report.fine_solves += timeline.fine_solves;
    report.fine_cost += timeline.total(Activity::fine);
    report.coarse_cost += timeline.total(Activity::coarse);
    coarse_solves += timeline.coarse_solves;
  }
  report.fine_cost /= static_cast<double>(std::max<std::size_t>(report.fine_solves, 1));
  report.coarse_cost /= static_cast<double>(std::max<std::size_t>(coarse_solves, 1));
  const ToleranceRule rule = context.by_component ? ToleranceRule::for_components() : ToleranceRule(context.options);
  report.tolerance = std::max(rule.at(report.extent.size, report.extent.change),
                              context.options.error_share > 0 ? context.tolerance : 0);
  if (context.ladder) {
    report.ladder = context.ladder->report(report);
  }
  if (rules_of(report.schedule).parallel() && !report.stopped) {
    std::ranges::copy(accuracy_warnings(context, rule, report), std::back_inserter(report.warnings));
  }
  // Where no rank waits, a correction advances one rank per solve, so only the first rank's updates fall steadily.
  const auto& undelayed = rules_of(report.schedule).never_waits() ? own.updates : report.updates;
  if (std::string warning = diagnose(report.updates, undelayed, report.tolerance); !warning.empty()) {
    report.warnings.push_back(std::move(warning));
  }
  std::string bytes = encode(report);
  broadcast(comm, 0, bytes);
  decode(bytes, report);
  report.timelines = std::move(timelines);
  if (context.keeps_log() && !report.stopped) {
    report.log = gathered_log(context);
  }
  return report;
}

/// Gives every rank the first rank's numbers, however many there are.
void share_numbers(MPI_Comm comm, Vector& numbers) {
  constexpr std::size_t most_at_once = 1U << 24U;
  numbers.resize(static_cast<std::size_t>(maximum(comm, static_cast<double>(numbers.size()))));
  for (std::size_t at = 0; at < numbers.size(); at += most_at_once) {
    MPI_Bcast(&numbers[at], static_cast<int>(std::min(most_at_once, numbers.size() - at)), MPI_DOUBLE, 0, comm);
  }
}

/// Starts the run's clock, and chooses the lowest rung. If `places` is set, it also places the slices.
void begin_ladder(RunContext& context, LadderControl& ladder, bool places) {
  const Communicators comms = context.comms;
  // Each window frees its states when it ends, and the next one allocates as many again.
  keep_freed_memory(states_held(1, 1, context.options, true) * context.initial.size() * sizeof(double));
  context.timeline.start_at(backend::common_start(comms.time));
  ladder.search(context.initial, slice_of(context.times, 0), context.disturbance);
  if (places) {
    context.times = ladder.place(context.initial, context.times, context.disturbance);
    together(comms, [&] {
      if (context.lock) {
        save_placed_times(context.options.checkpoint.directory, context.times);
      }
    });
  }
}

/// Completes the options with what follows from the problem's solver. `places` says that the run places its slices.
Options completed(Options options, const StepperFacts& stepping, bool places) {
  std::map<std::string, std::string>& identity = options.checkpoint.identity;
  if (stepping.steps > 0) {
    identity.emplace("fine steps", concat(stepping.steps));
  }
  if (const double tolerance = stepping.tolerance.value_or(0); tolerance > 0 && tolerance < 1) {
    identity.emplace("fine tolerance", concat(tolerance));
    identity.emplace("slices placed by the run", places ? "yes" : "no");
  }
  return with_solver_tolerance(options, stepping);
}

/// Does the work of `run` on private communicators: checks the arguments, and solves the windows one after another.
Report run_windows(Communicators comms, Problem& problem, Vector& state, std::span<const double> given_times,
                   const Options& given_options, const Observer& observer, const SampleObserver& on_samples) {
  const int rank = rank_in(comms.time);
  const bool by_component = on_any_rank(comms, !given_options.tolerances.empty());
  const bool streams = on_any_rank(comms, problem.emits() && on_samples && rank == 0);
  const bool places = !on_any_rank(comms, !problem.stepping().is_adaptive() || given_options.keep_times || observer);
  const Options options = completed(given_options, problem.stepping(), places);
  Vector times(given_times.begin(), given_times.end());
  if (places && times.size() == 2 && times[0] < times[1] && all_finite(times)) {
    times = uniform_times(times[0], times[1], static_cast<std::size_t>(size_of(comms.time)));
  }
  check_run(comms, problem, state, times, options, by_component, size_of(comms.time));

  RunContext context{comms,       problem,    times, options,
                     observer,    on_samples, state, Disturbance(options.perturbation, rank),
                     by_component};
  Vector rows;
  if (problem.emits() && !streams) {
    context.on_samples = [&](const Vector& more) { rows.insert(rows.end(), more.begin(), more.end()); };
  }
  problem.use_as_coarse(0);
  problem.reported = {};
  if (problem.stepping().has_rungs()) {
    context.ladder.emplace(comms, problem, options, context.timeline);
  }
  context.report.converged = true;
  context.report.extent = {.least = HUGE_VAL, .most = -HUGE_VAL};
  if (!options.checkpoint.directory.empty()) {
    open_checkpoint(context, state, given_times);
  }
  together(comms, [&] {
    if (places && context.resuming) {
      context.times = load_placed_times(options.checkpoint.directory);
    }
    widen(context.report.extent, problem, state, state);
    if (observer && rank == 0) {
      observer(state, times[0]);
    }
  });
  const std::size_t slices = context.times.size() - 1;
  const std::size_t window = window_of(context, streams);
  if (context.ladder) {
    begin_ladder(context, *context.ladder, places && !context.resuming);
  }
  for (std::size_t first = 0; first < slices && !context.report.stopped; first += window) {
    run_window(context, first, std::min(window, slices - first), state);
  }
  Report report = combine(context, state.size());
  share_numbers(comms.time, rows);
  report.emitted = std::move(rows);
  return report;
}

} // namespace

Report run(Communicators comms, Problem& problem, Vector& state, std::span<const double> times, Options options,
           const Observer& observer, const SampleObserver& on_samples) {
  require_usable(comms);
  backend::configure(options);
  if (const Errand* errand = Errand::given(); errand != nullptr && errand->budget > 0) {
    options.keep_times = on_any_rank(comms, options.keep_times || observer);
    assess_for_command(*errand, comms, problem, state, times, options);
  }
  Report report;
  Failure failure;
  {
    const OwnComm time(comms.time);
    const OwnComm space(comms.space);
    failure = Failure::of([&] {
      report = run_windows({time.get(), space.get()}, problem, state, times, options, observer, on_samples);
    });
  }
  if (!failure.message.empty()) {
    backend::publish_failure(failure.bad_input, failure.message);
    failure.rethrow();
  }
  if (rank_in(comms.time) == 0 && (comms.space == MPI_COMM_NULL || rank_in(comms.space) == 0)) {
    backend::publish(report, options, state);
  }
  return report;
}

} // namespace parareal
