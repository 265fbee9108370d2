#include "runtime/study/assessor.hpp"

#include "runtime/study/expected_run.hpp"
#include "runtime/study/rehearsal.hpp"
#include "runtime/study/verdict.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"
#include "runtime/support/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace parareal::study {
namespace {

/// This share of the budget may go into carrying a disturbance along the run.
constexpr double for_growth = 0.12;
/// A smaller budget has no room to check a stepper's middle rung against the fine solver.
constexpr double least_for_check = 7;
/// Updates that shrink no faster than this may be those of waves, which the middle rung may get wrong too.
constexpr double doubtful_contraction = 0.5;
/// It does get them wrong if the responses of F − H on the slices of a window add up to this factor.
constexpr double doubtful_upper_feed = 0.4;
/// Acceleration learns the whole response of a state with at most this many unknowns.
constexpr double learnable_unknowns = 4;
/// The slices beside the first on which a stepper's middle rung is tried before a rehearsal.
constexpr std::size_t trial_slices = 4;
/// The most probes that are worth their work.
constexpr double most_probes = 32;
/// With this many probes, a stepper's estimate is about as good as after a rehearsal.
constexpr std::size_t enough_ladder_probes = 6;
/// If an adaptive solver's two sweeps take as long as this many fine solves, they alone say much about its speedup.
constexpr double ruling_sweeps = 12;
/// The states that the first rank holds for each probe.
constexpr std::size_t states_per_probe = 12;

// A run's time may be off by these factors. docs/measurements.md says how often they hold.
constexpr double after_whole_rehearsal = 1.15; ///< This is for one with the fine solver itself, which has converged.
constexpr double after_rehearsal = 1.41;
constexpr double after_short_rehearsal = 1.6;
constexpr double after_probes = 1.73;
constexpr double for_adaptive_solver = 2;
constexpr double for_unseen_slices = 1.4; ///< This is a further factor, for a run that was seen only in part.
/// The time of the rounds may be off by these factors after only one probe, and after two.
constexpr std::array after_few_probes{4.0, 2.1};

/// One assessment, from its first call of a solver to its verdict.
class Assessor {
public:
  Assessor(Crew& crew, const Vector& initial, const Options& options)
      : crew_(crew), options_(options), stepping_(crew.problem().stepping()), slices_(crew.times().size() - 1),
        look_(crew, initial, options), sketch_(look_.sketch()), window_(look_.window()) {}

  Assessment run() {
    const std::string obstacle = look_.make_sketch();
    if (obstacle.empty()) {
      find_tolerance();
      measure_growth();
      if (!try_rehearsal()) {
        use_probes();
      }
      add_doubts();
    }
    if (!look_.has_fine_cost()) {
      (void)look_.first_result();
    }
    describe_solvers(crew_, look_, middle_, result_);
    result_.tolerance = convergence_.tolerance;
    if (obstacle.empty()) {
      const bool carries = growth_ > std::log(4.0) && !stepping_.is_adaptive();
      expect_log(crew_, look_, convergence_, options_.keep_times, carries, result_);
      judge(result_, doubt_);
    } else {
      judge_sequential(result_, obstacle);
    }
    return result_;
  }

private:
  [[nodiscard]] bool has_middle() const { return look_.trials().plain > 0; }
  [[nodiscard]] bool is_accelerated() const { return options_.accelerate || stepping_.has_rungs(); }
  /// Whether a stepper's middle rung has yet to be checked against the fine solver, and the budget has room for that.
  [[nodiscard]] bool will_check() const {
    return !middle_ && !stepping_.is_adaptive() && crew_.budget() >= least_for_check;
  }
  /// The work of the fine solves that a ladder's assessment has yet to make. Without a check, one gives the cost.
  [[nodiscard]] double work_of_checks() const {
    return will_check() ? work_of_check(crew_, look_.trials()) : look_.has_fine_cost() ? 0 : 1;
  }
  /// How many states the first rank has room for, beside the sketch.
  [[nodiscard]] double room_for_states() const {
    const auto bytes = static_cast<double>(std::max<std::size_t>(sketch_.states[0].size(), 1) * sizeof(double));
    return -maximum(crew_.comms().space, -usable_memory() / 2 / bytes) - static_cast<double>(sketch_.states.size());
  }

  /// Sets the tolerance that a run would have for a solution like the sketch.
  void find_tolerance() {
    double change = 0;
    for (const Vector& state : sketch_.states) {
      size_ = std::max(size_, crew_.magnitude(state));
      change = std::max(change, crew_.distance(state, sketch_.states[0]));
    }
    Options options = options_;
    options.error_share = has_middle() ? options.error_share : 0;
    convergence_.tolerance =
        (crew_.components() != nullptr ? ToleranceRule::for_components() : ToleranceRule(options)).at(size_, change);
  }

  /// Finds how much a disturbance grows over one window, unless that would take the work of the first few probes.
  void measure_growth() {
    const auto [fixed, each] = work_of_probes();
    const double spare =
        stepping_.is_adaptive() ? HUGE_VAL : crew_.left() - fixed - (after_few_probes.size() + 1) * each;
    const double work = std::min(for_growth * crew_.budget(), spare);
    if (work >= crew_.work_of(sketch_.rung) * static_cast<double>(sketch_.slices()) / 4) {
      growth_ = growth_of(sketch_, crew_, work) * static_cast<double>(window_) / static_cast<double>(slices_);
    }
  }

  /// Runs the solver above the coarse one on the run's first slice and on up to `count` others. That solver is the
  /// middle rung if there is one.
  std::vector<Probe> probe(std::size_t count) {
    std::vector<Sample> samples = choose_samples(sketch_, crew_, count);
    std::vector<Probe> probes;
    if (has_middle()) {
      samples.insert(samples.begin(), {0, 0});
      const bool is_first_time = !middle_;
      middle_ = try_middle_rung(crew_, look_, samples, will_check());
      if (is_first_time) {
        convergence_.miss_share = middle_->miss_share;
        upper_feed_ = middle_->upper_feed;
      }
      if (!look_.has_fine_cost()) {
        (void)look_.first_result();
      }
      convergence_.slack = middle_->slack;
      probes = std::move(middle_->probes);
    } else {
      probes.push_back({0, {0, {}, look_.first_result()}});
      std::vector<std::size_t> slices;
      std::ranges::transform(samples, std::back_inserter(slices), &Sample::slice);
      for (BlendedSolve& solve : look_.solve_fine(slices)) {
        probes.push_back({samples[probes.size() - 1].weight, std::move(solve)});
      }
    }
    for (Probe& each : probes) {
      if (each.solve.failed) {
        distrust(crew_.last_failure() + " from the state that the coarse solver had reached there");
        each.solve.state = sketch_.states[each.solve.slice + 1];
      }
    }
    return probes;
  }

  /// Raises the tolerance to what `Options::error_share` allows. The fine solver's own error builds up along the window
  /// as the coarse solver's does, which gave the `first_update`.
  void allow_error_share(double first_update) {
    if (middle_ && middle_->defect > 0) {
      const double build_up = std::clamp(first_update / middle_->defect, 1.0, static_cast<double>(window_));
      convergence_.tolerance =
          std::max(convergence_.tolerance, options_.error_share * std::min(build_up * middle_->fine_error, size_ / 10));
    }
  }

  /// Returns the solver that stands in for the middle rung in a rehearsal, or else the fine solver. For a stepper of
  /// this order, twice the fewest steps and one extrapolation show most of what the middle rung would.
  [[nodiscard]] Blend rehearsed_solver(std::size_t order) const {
    const TrialSteps& trials = look_.trials();
    if (!has_middle() || stepping_.is_adaptive()) {
      return has_middle() ? Blend{{trials.plain}, {1}} : Blend{};
    }
    const double weight = 1 / (1 - std::pow(0.5, static_cast<double>(std::max<std::size_t>(order, 1))));
    return sketch_.rung == own_coarse ? Blend{{trials.ladder[1]}, {1}}
                                      : Blend{{sketch_.rung, 2 * sketch_.rung}, {1 - weight, weight}};
  }

  /// Rehearses the run if the budget and the memory allow that, and returns whether it has. An adaptive solver's rungs
  /// are too irregular for it.
  bool try_rehearsal() {
    const double before =
        has_middle() ? (trial_slices + 1) * work_of_trials(crew_, look_.trials()) + work_of_checks() : 2;
    if (stepping_.is_adaptive() || sketch_.slices() < window_ ||
        static_cast<double>(states_held(window_, 1, options_, true)) > room_for_states() ||
        before + work_of_rehearsal(crew_, sketch_, rehearsed_solver(1), window_, least_rehearsed_rounds) >
            crew_.left()) {
      return false;
    }
    (void)probe(has_middle() ? trial_slices : 1);
    const Rehearsal rehearsal = rehearse(crew_, sketch_, rehearsed_solver(middle_ ? middle_->rule.order : 0), window_,
                                         convergence_.tolerance, is_accelerated());
    if (rehearsal.has_failed) {
      const std::string cause =
          concat(crew_.last_failure(), " in iteration ", rehearsal.updates.size() + 1, " of a rehearsal");
      if (has_middle() && affordable_probes() >= enough_ladder_probes) { // The true middle rung is often more stable.
        result_.warnings.push_back(cause + " with very few steps. If that happens in a run, it loses time");
        return false;
      }
      distrust(cause + ", and may do so in a run");
    }
    if (rehearsal.updates.empty()) {
      return false;
    }
    allow_error_share(rehearsal.updates[0]);
    extrapolate(rehearsal, window_, convergence_);
    const bool has_ended = convergence_.updates.size() <= rehearsal.updates.size();
    doubt_.of_time = has_ended && !has_middle()                                       ? after_whole_rehearsal
                     : has_ended || rehearsal.updates.size() > least_rehearsed_rounds ? after_rehearsal
                                                                                      : after_short_rehearsal;
    doubt_.of_time = has_ended || has_middle() ? doubt_.of_time : after_probes;
    has_seen_all_ = window_ == slices_;
    result_.ladder.notes.push_back(concat("the estimate rests on a trial of ", rehearsal.updates.size(), " iterations",
                                          has_middle() ? ", with a cheap stand-in for the fine solver" : ""));
    return true;
  }

  /// The number of disturbances that each probe gets. The middle rung is cheap enough for one more.
  [[nodiscard]] std::size_t depth() const { return has_middle() ? 3 : 2; }

  /// The work that probes need however few they are, and the work of each.
  [[nodiscard]] std::pair<double, double> work_of_probes() const {
    const TrialSteps& trials = look_.trials();
    const Blend above =
        !has_middle() ? Blend{} : Blend{trials.ladder.empty() ? std::vector{trials.plain} : trials.ladder, {}};
    const double first = has_middle() ? work_of_trials(crew_, look_.trials()) : crew_.work_of(fine_rung);
    const double each = first + work_of_responses(crew_, sketch_, above, depth());
    // The samples of an adaptive solver lie where it works hardest, so they cost more than the mean.
    return {has_middle()               ? first + work_of_checks()
            : look_.has_first_result() ? 0
                                       : first,
            each * (stepping_.is_adaptive() ? 1.5 : 1)};
  }

  [[nodiscard]] double affordable_probes() const {
    const auto [fixed, each] = work_of_probes();
    return std::min({(crew_.left() - fixed) / each, most_probes, std::max(room_for_states() / states_per_probe, 1.0)});
  }

  /// Assumes a usual number of iterations, for a run whose sweeps take longer than those would.
  void go_by_costs_alone() {
    convergence_.updates = {1e4 * convergence_.tolerance, 1e2 * convergence_.tolerance, convergence_.tolerance / 2};
    doubt_.of_time = for_adaptive_solver;
    distrust("the coarse solver is so costly that the budget left no room to look at the convergence");
    result_.ladder.notes.emplace_back("the estimate assumes three iterations");
  }

  /// Estimates the convergence from as many probes as the budget allows.
  void use_probes() {
    if (stepping_.is_adaptive() && has_middle()) { // This call only shows what the rung costs.
      (void)crew_.call(1, look_.trials().plain, sketch_.states[1]);
    }
    if (const auto [fixed, each] = work_of_probes(); affordable_probes() < 1) {
      if (stepping_.is_adaptive() && 2 * crew_.work_of(sketch_.rung) * static_cast<double>(window_) > ruling_sweeps) {
        return go_by_costs_alone();
      }
      crew_.refuse((crew_.spent() + fixed + 2 * each) / (1 - for_growth));
    }
    std::vector<Probe> probes = probe(static_cast<std::size_t>(affordable_probes()));
    const double first_defect = crew_.distance(probes[0].solve.state, sketch_.states[1]);
    probes.erase(probes.begin());
    Responses responses = respond(crew_, sketch_, probes, depth());
    responses.first_defect = first_defect;
    if (const double rough = responses.growth_per_slice * static_cast<double>(window_);
        !growth_ && rough > strong_growth) {
      growth_ = rough; // A few slices show little of the whole run, so only strong growth counts.
    }
    extrapolate(responses, growth_.value_or(0), is_accelerated(), window_, convergence_);
    allow_error_share(convergence_.updates[0]);
    doubt_.of_time = stepping_.is_adaptive()                                 ? for_adaptive_solver
                     : has_middle() && probes.size() >= enough_ladder_probes ? after_rehearsal
                                                                             : after_probes;
    if (responses.feeds.size() < depth()) {
      doubt_.of_rounds = after_few_probes[0];
    } else if (probes.size() <= after_few_probes.size() && probes.size() + 1 < sketch_.slices()) {
      doubt_.of_rounds = after_few_probes.at(probes.size() - 1);
    }
    has_seen_all_ = sketch_.slices() == slices_;
    result_.ladder.notes.push_back(concat("the estimate rests on how the solvers respond to disturbances on ",
                                          probes.size() + 1, " slices",
                                          doubt_.of_rounds > 1 ? "; a larger budget would narrow its range" : ""));
  }

  /// Warns of something that may make a run take any number of iterations.
  void distrust(const std::string& cause) {
    if (doubt_.risk.empty()) {
      doubt_.risk = cause;
      result_.warnings.push_back(cause + ", so the range reaches down to a run that gains nothing");
    }
  }

  /// Widens the range if a stepper's middle rung may be too far from the fine solver.
  void doubt_middle_rung() {
    const bool is_slow = convergence_.contraction > doubtful_contraction;
    if (!upper_feed_) {
      doubt_.of_time = std::max(doubt_.of_time, after_probes);
      if (is_slow) {
        distrust("the cheap solvers converge slowly, and the middle rung could not be checked against the fine solver");
      }
      return;
    }
    const double undamped_slices = std::min(static_cast<double>(window_), 1 / (1 - convergence_.gain));
    const double unknowns = maximum(crew_.comms().space, static_cast<double>(sketch_.states[0].size()));
    if (is_slow && *upper_feed_ * undamped_slices >= doubtful_upper_feed && unknowns > learnable_unknowns) {
      distrust("the middle rung and the fine solver respond differently to a disturbance, as they do for short waves");
    }
  }

  /// Widens the range for what the assessment could not see.
  void add_doubts() {
    if (growth_ >= strong_growth) {
      distrust(concat("a small disturbance grows about 1e", std::lround(growth_.value() / std::log(10.0)),
                      " times within a window, as in a chaotic problem"));
    }
    if (middle_ && !stepping_.is_adaptive()) {
      doubt_middle_rung();
    }
    if (crew_.problem().batches()) {
      result_.warnings.emplace_back("the fine solver gains from batches, which an assessment does not time, so a run "
                                    "with several slices on each rank will be faster than its replay");
    }
    if (options_.max_iterations > 0) {
      result_.warnings.emplace_back(
          "the assessment is for a run that goes on until it has converged, whatever its limit "
          "on the iterations");
    }
    if (!has_seen_all_) {
      doubt_.of_time *= for_unseen_slices;
      result_.warnings.push_back(
          concat("only ", std::min(sketch_.slices(), sketch_.slices() < slices_ ? slices_ : window_), " of the ",
                 slices_, " slices were looked at, and the others are taken to be like them"));
    }
  }

  Crew& crew_;
  const Options& options_;
  StepperFacts stepping_;
  std::size_t slices_;
  FirstLook look_;
  const Sketch& sketch_;
  std::size_t window_; ///< The number of slices that a run would solve at once.
  double size_ = 0;    ///< The largest norm of any state in the sketch.
  /// The logarithm of the factor by which a disturbance grows over one window. It is empty if that was not measured.
  std::optional<double> growth_;
  std::optional<MiddleTrials> middle_; ///< It is empty unless the run would have a middle rung.
  std::optional<double> upper_feed_;   ///< It is empty unless the middle rung was checked against the fine solver.
  bool has_seen_all_ = false;          ///< Whether the estimate rests on slices from all of the run.
  Convergence convergence_;
  Doubt doubt_;
  Assessment result_;
};

} // namespace

Assessment assess_with(Crew& crew, const Vector& initial, const Options& options) {
  try {
    return Assessor(crew, initial, options).run();
  } catch (const OutOfBudget&) {
    crew.refuse(2 * crew.budget());
  }
}

} // namespace parareal::study
