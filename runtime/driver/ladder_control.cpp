#include "runtime/driver/ladder_control.hpp"

#include "runtime/driver/slice_placement.hpp"
#include "runtime/iteration/stable_steps.hpp"
#include "runtime/kernel/pacer.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <iomanip>
#include <numeric>

namespace parareal {

/// Passes each field of a middle rung to an Encoder or a Decoder.
template <class Archive> void fields(Archive& archive, MiddleRule& rule) {
  archive(rule.steps, rule.weights, rule.order);
}

namespace {

/// Windows that lose time may cost this share of the run, for the chance that later ones gain.
constexpr double retry_budget = 0.02;

/// Returns the place of the rule in `rules` that has the same steps and order as `rule`, and adds one if need be.
std::size_t place_of(const MiddleRule& rule, std::vector<MiddleRule>& rules, std::vector<std::size_t>& uses) {
  const auto same = [&](const MiddleRule& other) {
    return other.weights == rule.weights && other.steps == rule.steps && other.order == rule.order;
  };
  const auto place = static_cast<std::size_t>(std::ranges::find_if(rules, same) - rules.begin());
  if (place == rules.size()) {
    rules.push_back(rule);
    uses.push_back(0);
  }
  return place;
}

/// Returns a sentence on the middle rung that most slices had, which were `uses` of `all`.
std::string middle_text(const MiddleRule& rule, std::size_t uses, std::size_t all) {
  const std::string where =
      uses == all ? "on every slice" : concat("on ", uses, " of the ", all, " slices that had one");
  if (rule.steps.size() == 1) {
    return concat("the middle rung takes ", rule.steps[0], " steps ", where,
                  ", since extrapolation from fewer came no closer to the fine solver");
  }
  std::string counts;
  for (const std::size_t steps : rule.steps) {
    counts += concat(counts.empty() ? "" : steps == rule.steps.back() ? " and " : ", ", steps);
  }
  return concat("the middle rung extrapolates from ", counts, " steps with order ", rule.order, ' ', where,
                ", since that came closest to the fine solver");
}

} // namespace

LadderControl::LadderControl(Communicators comms, Problem& problem, const Options& options, Timeline& timeline)
    : comms_(comms), problem_(problem), options_(options), timeline_(timeline), stepping_(problem.stepping()),
      rungs_(stepping_), own_coarse_(stepping_.own_coarse), report_{.fine_steps = stepping_.steps,
                                                                    .fine_tolerance = stepping_.tolerance.value_or(0)} {
}

std::size_t LadderControl::window(std::size_t slices) {
  // A second slice on a rank doubles the cost of each round, and a longer window needs no fewer rounds.
  const std::size_t best = problem_.batches() ? slices : static_cast<std::size_t>(size_of(comms_.time));
  return report_.window = std::min(options_.window > 0 ? options_.window : best, slices);
}

std::size_t LadderControl::highest_coarse() const {
  const auto ranks = static_cast<std::size_t>(size_of(comms_.time));
  return rungs_.highest_coarse(problem_.batches() ? report_.window : ranks);
}

void LadderControl::search(const Vector& state, const Slice& slice, Disturbance& disturbance) {
  if (!rules_of(options_.schedule).parallel()) {
    return;
  }
  const Costs costs = rungs_.costs(options_.costs, 0);
  Pacer pacer(problem_, costs, disturbance, timeline_);
  const auto advance = [&](Vector& advanced, std::size_t steps) {
    const Failure failure =
        pacer.run_rung(steps, slice, Activity::search, [&] { problem_.take_steps(advanced, slice, steps); });
    return !any(comms_.space, !failure.message.empty() || !all_finite(advanced));
  };
  const StepperProbe probe{.advance = advance,
                           .largest = [&](double value) { return maximum(comms_.space, value); },
                           .may_disturb = !problem_.has_own_correct()};
  const std::size_t most = highest_coarse();
  const StableSteps found =
      rungs_.known_lowest() > 0 ? StableSteps{rungs_.known_lowest(), ""} : find_stable_steps(probe, state, most);
  // Every rank has made the same search, but a solver that is not repeatable could still have led them apart.
  const double agreed = maximum(comms_.time, found.steps > 0 ? static_cast<double>(found.steps) : HUGE_VAL);
  lowest_ = agreed <= static_cast<double>(most) ? static_cast<std::size_t>(agreed) : 0;
  if (lowest_ == 0 || !own_coarse_) {
    report_.notes.push_back(note_on_lowest(found.rejected));
  }
}

std::string LadderControl::note_on_lowest(const std::string& rejected) const {
  if (lowest_ > 0) {
    return concat("the coarse solver takes ", rungs_.text(lowest_),
                  stepping_.is_adaptive()     ? ""
                  : stepping_.least_steps > 0 ? ", and no search for stable steps was needed"
                                              : ", the fewest that are stable",
                  rejected.empty() ? "" : ": ", rejected);
  }
  const std::string cannot_pay = "the run steps sequentially, since Parareal cannot pay";
  if (size_of(comms_.time) == 1 && !problem_.batches()) {
    return cannot_pay + " on one rank";
  }
  if (stepping_.is_adaptive()) {
    return concat(cannot_pay, ": the tolerance ", report_.fine_tolerance, " leaves no room for a much looser one");
  }
  return concat(cannot_pay, " on ", size_of(comms_.time), size_of(comms_.time) == 1 ? " rank" : " ranks",
                ": a coarse solver could take at most ", steps_text(highest_coarse()), " of the ", stepping_.steps,
                rejected.empty() ? "" : ", and the stepper is not stable with so few: ", rejected);
}

Vector LadderControl::place(const Vector& state, std::span<const double> times, Disturbance& disturbance) {
  const Costs costs = rungs_.costs(options_.costs, 0);
  Pacer pacer(problem_, costs, disturbance, timeline_);
  while (lowest_ > 0) {
    const SlicePlacement placed = place_slices({comms_, problem_, pacer, lowest_}, state, times);
    if (placed.failure.bad_input) {
      placed.failure.rethrow();
    }
    if (!placed.failure.message.empty()) {
      climb(placed.failure.message);
      continue;
    }
    lowest_ = placed.can_pay ? lowest_ : 0;
    report_.notes.push_back(placed.note);
    return placed.times;
  }
  return {times.begin(), times.end()};
}

TrialSteps LadderControl::trials() const {
  // The user's own coarse solver says nothing about how accurate an adaptive solver's middle rung would be.
  const bool left_out = stepping_.is_adaptive() && (own_coarse_ || options_.levels == 2);
  return lowest_ > 0 && !left_out ? rungs_.trials(lowest_) : TrialSteps{};
}

bool LadderControl::is_sequential(std::size_t first) const {
  if (const Replay* replay = problem_.replay(); replay != nullptr && replay->has_same_choices) {
    return !replay->log.slices.at(first).has_updates();
  }
  return lowest_ == 0 || first < sequential_until_;
}

Options LadderControl::options_for(std::size_t first) {
  Options options = options_;
  options.schedule = is_sequential(first) ? Schedule::sequential : options.schedule;
  options.accelerate = !problem_.has_own_correct();
  options.error_share = trials().plain == 0 ? 0 : options.error_share;
  const std::size_t coarse = own_coarse_ ? 0 : lowest_;
  if (stepping_.is_adaptive()) {
    report_.coarse_tolerance = coarse > 0 ? tolerance_of_rung(coarse) : 0;
  } else {
    report_.coarse_steps = coarse;
  }
  options.costs = rungs_.costs(options.costs, coarse);
  problem_.use_as_coarse(coarse);
  return options;
}

void LadderControl::climb(const std::string& message) {
  proven_rule_.reset();
  if (!std::exchange(own_coarse_, false)) {
    lowest_ = rungs_.above(lowest_) <= highest_coarse() ? rungs_.above(lowest_) : 0;
  }
  report_.notes.push_back(concat(lowest_ > 0 ? concat("the coarse solver went on with ", rungs_.text(lowest_),
                                                      stepping_.is_adaptive() ? "" : " of the stepper")
                                             : "the run went on sequentially",
                                 ", after a failure at ", message));
}

void LadderControl::include(Ladder& ladder) {
  proven_rule_ = ladder.proven_rule();
  for (const MiddleRule& rule : ladder.rules()) {
    if (!rule.steps.empty()) {
      const std::size_t place = place_of(rule, rules_, uses_);
      ++uses_[place];
      local_error_ = std::max(local_error_, rule.fine_error);
    }
  }
  for (const SliceState& state : ladder.lower().slices()) {
    window_middle_rounds_ = std::max(window_middle_rounds_, state.solves);
  }
  report_.fine_error = std::max(report_.fine_error, ladder.fine_error());
  largest_miss_ = std::max(largest_miss_, ladder.largest_miss());
}

void LadderControl::end_window(std::size_t first, std::size_t count, std::size_t fine_rounds, double begin,
                               bool measured) {
  if (is_sequential(first)) {
    report_.sequential_slices += count;
    return;
  }
  std::array rounds{static_cast<double>(fine_rounds), static_cast<double>(std::exchange(window_middle_rounds_, 0))};
  maximise(comms_.time, rounds);
  const auto windows = static_cast<double>(++parallel_windows_);
  report_.mean_fine_rounds += (rounds[0] - report_.mean_fine_rounds) / windows;
  report_.mean_middle_rounds += (rounds[1] - report_.mean_middle_rounds) / windows;
  report_.middle_rounds = std::max(report_.middle_rounds, static_cast<std::size_t>(rounds[1]));
  std::array work{timeline_.report.total(Activity::fine), static_cast<double>(timeline_.report.fine_solves)};
  add_up(comms_.time, work);
  std::array seconds{timeline_.report.finished - begin, work[1] > 0 ? work[0] / work[1] : 0};
  maximise(comms_.time, seconds);
  maximise(comms_.space, seconds);
  const auto [elapsed, fine_cost] = seconds;
  if (!measured || fine_cost == 0 || problem_.batches()) { // A batch does not show what a single solve would cost.
    return;
  }
  parallel_seconds_ += elapsed;
  parallel_slices_ += count;
  // Earlier gains may make up for a loss, so that one noisy window does not end the parallel work.
  const double lost_slices = parallel_seconds_ / fine_cost - static_cast<double>(parallel_slices_);
  if (lost_slices > 0) {
    sequential_until_ = first + count + static_cast<std::size_t>(std::min(lost_slices / retry_budget, 1e9));
    parallel_seconds_ = 0;
    parallel_slices_ = 0;
    has_lost_ = true;
  }
}

bool LadderControl::report_middle() {
  std::vector<MiddleRule> rules;
  std::vector<std::size_t> uses;
  for (const std::string& bytes : gather(comms_.time, encode(rules_, uses_))) {
    decode(bytes, rules_, uses_);
    for (std::size_t i = 0; i < rules_.size(); ++i) {
      const std::size_t place = place_of(rules_[i], rules, uses);
      uses[place] += uses_[i];
    }
  }
  if (rules.empty()) {
    return false;
  }
  const auto most = std::ranges::max_element(uses);
  const MiddleRule& usual = rules[static_cast<std::size_t>(most - uses.begin())];
  if (stepping_.is_adaptive()) {
    report_.middle_tolerance = tolerance_of_rung(usual.steps[0]);
    report_.notes.push_back("the middle rung takes " + rungs_.text(usual.steps[0]));
    return true;
  }
  report_.middle_steps = usual.steps;
  report_.middle_weights = usual.weights;
  report_.order = usual.order;
  report_.notes.push_back(middle_text(usual, *most, std::reduce(uses.begin(), uses.end())));
  return true;
}

LadderReport LadderControl::report(const Report& run) {
  const bool has_middle = report_middle();
  report_.fine_error = maximum(comms_.time, report_.fine_error);
  std::vector<std::string>& notes = report_.notes;
  if (!has_middle && !stepping_.is_adaptive() && report_.sequential_slices < run.slices && !run.stopped) {
    notes.push_back(concat(
        "there is no middle rung, since it would cost too much beside the fine solver's ", stepping_.steps, " steps",
        options_.error_share > 0 ? ". The fine solver's own error is therefore unknown, and the usual tolerance holds"
                                 : ""));
  }
  if (has_lost_ && report_.sequential_slices > 0) {
    notes.push_back(concat(report_.sequential_slices, " of ", run.slices,
                           " slices were stepped sequentially, since Parareal was slower on the slices before them"));
  }
  std::array largest{largest_miss_, local_error_};
  maximise(comms_.time, largest);
  if (has_middle && run.converged && largest[0] > 0 && largest[0] < options_.error_share * largest[1]) {
    const std::size_t steps = std::reduce(report_.middle_steps.begin(), report_.middle_steps.end());
    const double seconds =
        run.fine_cost * static_cast<double>(run.slices * steps) / static_cast<double>(stepping_.steps);
    notes.push_back(concat(std::setprecision(3), "the middle rung alone is already within ", options_.error_share,
                           " times the fine solver's own error. With its ", steps,
                           " steps for each slice, it would take about ", seconds,
                           " s on one core, where this run took ", run.seconds, " s"));
  }
  return report_;
}

} // namespace parareal
