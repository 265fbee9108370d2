#include "simulator/replay/replay.hpp"

#include "jobs/planning/derived_plans.hpp"
#include "parareal/errors.hpp"
#include "runtime/iteration/middle_rule.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "simulator/replay/stand_in.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulation.hpp"

#include <cmath>
#include <fmt/format.h>

namespace parareal {
namespace {

// A replay that is not exact may be off by these factors. docs/measurements.md has the errors behind them.
constexpr double for_similar_schedule = 1.15;
constexpr double for_other_schedule = 1.5;
constexpr double for_shorter_windows = 1.35;
constexpr double for_failed_attempts = 1.15;
constexpr double for_scaled_timings = 1.2;
constexpr double for_other_slices = 1.4;
/// With windows that are r times longer, the factor is r to this power.
constexpr double power_for_longer_windows = 0.45;

/// One replay of a source with a plan.
class Replayer {
public:
  Replayer(const ReplaySource& source, const Plan& plan)
      : source_(source), plan_(plan), options_(plan.options), logged_slices_(source.log.slices.size()),
        logged_window_(source.log.windows[0].slices) {
    const std::size_t usual = source.ladder.exists() ? static_cast<std::size_t>(plan.time_ranks()) : plan.slices;
    window_ = std::min(plan.slices, options_.window > 0 ? options_.window : usual);
    const double length = static_cast<double>(logged_slices_) / static_cast<double>(plan.slices);
    const Costs& given = options_.costs;
    const double fine = given.step > 0 ? given.step * static_cast<double>(source.ladder.fine_steps) : given.fine;
    fine_factor_ = fine > 0 ? fine / source.fine_cost : 1;
    coarse_factor_ = given.coarse > 0 && source.coarse_cost > 0 ? given.coarse / source.coarse_cost
                     : source.ladder.coarse_steps > 0           ? fine_factor_
                                                                : 1;
    fine_cost_ = source.fine_cost * fine_factor_ * length;
    coarse_cost_ = source.coarse_cost * coarse_factor_ * std::max(length, 1.0);
  }

  /// Returns what the simulated ranks need.
  [[nodiscard]] StandInRecipe recipe() const {
    StandInRecipe recipe{.replay = {log(), source_.rounds || repeats_iterates(), repeats_choices()},
                         .options = library_options(),
                         .window = window_,
                         .last_tolerance = source_.rounds ? 1 : source_.tolerance,
                         .change = source_.rounds ? 1e6 : source_.change,
                         .exact_levels = source_.rounds.has_value(),
                         .polls = polls(),
                         .batches = !source_.batch.empty()};
    const std::size_t per_rank = (window_ - 1) / static_cast<std::size_t>(plan_.time_ranks()) + 1;
    if (recipe.batches && (!keeps_windows() || plan_.ranks != source_.plan.ranks || !plan_.parallel())) {
      use_batch_table(recipe, per_rank);
    }
    if (source_.ladder.exists()) {
      choose_steps(recipe);
    }
    return recipe;
  }

  /// Makes the record from the stand-in's report. `before` is the time of the work that the stand-in has left out.
  [[nodiscard]] Record record_of(Report report, double before) const {
    Record record;
    const LadderReport rounds = report.ladder;
    static_cast<Report&>(record) = std::move(report);
    record.plan = plan_;
    record.space_ranks = plan_.space_ranks;
    record.ranks *= plan_.space_ranks;
    record.unknowns = source_.unknowns;
    record.cost = {fine_cost_, coarse_cost_, source_.imposed_costs || options_.costs.fine + options_.costs.step > 0};
    record.sequential.seconds = fine_cost_ * static_cast<double>(plan_.slices);
    // All that the stand-in says of its own solution means nothing to the user.
    record.log = {};
    record.extent = {};
    record.error_estimate = HUGE_VAL;
    record.tolerance = source_.tolerance;
    record.updates.resize(source_.rounds ? 0 : record.updates.size());
    record.warnings = source_.warnings;
    record.ladder = source_.ladder.exists() ? with_rounds(source_.ladder, rounds) : LadderReport{};
    record.replay = source_.details;
    record.replay->extrapolated = plan_.parallel() && !keeps_windows() && !takes_iterations_as_given();
    record.notes = notes();
    record.versions = {{"parareal", PARAREAL_VERSION}};
    record.host = this_machine();
    delay(record, before);
    record.seconds_range = range_around(record);
    return record;
  }

private:
  [[nodiscard]] bool takes_iterations_as_given() const {
    return source_.details.from == ReplayDetails::From::iterations;
  }
  [[nodiscard]] bool keeps_slices() const { return plan_.slices == logged_slices_; }
  [[nodiscard]] bool keeps_windows() const { return keeps_slices() && window_ == logged_window_; }
  /// Whether the plan gives other costs for a run whose own were timed by a real clock.
  [[nodiscard]] bool scales_real_costs() const {
    return source_.real_seconds && !source_.imposed_costs && options_.costs.fine + options_.costs.step > 0;
  }
  /// Whether the plan has the slices, the ranks and the schedule of a recorded run, and nothing upsets their timing.
  [[nodiscard]] bool repeats_run() const {
    const Perturbation& noise = options_.perturbation;
    return source_.is_exact && keeps_slices() && plan_.ranks == source_.plan.ranks &&
           options_.schedule == source_.plan.options.schedule && noise.jitter == 0 && noise.stall_probability == 0 &&
           noise.slow_ranks.empty();
  }
  /// Whether to step sequentially just where a real run did. Its clock decided that, and may have tipped either way.
  [[nodiscard]] bool repeats_choices() const {
    return repeats_run() && keeps_windows() && source_.real_seconds && !source_.rounds && fine_factor_ == 1;
  }
  /// Whether each slice is solved as often as in the logged run, whatever the timing.
  [[nodiscard]] bool repeats_iterates() const {
    if (repeats_run()) {
      return true;
    }
    const ScheduleRules& logged = rules_of(source_.is_exact ? source_.plan.options.schedule : Schedule::pipelined);
    const ScheduleRules& asked = rules_of(options_.schedule);
    // On a ladder, and with a solver that cannot be interrupted, `eager` waits as `pipelined` does.
    const auto waits = [&](const ScheduleRules& rules) {
      return !rules.never_waits() && !rules.has_levels() && (rules.repeatable() || !source_.log.polls);
    };
    return keeps_slices() && waits(logged) && waits(asked) &&
           (logged.has_global_test() == asked.has_global_test() || source_.ladder.middle_rounds > 0);
  }

  /// Returns how often a fine solve looks for messages. Under `async`, the end of a run moves on by one rank at each
  /// look, so it needs many. But each costs the simulator time, and that schedule may take an iteration for each slice.
  [[nodiscard]] std::size_t polls() const {
    constexpr std::size_t most_in_all = 600'000;
    const auto ranks = static_cast<std::size_t>(plan_.time_ranks());
    const std::size_t affordable = most_in_all / ranks / (source_.rounds ? source_.rounds->fine : window_);
    const std::size_t wanted = takes_iterations_as_given() ? 4 * ranks : 99;
    return !source_.log.polls                          ? 0
           : rules_of(options_.schedule).never_waits() ? std::clamp<std::size_t>(affordable, 3, wanted)
                                                       : 31;
  }

  /// Returns the source's log, for the plan's slices and with its costs.
  [[nodiscard]] RunLog log() const {
    RunLog log = keeps_slices() ? source_.log : with_slices(source_.log, plan_.slices);
    scale_costs(log, fine_factor_, coarse_factor_);
    const auto has_middle = [](const SliceLog& slice) { return !slice.middle_seconds.empty(); };
    const auto first = std::ranges::find_if(log.slices, has_middle);
    // A slice that was stepped sequentially has shown only the cost of the fine solver. It gets the others of a
    // neighbour.
    SliceLog usual = first == log.slices.end() ? log.slices[0] : *first;
    for (SliceLog& slice : log.slices) {
      if (has_middle(slice) == has_middle(usual) && slice.coarse_seconds > 0) {
        usual = slice;
      }
      slice.middle_seconds = usual.middle_seconds;
      slice.first_coarse_seconds = usual.first_coarse_seconds;
      slice.coarse_seconds = usual.coarse_seconds;
      slice.tolerance = slice.tolerance > 0 ? slice.tolerance : source_.tolerance;
    }
    if (scales_real_costs() && source_.batch.empty()) {
      steady_costs(log, fine_cost_, coarse_cost_);
    }
    if (std::optional<Rounds> rounds = source_.rounds) {
      const bool solves_twice = rules_of(options_.schedule).has_levels() && options_.relaxation == Relaxation::fcf;
      rounds->fine *= solves_twice && rounds->middle == 0 ? 2 : 1;
      rounds->middle = first == log.slices.end() ? 0 : std::max<std::size_t>(rounds->middle, 1);
      divide_into_windows(log, window_);
      impose_rounds(log, *rounds, rules_of(options_.schedule).never_waits());
      const bool keeps_solves = repeats_run() && rules_of(options_.schedule).never_waits() && rounds->middle == 0;
      for (std::size_t i = 0; keeps_solves && i < log.slices.size(); ++i) { // Each slice has its own number of them.
        if (const SliceLog& logged = source_.log.slices[i]; logged.has_updates()) {
          Vector& updates = log.slices[i].stages[0].updates;
          updates.resize(logged.fine_seconds.size(), updates.back());
        }
      }
    }
    return log;
  }

  /// Returns the plan's options for the library. The stand-in reports the costs itself.
  [[nodiscard]] OptionValues library_options() const {
    return values_of({.schedule = options_.schedule,
                      .max_iterations = options_.max_iterations,
                      .window = window_,
                      .perturbation = options_.perturbation,
                      .payload = plan_.part_of(options_.payload),
                      .coarsening = options_.coarsening,
                      .levels = rules_of(options_.schedule).has_levels() ? options_.levels : 0,
                      .relaxation = options_.relaxation});
  }

  /// Replaces the logged costs of the fine solver, which hold for the logged batches, by those of single slices and a
  /// factor for each width up to `widest`.
  void use_batch_table(StandInRecipe& recipe, std::size_t widest) const {
    for (std::size_t i = 0; i < plan_.slices; ++i) {
      const double factor = source_.plan.options.costs.factor_of(i * logged_slices_ / plan_.slices);
      recipe.replay.log.slices[i].fine_seconds = {fine_cost_ * factor};
    }
    const Vector& batch = source_.batch;
    for (std::size_t width = 1; width <= widest; ++width) { // Past the table, the batches repeat.
      const std::size_t whole = (width - 1) / batch.size();
      const double cost = static_cast<double>(whole) * batch.back() + batch[(width - 1) % batch.size()];
      recipe.batch_factors.push_back(cost / static_cast<double>(width));
    }
  }

  /// Describes a stepper that gets a middle rung if the source has one. Where the source's own steps do that, they also
  /// tell the kernel on how few ranks it should step sequentially.
  void choose_steps(StandInRecipe& recipe) const {
    const bool has_middle = !recipe.replay.log.slices[0].middle_seconds.empty();
    const LadderReport& ladder = source_.ladder;
    const bool own = keeps_slices() && ladder.coarse_steps > 0 && ladder.fine_steps <= limits::steps &&
                     (trial_steps(ladder.fine_steps, ladder.coarse_steps).plain > 0) == has_middle;
    recipe.fine_steps = own ? ladder.fine_steps : has_middle ? 100 : 10;
    recipe.coarse_steps = own ? ladder.coarse_steps : has_middle ? 1 : 2;
  }

  /// Returns the source's rungs, with the rounds and the windows of the replay.
  [[nodiscard]] static LadderReport with_rounds(LadderReport ladder, const LadderReport& replayed) {
    ladder.middle_rounds = replayed.middle_rounds;
    ladder.window = replayed.window;
    ladder.sequential_slices = replayed.sequential_slices;
    ladder.mean_fine_rounds = replayed.mean_fine_rounds;
    ladder.mean_middle_rounds = replayed.mean_middle_rounds;
    return ladder;
  }

  /// Returns the lowest and the highest time to expect. Causes of error that are independent add up as squares do.
  [[nodiscard]] std::pair<double, double> range_around(const Record& record) const {
    if (takes_iterations_as_given() || !plan_.parallel() || record.ladder.sequential_slices == record.slices) {
      return {record.seconds, record.seconds};
    }
    const ScheduleRules& asked = rules_of(options_.schedule);
    const bool has_usual_iterates = !asked.never_waits() && !asked.has_levels();
    const bool is_covered =
        has_usual_iterates &&
        (!source_.is_exact || (asked.repeatable() && asked.schedule == source_.plan.options.schedule));
    // A window of more slices is longer only if it spans more of the job.
    const double longer =
        static_cast<double>(window_ * logged_slices_) / static_cast<double>(logged_window_ * plan_.slices);
    double squares = 0;
    for (const double factor : {is_covered           ? 1
                                : has_usual_iterates ? for_similar_schedule
                                                     : for_other_schedule,
                                source_.lost_share > 0 ? for_failed_attempts : 1,
                                scales_real_costs() ? for_scaled_timings : 1, keeps_slices() ? 1 : for_other_slices,
                                longer > 1                       ? std::pow(longer, power_for_longer_windows)
                                : longer < 1 && source_.is_exact ? for_shorter_windows
                                                                 : 1}) {
      squares += std::pow(std::log(factor), 2);
    }
    const auto together_with = [&](double own) { return std::exp(std::sqrt(squares + std::pow(std::log(own), 2))); };
    // No run is faster than one fine solve of each of a rank's slices.
    const double least = source_.batch.empty() ? record.sequential.seconds / plan_.time_ranks() : 0;
    return {std::max(record.seconds / together_with(source_.faster), std::min(least, record.seconds)),
            record.seconds * together_with(source_.slower)};
  }

  /// Returns the sentences that say what the replay's time rests on.
  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> notes;
    if (takes_iterations_as_given()) {
      notes.push_back(fmt::format("the {} iterations are taken as given{}", source_.rounds.value().fine,
                                  rules_of(options_.schedule).never_waits()
                                      ? "; on a real problem, async needs more than the other schedules"
                                      : ""));
    } else if (plan_.parallel() && !keeps_slices()) {
      notes.push_back(fmt::format("this is an extrapolation from {} slices to {}: it divides the same job anew, and "
                                  "assumes that it converges as fast",
                                  logged_slices_, plan_.slices));
    } else if (plan_.parallel() && !keeps_windows()) {
      notes.push_back(
          fmt::format("this is an extrapolation from windows of {} slices to windows of {}", logged_window_, window_));
    } else if (source_.real_seconds && repeats_run() && fine_factor_ == 1) {
      notes.push_back(fmt::format("the real run took {:.4g} s. The costs come from that run, so agreement with it is a "
                                  "check of the simulator, and not a prediction",
                                  *source_.real_seconds));
    }
    return notes;
  }

  const ReplaySource& source_;
  const Plan& plan_;
  const Options& options_;
  std::size_t logged_slices_;
  std::size_t logged_window_; ///< The number of slices that the source solved at once.
  std::size_t window_;        ///< The number of slices that the replay solves at once.
  double fine_factor_;        ///< The factor by which the plan's costs differ from the source's, for the fine solver.
  double coarse_factor_;      ///< The factor by which the plan's costs differ from the source's, for the coarse solver.
  double fine_cost_;          ///< The mean seconds of a fine solve of one of the plan's slices.
  double coarse_cost_;        ///< The mean seconds of a coarse solve of one of the plan's slices.
};

} // namespace

void require_replayable(const ReplaySource& source, const Plan& plan) {
  if (!source.tells_of(plan.options.schedule)) {
    throw InputError(
        fmt::format("{} is from the {} schedule, whose iterations do not show how {} would converge; replay "
                    "a run of sync, pipelined or eager for that",
                    source.details.source, name_of(source.plan.options.schedule), name_of(plan.options.schedule)));
  }
  if (plan.slices > limits::logged_slices) {
    throw InputError(fmt::format("--slices: a replay can take at most {}", limits::logged_slices));
  }
  if (plan.options.costs.step > 0 && source.ladder.fine_steps == 0) {
    throw InputError("--cost-step needs a stepper, and " + source.details.source +
                     " had none; give --cost-fine and --cost-coarse");
  }
  if (plan.given_iterations > plan.slices_at_once()) {
    throw InputError(
        fmt::format("--iterations: cannot be more than the {} slices that are solved at once, since Parareal is exact "
                    "after that many",
                    plan.slices_at_once()));
  }
}

Record replay(const ReplaySource& source, const Plan& asked, const Platform& platform, const Placement& placement) {
  require_replayable(source, asked);
  const Plan plan = source.steps_sequentially ? stepping_sequentially(asked) : asked;
  const Replayer replayer(source, plan);
  const StandInRecipe recipe = replayer.recipe();
  Simulation simulation(plan, platform, placement);
  write_file_unsynced(simulation.file(exchange::stand_in_file), encode(recipe));
  Report report = simulation.run({simgrid_tools::replay_module()}).report;
  // The attempts that failed were iterations too, so other ranks or costs change their time as that of the others.
  const double left_out = recipe.replay.log.setup_seconds * simulation.slowness() + source.lost_share * report.seconds;
  const bool iterates = plan.parallel() && report.ladder.sequential_slices < report.slices;
  Record record = replayer.record_of(std::move(report), iterates ? left_out : 0);
  simulation.add_to(record, std::nullopt);
  add_range(record);
  return record;
}

} // namespace parareal
