#include "jobs/results/log_json.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/results/assessment_record.hpp"
#include "runtime/support/limits.hpp"
#include "system/json.hpp"

#include <cmath>
#include <numeric>

namespace parareal {
namespace {

/// While reading, fails unless all numbers of the member `key` are from 0 to `most`.
void require_within(const JsonNode& json, const char* key, const Vector& numbers, double most) {
  if (json.reading() && !std::ranges::all_of(numbers, [=](double each) { return each >= 0 && each <= most; })) {
    json.member(key).fail("is out of range");
  }
}

/// Reads or writes the member `key`, which is a number from 0 to `most`, or a list of them.
template <class T> void describe_within(const JsonNode& json, const char* key, T& value, double most) {
  json(key, value);
  require_within(json, key, Vector{value}, most);
}

/// Reads or writes an estimate as the two members NAME and NAME_range.
void describe_estimate(const JsonNode& json, const std::string& name, Estimate& estimate) {
  json(name, estimate.expected);
  json.member(name + "_range").tuple(estimate.low, estimate.high);
}

} // namespace

void describe(const JsonNode& json, StageLog& stage) {
  json("pass", stage.pass);
  json("fine_solves", stage.fine_solves);
  describe_within(json, "opening", stage.opening, HUGE_VAL);
  describe_within(json, "updates", stage.updates, HUGE_VAL);
}

void describe(const JsonNode& json, SliceLog& slice) {
  describe_within(json, "fine_seconds", slice.fine_seconds, limits::seconds);
  describe_within(json, "middle_seconds", slice.middle_seconds, limits::seconds);
  describe_within(json, "first_coarse_seconds", slice.first_coarse_seconds, limits::seconds);
  describe_within(json, "coarse_seconds", slice.coarse_seconds, limits::seconds);
  slice.gain = std::isfinite(slice.gain) ? slice.gain : 0; // JSON has no infinity.
  describe_within(json, "gain", slice.gain, HUGE_VAL);
  describe_within(json, "tolerance", slice.tolerance, HUGE_VAL);
  describe_within(json, "slack", slice.slack, 1);
  json("stages", slice.stages);
  if (json.reading() && slice.fine_seconds.empty()) {
    json.member("fine_seconds").fail("is empty");
  }
}

void describe(const JsonNode& json, PassLog& pass) {
  json("carried", pass.carried);
  std::optional error = std::isfinite(pass.error) && !json.reading() ? std::optional(pass.error) : std::nullopt;
  json("error", error);
  pass.error = error.value_or(HUGE_VAL);
}

void describe(const JsonNode& json, WindowLog& window) {
  json("slices", window.slices);
  describe_within(json, "lost_seconds", window.lost_seconds, limits::seconds);
  json("passes", window.passes);
  if (json.reading() && (window.slices == 0 || window.slices > limits::slices)) {
    json.member("slices").fail("is out of range");
  }
}

void describe(const JsonNode& json, RunLog& log) {
  describe_within(json, "setup_seconds", log.setup_seconds, limits::seconds);
  json("polls", log.polls);
  json("windows", log.windows);
  json("slices", log.slices);
  if (json.reading() &&
      log.slices.size() != std::transform_reduce(log.windows.begin(), log.windows.end(), std::size_t{0}, std::plus(),
                                                 std::mem_fn(&WindowLog::slices))) {
    json.member("slices").fail("has other slices than its windows");
  }
}

void describe(const JsonNode& json, LadderReport& ladder) {
  json("fine_steps", ladder.fine_steps);
  json("coarse_steps", ladder.coarse_steps);
  json("order", ladder.order);
  json("middle_rounds", ladder.middle_rounds);
  json("window", ladder.window);
  json("sequential_slices", ladder.sequential_slices);
  json("fine_error", ladder.fine_error);
  json("middle_steps", ladder.middle_steps);
  json("middle_weights", ladder.middle_weights);
  json.if_stored("mean_fine_rounds", ladder.mean_fine_rounds);
  json.if_stored("mean_middle_rounds", ladder.mean_middle_rounds);
  if (json.reading() ? json.has("fine_tolerance") : ladder.fine_tolerance > 0) {
    json("fine_tolerance", ladder.fine_tolerance);
    json("middle_tolerance", ladder.middle_tolerance);
    json("coarse_tolerance", ladder.coarse_tolerance);
  }
}

void describe_options(const JsonNode& json, Plan& plan) {
  describe(json, plan);
  for (const std::string& field : json.reading() ? std::vector<std::string>{} : unused_option_fields(plan)) {
    json.drop(field);
  }
}

void describe(const JsonNode& json, AssessmentRecord& assessment) {
  json.derived("format", assessment_format);
  json.derived("kind", "assessment");
  json.member("verdict").one_of({verdict_names.begin(), verdict_names.end()}, assessment.verdict);
  json.derived("pays", assessment.verdict == Verdict::pays);
  json("text", assessment.text);
  describe_estimate(json, "speedup", assessment.speedup);
  describe_estimate(json, "iterations", assessment.iterations);
  if (const Estimate& speedup = assessment.speedup;
      json.reading() && !(0 < speedup.low && speedup.low <= speedup.expected && speedup.expected <= speedup.high)) {
    json.member("speedup_range").fail("does not hold the speedup");
  }
  const JsonNode cost = json.member("cost");
  describe_within(cost, "fine", assessment.fine_cost, limits::seconds);
  describe_within(cost, "middle", assessment.middle_cost, limits::seconds);
  describe_within(cost, "coarse", assessment.coarse_cost, limits::seconds);
  cost("imposed", assessment.imposed_costs);
  json("slices", assessment.slices);
  json("unknowns", assessment.unknowns);
  json("tolerance", assessment.tolerance);
  json("budget", assessment.budget);
  json("work", assessment.work);
  json("seconds", assessment.seconds);
  json("ranks", assessment.ranks);
  if (json.reading() ? json.has("ladder") : assessment.ladder.exists()) {
    json("ladder", assessment.ladder);
  }
  json("notes", assessment.ladder.notes);
  json("warnings", assessment.warnings);
  describe_options(json.member("options"), assessment.plan);
  json("host", assessment.host);
  json.if_stored("command", assessment.command);
  json("log", assessment.log);
}

} // namespace parareal
