#include "cli/simulated_job.hpp"

#include "analysis/document.hpp"
#include "cli/typed_options.hpp"
#include "jobs/equations/problems.hpp"
#include "jobs/request/read_request.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"
#include "simulator/replay/replay.hpp"
#include "simulator/simulate.hpp"

namespace parareal::cli {
namespace {

/// Returns the arguments with the option `name` set to `value`, unless it is given.
Arguments with_default(const Arguments& arguments, const std::string& name, const auto& value) {
  return arguments.has(name) ? arguments : arguments.with(name, Value{concat(value), "the replayed file's " + name});
}

/// Fills in the schedule and the sizes of a replay from its source. More ranks than the source has slices get more
/// slices, and a longer window.
Arguments with_sizes_of(const ReplaySource& source, Arguments point) {
  const Plan& plan = source.plan;
  point.refuse({"space-ranks"}, "contradicts --replay, whose costs hold only for the space ranks in its file");
  const auto space_ranks = static_cast<std::size_t>(plan.space_ranks);
  const auto logged_ranks = static_cast<std::size_t>(plan.time_ranks());
  const std::size_t given_slices = point.count("slices", 1, limits::slices).value_or(plan.slices);
  const std::size_t at_once = std::min(given_slices, point.count("window", 1, limits::slices).value_or(SIZE_MAX));
  const std::size_t usual_ranks = logged_ranks == plan.slices ? at_once : std::min(logged_ranks, at_once);
  point = with_default(point, "ranks", space_ranks * usual_ranks);
  const std::size_t ranks = point.required("ranks").count(1, limits::ranks);
  if (ranks % space_ranks != 0) {
    point.required("ranks").fail(
        concat("must be a multiple of the ", space_ranks, " space ranks in ", source.details.source));
  }
  point = with_default(point, "space-ranks", space_ranks);
  point = with_default(point, "slices", std::max(plan.slices, ranks / space_ranks));
  point = with_default(point, "schedule", name_of(plan.options.schedule));
  point = with_default(point, "payload",
                       plan.options.payload > 0 ? plan.options.payload : source.unknowns * sizeof(double));
  return plan.options.window > 0 ? with_default(point, "window", std::max(plan.options.window, ranks / space_ranks))
                                 : point;
}

/// Gives a replay those levels and disturbances of its source that the user has not given anew.
void inherit_options(const Options& logged, const Arguments& given, Request& request) {
  Options& options = request.options;
  const auto inherit = [&](const char* flag, auto& value, const auto& old) { value = given.has(flag) ? value : old; };
  inherit("coarsening", options.coarsening, logged.coarsening);
  inherit("relaxation", options.relaxation, logged.relaxation);
  inherit("levels", options.levels, rules_of(logged.schedule).has_levels() ? logged.levels : 0);
  Perturbation& perturbation = options.perturbation;
  inherit("jitter", perturbation.jitter, logged.perturbation.jitter);
  inherit("seed", perturbation.seed, logged.perturbation.seed);
  inherit("stall", perturbation.stall_probability, logged.perturbation.stall_probability);
  inherit("stall", perturbation.stall_seconds, logged.perturbation.stall_seconds);
  inherit("slow-rank", perturbation.slow_ranks, logged.perturbation.slow_ranks);
  // A slow rank that the replay does not have becomes its last, so that all rank counts are disturbed alike.
  for (auto& slow = perturbation.slow_ranks; !slow.empty() && slow.rbegin()->first >= request.time_ranks();) {
    const double factor = slow.extract(std::prev(slow.end())).mapped();
    slow[request.time_ranks() - 1] = std::max(slow[request.time_ranks() - 1], factor);
  }
}

/// Gives a replay its source's contention, unless the user gave another. The user's factors and costs are for one busy
/// core, but the source's costs may have been timed with more.
void inherit_contention(const Plan& source, Request& request) {
  const double alone = source.contention_of(1);
  if (request.contention.empty()) {
    request.contention = source.contention;
    request.scale_contention(1 / alone);
  }
  request.scale_contention(request.costs.given() ? 1 : alone);
}

/// Whether a calibration seems to have timed the solver of a replay's source.
bool has_same_solver(const Calibration& calibration, const ReplaySource& source) {
  const Plan& measured = calibration.measured_run;
  return calibration.unknowns == source.unknowns && source_of(measured.problem) == source_of(source.plan.problem) &&
         (measured.program ||
          (measured.fine.solves() == source.plan.fine.solves() && measured.coarse_name() == source.plan.coarse_name() &&
           measured.coarse.steps == source.plan.coarse.steps));
}

} // namespace

SimulatedJob::SimulatedJob(const Arguments& arguments) : arguments_(arguments), placement_(placement_from(arguments)) {
  require_program_for_operands(arguments);
  if (arguments.has("calibration")) {
    calibration_ = read_calibration(arguments.text("calibration"));
  }
  if (arguments.has("replay")) {
    arguments.exclude("replay", {"iterations"});
    source_ = read_replay_source(arguments.text("replay"));
  }
  for (const Value& value : arguments.all("platform")) {
    for (const Value& each : std::filesystem::exists(value.text) ? std::vector{value} : value.list()) {
      platforms_.push_back(Platform::locate(each.text));
    }
  }
  if (platforms_.empty()) {
    platforms_.push_back(calibration_ ? platform_of(*calibration_) : Platform::locate("altix-ice"));
  }
  if (source_ && calibration_ && !arguments.has("cost-fine") && !arguments.has("cost-step")) {
    const bool fits = has_same_solver(*calibration_, *source_);
    source_->warnings.push_back(
        fits ? "the costs are the calibration's, in place of those in " + source_->details.source
             : "the calibration was measured on another problem or with other steps, so only its network is used");
    calibration_ = fits ? calibration_ : std::nullopt;
  }
}

std::string SimulatedJob::source_key() const {
  return source_                     ? fingerprint(read_file(arguments_.text("replay")))
         : arguments_.has("program") ? fingerprint(read_file(module_for(arguments_.text("program"))))
                                     : "";
}

Request SimulatedJob::request(const Arguments& point) const {
  Arguments own = point.with("checkpoint", {}); // A simulation never touches that directory.
  if (!point.has("restarts")) {                 // A config file may have these options for other runs.
    for (const char* name : {"checkpoint-interval", "restart-cost", "checkpoint-cost"}) {
      if (point.has_flag(name)) {
        point.refuse({name}, "needs --restarts");
      }
      own = own.with(name, {});
    }
  }
  // In a config file, `iterations` may be meant for `predict`.
  return source_ || point.has_flag("iterations") ? replay_request(own) : request_from(own, std::nullopt, calibration());
}

Request SimulatedJob::replay_request(Arguments point) const {
  if (source_) {
    point = with_sizes_of(*source_, point);
  } else if (calibration_) {
    point = with_default(point, "payload", calibration_->state_bytes);
  }
  Request request = read_request(point, std::nullopt, complete_replay);
  if (source_) {
    inherit_options(source_->plan.options, arguments_, request);
    if (!calibration_) {
      inherit_contention(source_->plan, request);
    }
  } else {
    if (point.text("iterations").find(':') != std::string::npos) {
      point.required("iterations").fail("takes one number here; 'parareal sweep' and 'parareal predict' take a range");
    }
    request.given_iterations = point.required("iterations").count(1, limits::slices);
    if (!request.costs.given() && !calibration_) {
      throw InputError("--iterations needs the costs: give --cost-fine and --cost-coarse, or a --calibration");
    }
  }
  const Plan plan = checked_draft(request, calibration());
  require_replayable(source_ ? *source_ : replay_source(plan), plan);
  return request;
}

Record SimulatedJob::simulate(const LocalRun& run, const Platform& platform,
                              const std::function<void(std::string_view)>& on_output) const {
  const Plan& plan = run.plan;
  if (plan.replay) {
    return replay(source_ ? *source_ : replay_source(plan), plan, platform, placement_);
  }
  const auto is_given = [&](const std::string& name) { return arguments_.has(name); };
  return plan.program ? simulate_program(run, program_options(plan, is_given), platform, placement_, on_output)
                      : parareal::simulate(run, platform, placement_);
}

} // namespace parareal::cli
