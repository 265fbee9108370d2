#include "jobs/launch/program.hpp"

#include "jobs/equations/problems.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launcher.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/errand.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/stopwatch.hpp"

#include <csignal>
#include <fmt/format.h>
#include <iostream>
#include <numeric>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// Returns the path by which a launcher finds the program. One in the working directory comes before one on the PATH.
std::string executable_for(const std::string& program) {
  std::error_code error;
  if (program.ends_with(".so") || (program.find('/') != std::string::npos && !fs::is_regular_file(program, error))) {
    throw InputError(
        "--program: " + program +
        (program.ends_with(".so") ? " is a module for simulations; name the program itself" : " does not exist"));
  }
  if (fs::is_regular_file(program, error) &&
      (fs::status(program).permissions() & fs::perms::owner_exec) == fs::perms::none) {
    throw InputError("--program: " + program +
                     " cannot be executed; for a script, name its interpreter, as in --program python3 -- job.py");
  }
  return fs::is_regular_file(program, error) ? fs::absolute(program).string() : program;
}

/// Starts the program on the request's ranks with an errand of this `budget`, and returns its answer. Throws what the
/// library in it threw, or an error with the program's last words.
std::string answer_of(const Request& request, double budget, const std::vector<std::string>& mpiexec,
                      const RunHooks& hooks) {
  if (in_mpi_job()) {
    throw InputError("--program starts ranks of its own; leave out mpirun or srun, and give --ranks");
  }
  const ScratchDirectory scratch;
  const auto file = [&](const char* name) { return scratch.path() / name; };
  const Launcher launcher(mpiexec, request.ranks, 1);
  if (const auto warning = launcher.warning(); warning && hooks.on_warning) {
    hooks.on_warning(*warning);
  }
  std::vector<std::string> words = request.arguments.value_or(std::vector<std::string>{});
  words.insert(words.begin(), executable_for(request.program.value()));
  ChildCommand command = launcher.command(words);
  command.replaced[Errand::variable] = Errand{scratch.path(), program_options(draft_plan(request)), budget}.text();
  command.stop_signal = SIGTERM;
  command.on_output = hooks.on_output;
  std::optional<double> answered_at;
  if (budget > 0) {
    command.is_hung = [&] {
      constexpr double patience = 3; // Ranks that took no part in the assessment would wait for the others for ever.
      if (double work = 0; hooks.on_work && fs::exists(file(Errand::progress_file))) {
        decode(read_file(file(Errand::progress_file)), work);
        hooks.on_work(work, budget);
      }
      if (!answered_at && (fs::exists(file(Errand::answer_file)) || fs::exists(file(Errand::failure_file)))) {
        answered_at = wall_seconds();
      }
      return answered_at && wall_seconds() > *answered_at + patience;
    };
  }
  const CommandOutcome outcome = run_command(command);
  if (Failure failure; fs::exists(file(Errand::failure_file))) {
    decode(read_file(file(Errand::failure_file)), failure.bad_input, failure.message);
    failure.rethrow();
  }
  if (!fs::exists(file(Errand::answer_file))) {
    throw RunError(fmt::format("{} ended with status {}, and {}\n{}", words[0], outcome.status,
                               outcome.status == 0 ? "without calling solve of this version of parareal"
                                                   : "without finishing a solve",
                               trimmed(outcome.errors)));
  }
  if (budget == 0 && outcome.status != 0 && hooks.on_warning) {
    hooks.on_warning(fmt::format("the program ended with status {} after its solve", outcome.status));
  }
  std::cerr << (budget == 0 ? outcome.errors : "");
  return read_file(file(Errand::answer_file));
}

/// Returns the request's plan, with the options and the slices that the program has really had.
Plan plan_in_effect(const Request& request, const OptionValues& options, std::size_t slices) {
  Plan plan = draft_plan(request);
  plan.slices = slices;
  replace_options(plan.options, options);
  return plan;
}

} // namespace

Record run_program(const Request& request, const std::vector<std::string>& mpiexec, const RunHooks& hooks) {
  RunAnswer answer;
  decode(answer_of(request, 0, mpiexec, hooks), answer);
  const Plan plan = plan_in_effect(request, answer.in_effect, answer.report.slices);
  Record record = make_record(plan, *load_equations(plan), std::move(answer.report), answer.state, 0);
  record.versions.emplace_back("mpi", mpi_version());
  return record;
}

AssessmentRecord assess_program(const Request& request, const std::vector<std::string>& mpiexec,
                                const RunHooks& hooks) {
  AssessmentAnswer answer;
  decode(answer_of(request, request.budget.value_or(usual_budget), mpiexec, hooks), answer);
  return {answer.assessment, plan_in_effect(request, answer.in_effect, answer.assessment.slices), this_machine()};
}

Measurements measure_program(const Request& request, const std::vector<std::string>& mpiexec, const RunHooks& hooks) {
  const AssessmentRecord assessment = assess_program(request, mpiexec, hooks);
  for (const std::string& warning : hooks.on_warning ? assessment.warnings : std::vector<std::string>{}) {
    hooks.on_warning("in the assessment that timed the solvers, " + warning);
  }
  const Request network = request_for_messages(
      request.ranks, std::max(assessment.plan.options.payload, assessment.unknowns * sizeof(double)));
  Measurements measured = launch(Task::measure, network, mpiexec).measurements.value();
  measured.unknowns = assessment.unknowns;
  measured.state_bytes = network.options.payload;
  measured.fingerprint.reset();
  measured.cost = {.fine = assessment.fine_cost, .coarse = assessment.coarse_cost, .imposed = assessment.imposed_costs};
  const LadderReport& ladder = assessment.ladder;
  if (ladder.coarse_steps > 0) {
    measured.cost.rungs[ladder.coarse_steps] = assessment.coarse_cost;
  }
  // The middle rung's calls are taken to cost the same for each start, and the same for each step.
  const auto steps = static_cast<double>(std::reduce(ladder.middle_steps.begin(), ladder.middle_steps.end()));
  for (const std::size_t rung : ladder.middle_steps) {
    const auto calls = static_cast<double>(ladder.middle_steps.size());
    const double per_step =
        std::min(assessment.fine_cost / static_cast<double>(ladder.fine_steps), assessment.middle_cost / steps);
    measured.cost.rungs[rung] =
        (assessment.middle_cost - per_step * steps) / calls + per_step * static_cast<double>(rung);
  }
  return measured;
}

} // namespace parareal
