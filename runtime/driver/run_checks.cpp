#include "runtime/driver/run_checks.hpp"

#include "runtime/support/archive.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/component_tolerances.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// The number of processes that belong to both communicators.
int ranks_in_both(MPI_Comm one, MPI_Comm other) {
  std::array<MPI_Group, 3> groups{};
  MPI_Comm_group(one, &groups[0]);
  MPI_Comm_group(other, &groups[1]);
  MPI_Group_intersection(groups[0], groups[1], &groups[2]);
  int count = 0;
  MPI_Group_size(groups[2], &count);
  std::ranges::for_each(groups, [](MPI_Group& group) { MPI_Group_free(&group); });
  return count;
}

/// Throws InputError unless this rank's arguments to `run` are valid and suit each other.
void validate_arguments(Communicators comms, const Vector& state, std::span<const double> times, const Options& options,
                        int ranks) {
  if (comms.space != MPI_COMM_NULL && ranks_in_both(comms.time, comms.space) > 1) {
    throw InputError("the communicators in time and in space may have only this rank in common: the first joins the "
                     "ranks that hold the same part of the state");
  }
  if (times.size() < 2) {
    throw InputError("the list of times needs at least a start and an end");
  }
  validate(options, times.size() - 1, ranks);
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    if (!(times[i] < times[i + 1]) || !std::isfinite(times[i + 1] - times[i])) {
      throw InputError(concat("the times must be finite and increase, but ", times[i + 1], " follows ", times[i]));
    }
  }
  if (state.size() > limits::state_numbers || (state.empty() && comms.space == MPI_COMM_NULL)) {
    throw InputError(concat("a state must hold from 1 to ", limits::state_numbers, " numbers, not ", state.size()));
  }
  if (!all_finite(state)) {
    throw InputError("the initial state holds NaN or infinity");
  }
  if (comms.space != MPI_COMM_NULL && !rules_of(options.schedule).repeatable()) {
    const auto fit = names_in(schedule_table, [](const auto& rules) { return rules.parallel() && rules.repeatable(); });
    throw InputError(concat("a state that is distributed in space needs the ", alternatives(fit), " schedule, not ",
                            name_of(options.schedule)));
  }
}

/// Throws InputError unless the options suit the problem, and any stepper of it is described sensibly.
void validate_problem(const Problem& problem, const Options& options) {
  const StepperFacts stepping = problem.stepping();
  if (problem.has_own_correct() && (options.accelerate || options.error_share > 0)) {
    throw InputError(concat(options.accelerate ? "Options::accelerate" : "Options::error_share",
                            " adds states number by number, so it cannot serve a state that has its own correct"));
  }
  if (stepping.is_adaptive() && options.error_share > 0) {
    throw InputError(
        "Options::error_share is for a stepper; an adaptive solver's run stops at that solver's own tolerance");
  }
  const Costs& costs = options.costs;
  if (stepping.is_adaptive() && ((costs.fine > 0) != (costs.coarse > 0) || (costs.fine > 0 && costs.step > 0))) {
    throw InputError("for an adaptive solver, give the costs of both the fine and the coarse solver, or else only the "
                     "cost of a step");
  }
  if (!stepping.has_rungs() && (options.error_share > 0 || costs.step > 0)) {
    throw InputError(concat(options.error_share > 0 ? "Options::error_share" : "the cost of a step",
                            " needs a stepper, which is a solver that takes its number of steps"));
  }
  validate(stepping);
}

/// Throws InputError on all ranks unless they were given the same times, options and state size. Ranks that disagree
/// would wait for each other for ever, or mix two problems.
void require_agreement(Communicators comms, const Vector& state, std::span<const double> times, Options options,
                       const StepperFacts& stepping) {
  const auto differs = [](MPI_Comm comm, const auto&... values) {
    const auto sum = static_cast<double>(checksum(encode(values...)) >> 12U);
    std::array extremes{sum, -sum};
    maximise(comm, extremes);
    return extremes[0] != -extremes[1];
  };
  std::string settings =
      encode(Vector(times.begin(), times.end()), options.checkpoint.directory.empty(), stepping.steps, stepping.order,
             stepping.least_steps, stepping.own_coarse, stepping.tolerance.value_or(0), stepping.loosest);
  detail::each_option(options, [&](const char*, const auto& value, detail::Ranks ranks) {
    settings += ranks == detail::Ranks::must_agree ? encode(value) : "";
  });
  bool settings_differ = false;
  for (MPI_Comm comm : {comms.time, comms.space}) {
    settings_differ |= differs(comm, settings);
  }
  settings_differ |= differs(comms.time, options.tolerances); // The parts of a distributed state each have their own.
  const bool sizes_differ = differs(comms.time, state.size());
  together(comms, [&] {
    if (settings_differ || sizes_differ) {
      throw InputError(concat("the ranks were given different ", sizes_differ         ? "state sizes"
                                                                 : stepping.steps > 0 ? "times, steps or options"
                                                                                      : "times or options"));
    }
  });
}

} // namespace

void require_usable(Communicators comms) {
  require_intracommunicator(comms.time);
  require_intracommunicator(comms.space);
  if (comms.time == MPI_COMM_NULL) {
    throw InputError("the communicator is MPI_COMM_NULL");
  }
}

Options with_solver_tolerance(Options options, const StepperFacts& stepping) {
  const double tolerance = stepping.tolerance.value_or(0);
  const bool has_none =
      options.relative_tolerance == 0 && !options.tolerance_given && options.tolerance == Options{}.tolerance;
  if (has_none && tolerance > 0 && tolerance < 1) {
    options.relative_tolerance = tolerance;
  }
  return options;
}

void check_run(Communicators comms, const Problem& problem, const Vector& state, std::span<const double> times,
               const Options& options, bool by_component, int ranks) {
  together(comms, [&] {
    validate_problem(problem, options);
    validate_arguments(comms, state, times, options, ranks);
    if (by_component) {
      ComponentTolerances::validate(options, state.size());
    }
  });
  require_agreement(comms, state, times, options, problem.stepping());
}

} // namespace parareal
