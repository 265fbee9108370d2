#include "runtime/schedules/ladder.hpp"

#include "runtime/iteration/rungs.hpp"

#include <cmath>
#include <limits>

namespace parareal {
namespace {

/// An estimate of F's own error is trusted only up to this share of the solution's size.
constexpr double most_fine_error = 0.1;
/// A rule has proved itself if it misses F by less than this share of the distance between its last two calls.
constexpr double proving_share = 0.03;
/// Two estimates of F's own error on a slice count as agreeing if the first is at most this many times the second.
constexpr double margin_of_estimates = 3;
/// F need not run again on a slice if F − H is expected to change by less than this share of the tolerance.
constexpr double harmless_change = 0.1;
/// However little F − H has responded so far, F runs again once its input has moved by this many tolerances.
constexpr double most_reach = 10;

/// Returns the options for the block of the lower rungs.
Options lower_options(Options options) {
  options.schedule = rules_of(options.schedule).for_cheap_rounds();
  return options;
}

} // namespace

Ladder::Ladder(Block& upper, Channel& channel, WindowContext& window, Problem& problem, TrialSteps trials,
               const Vector& start)
    : upper_(upper), channel_(channel), window_(window), worker_(window.worker), problem_(problem),
      trials_(std::move(trials)),
      lower_(worker_, lower_options(window.options), window.times, window.partition, window.rank, start),
      rules_(upper.slices().size()), findings_(rules_.size()) {
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    lower_.slices()[i].above = &upper_.slices()[i];
    upper_.slices()[i].secant = Secant(Secant::most_upper_pairs);
  }
  lower_.solver = [this](const FineBatch& batch) {
    for (std::size_t k = 0; k < batch.slices.size(); ++k) {
      worker_.logbook().begin_middle(batch.slices[k].index);
      apply_middle(*batch.states[k], batch.slices[k].index - lower_.slices()[0].slice.index);
    }
  };
}

void Ladder::apply_middle(Vector& state, std::size_t i) {
  const MiddleRule& rule = rules_[i];
  const Slice& slice = lower_.slices()[i].slice;
  if (rule.steps.empty()) {
    return choose_rule(state, i);
  }
  auto& [input, base, result, before_last] = scratch_;
  input = state;
  worker_.on_rung(state, slice, rule.steps[0], Activity::middle);
  result = base = state;
  for (std::size_t k = 1; k < rule.steps.size(); ++k) {
    before_last.swap(result);
    worker_.on_rung(result = input, slice, rule.steps[k], Activity::middle);
    add_weighted(rule.weights[k], result, base, state);
  }
  findings_[i].spread = rule.steps.size() > 1 ? worker_.distance(result, before_last) : 0;
}

void Ladder::choose_rule(Vector& state, std::size_t i) {
  SliceState& slice = lower_.slices()[i];
  MiddleRule& rule = rules_[i];
  if (problem_.has_own_correct()) { // Such states may not be added number by number.
    rule = {{trials_.plain}, {1}};
    return apply_middle(state, i);
  }
  Findings& found = findings_[i];
  if (problem_.stepping().is_adaptive()) { // Its errors are too irregular to extrapolate, but follow its tolerance.
    rule = {{trials_.plain}, {1}};
    apply_middle(state, i);
    rule.miss = worker_.distance(state, slice.coarse) * tolerance_of_rung(trials_.plain) /
                tolerance_of_rung(problem_.coarse_steps());
  } else if (proven_) {
    rule = *proven_;
    apply_middle(state, i);
    rule.fine_error = rule.error_per_distance * found.spread;
  } else {
    rule = try_rules(state, i);
  }
  note_fine_error(i, rule.fine_error, state);
  if (!window_.resumed) {
    found.defect = worker_.distance(state, slice.coarse);
    found.first_guess = slice.coarse;
    slice.slack_share = slack_share(rule.miss, found.defect);
  }
}

MiddleRule Ladder::try_rules(Vector& state, std::size_t i) {
  const Slice& slice = lower_.slices()[i].slice;
  std::vector<Vector> results(trials_.ladder.size() + 1, state);
  for (std::size_t k = 0; k < trials_.ladder.size(); ++k) {
    worker_.on_rung(results[k], slice, trials_.ladder[k], Activity::middle);
  }
  worker_.on_rung(results.back(), slice, trials_.plain, Activity::search);
  const auto distance = [&](const Vector& a, const Vector& b) { return worker_.distance(a, b); };
  findings_[i].spread = distance(results[results.size() - 2], results[results.size() - 3]);
  return choose_middle_rule(problem_.stepping(), trials_, results, distance, state);
}

std::optional<MiddleRule> Ladder::proven_rule() const {
  if (rules_.empty() || rules_.back().steps.size() < 2 ||
      !(findings_.back().miss < proving_share * findings_.back().spread)) {
    return std::nullopt;
  }
  MiddleRule rule = rules_.back();
  rule.miss = findings_.back().miss;
  return rule;
}

void Ladder::note_fine_error(std::size_t i, double error, const Vector& output) {
  findings_[i].fine_error = std::min(error, most_fine_error * worker_.magnitude(output));
  lower_.slices()[i].allowed_error = window_.options.error_share * findings_[i].fine_error;
}

void Ladder::check_fine_error(std::size_t i) {
  MiddleRule& rule = rules_[i];
  // An extrapolation that misses F by more than its last two calls differ says nothing about F's error.
  const double spread = findings_[i].spread;
  const double miss = findings_[i].miss;
  const double shown = rule.error_per_distance * (rule.steps.size() == 1 ? miss : miss < spread ? spread : 0);
  if (margin_of_estimates * shown < rule.fine_error) {
    rule.fine_error = shown;
    const double kept = std::min(findings_[i].fine_error, shown);
    lower_.slices()[i].allowed_error *= kept > 0 ? kept / findings_[i].fine_error : 0;
    findings_[i].fine_error = kept;
  }
}

double Ladder::fine_error() const {
  return findings_.empty() ? 0 : std::ranges::max_element(findings_, {}, &Findings::fine_error)->fine_error;
}

void Ladder::allow_less_error(double factor) {
  for (SliceState& state : lower_.slices()) {
    state.allowed_error *= factor;
  }
}

void Ladder::inherit_solves() {
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    if (FineSolve& fine = upper_.slices()[i].solved; upper_.slices()[i].has_solved) {
      apply_middle(fine.coarse = fine.input, i);
      SliceState& state = lower_.slices()[i];
      state.solved.input = fine.input;
      state.solved.fine = fine.coarse;
      state.inherit_solve(false);
    }
  }
}

double Ladder::raise_results() {
  double update = 0;
  upper_.set_tolerance(lower_.message().tolerance);
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    update = std::max(update, worker_.distance(upper_.output_of(i), lower_.output_of(i)));
    upper_.output_of(i) = lower_.output_of(i);
    SliceState& state = upper_.slices()[i];
    state.input = lower_.slices()[i].input;
    state.tolerance = findings_[i].reach * lower_.slices()[i].tolerance;
    lower_.correction().compute_own_output(lower_.slices()[i], state.coarse);
    state.exact = false;
    state.settled.reset();
  }
  return update;
}

void Ladder::estimate_fine_errors() {
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    const Vector first_guess = std::exchange(findings_[i].first_guess, {});
    if (const double defect = std::exchange(findings_[i].defect, 0); defect > 0) {
      // F's error builds up over the slices as G's did, which the first stage has just shown. Since G's error may have
      // grown for reasons of its own, F's is taken to be at most the sum of as many local errors.
      const double build_up = worker_.distance(lower_.output_of(i), first_guess) / defect;
      const auto slices = static_cast<double>(lower_.slices()[i].slice.index - window_.partition.first + 1);
      note_fine_error(i, std::clamp(build_up, 1.0, slices) * rules_[i].fine_error, lower_.output_of(i));
    }
  }
}

bool Ladder::has_converged() {
  return upper_.settled() && std::ranges::all_of(lower_.slices(), [&](const SliceState& state) {
           return worker_.distance(state.input, state.solved.input) < state.tolerance;
         });
}

void Ladder::solve_fine() {
  const ScheduleRules& rules = rules_of(window_.options.schedule);
  if (rules.has_levels()) {
    lower_.solve(); // A costly cycle has just improved the inputs, and H alone is cheap.
  }
  std::vector<bool> solved;     // Whether each slice is solved now.
  std::vector<bool> had_solved; // Whether it had a solve before.
  // F gets the input that H had last, so that their difference is known without another call of H.
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    SliceState& state = upper_.slices()[i];
    const FineSolve& middle = lower_.slices()[i].solved;
    const bool is_news = !state.has_solved || state.guessed || worker_.distance(middle.input, state.solved.input) > 0;
    // Where all ranks wait for the slowest, leaving a settled slice out saves no time, and may cost another round.
    state.settled = !is_news || (!rules.has_global_test() && upper_.is_settled(state));
    state.input = middle.input;
    state.coarse = middle.fine;
    solved.push_back(!*state.settled);
    had_solved.push_back(state.has_solved && !state.guessed);
  }
  upper_.solve(Block::Which::unsettled);
  for (std::size_t i = 0; i < rules_.size(); ++i) {
    const SliceState& state = upper_.slices()[i];
    if (solved[i]) {
      findings_[i].miss = worker_.distance(state.solved.fine, state.solved.coarse);
      largest_miss_ = std::max(largest_miss_, findings_[i].miss);
      check_fine_error(i);
      findings_[i].reach = had_solved[i] ? reach_of(state) : 1;
    }
  }
}

double Ladder::reach_of(const SliceState& state) {
  const FineSolve& newer = state.solved;
  const FineSolve& older = state.running; // A finished solve has changed places with the one before it.
  double samples = newer.output.samples.empty() ? 0 : 1;
  worker_.maximise_in_space({&samples, 1});
  if (samples > 0) { // Only a slice's end is corrected, so values from within it are as far off as the input was.
    return 1;
  }
  Vector& expected = scratch_[0] = older.fine;
  worker_.correct(expected, older.fine, newer.coarse, older.coarse, state.slice);
  const double gain = worker_.distance(expected, newer.fine) / worker_.distance(newer.input, older.input);
  return std::clamp(harmless_change / gain, 1.0, most_reach);
}

bool Ladder::begin_stage(bool converged) {
  const ScheduleRules& rules = rules_of(window_.options.schedule);
  channel_.begin_stage();
  const bool has_input = (!converged || !rules.has_global_test()) && channel_.predecessor_goes_on();
  if (converged && !has_input) {
    return false;
  }
  lower_.begin_stage();
  if (rules.has_levels()) {
    return true;
  }
  if (has_input) {
    lower_.take(channel_.receive());
  }
  lower_.correct();
  channel_.send(lower_.message());
  return true;
}

bool Ladder::run(const StageLoop& loop) {
  WindowContext stage = window_;
  stage.max_iterations = std::numeric_limits<std::size_t>::max();
  stage.iterations_done = 0;
  const double first_tolerance = lower_.tolerance();
  for (std::size_t k = window_.iterations_done, seen = upper_.iterations();; ++k) {
    ++stage.stage;
    const std::optional<bool> prescribed = loop(stage);
    window_.level_log = stage.level_log;
    stage.resumed = true;
    estimate_fine_errors();
    if (const double update = raise_results(); upper_.iterations() > seen) {
      upper_.end_iteration(update);
      seen = upper_.iterations();
    }
    Channel::Note open{prescribed.value_or(has_converged()) ? 0.0 : 1.0};
    if (rules_of(window_.options.schedule).has_global_test()) {
      channel_.combine(open, 0);
    }
    const bool converged = open[0] == 0;
    if (k == window_.max_iterations) {
      return converged;
    }
    if (!converged) {
      solve_fine();
    }
    if (!converged && rules_of(window_.options.schedule).has_levels()) {
      lower_.set_tolerance(first_tolerance); // That schedule only raises it, and F may have shown it to be too loose.
    }
    if (!begin_stage(converged)) {
      return true;
    }
  }
}

} // namespace parareal
