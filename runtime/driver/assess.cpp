// The library's `assess`: checks the arguments, and shares the work out among the ranks.
#include "runtime/driver/assess.hpp"

#include "runtime/driver/run_checks.hpp"
#include "runtime/study/assessor.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <cstdio>

namespace parareal {
namespace {

/// No assessment can do with less: it needs one fine solve for the cost, and two more to see how the solver responds.
constexpr double least_budget = 3;

/// Throws InputError on all ranks unless the arguments suit an assessment. It may have more ranks than slices.
void check_assessment(Communicators comms, Problem& problem, const Vector& state, std::span<const double> times,
                      Options options, double budget) {
  together(comms, [&] {
    if (!(budget >= least_budget && budget <= limits::steps)) {
      throw InputError(concat("the budget counts fine solves, and must be from ", least_budget, " to ", limits::steps,
                              ", not ", budget));
    }
    if (times.size() > limits::logged_slices + 1) {
      throw InputError(concat("an assessment can take at most ", limits::logged_slices, " slices"));
    }
    if (problem.stepping().is_adaptive() && times.size() == 2) {
      throw InputError("a run would give an adaptive solver one slice for each rank; for an assessment, list as many "
                       "slices as you may have ranks");
    }
    if (problem.has_own_correct()) {
      throw InputError(
          "an assessment disturbs states number by number, so it cannot serve a state that has its own correct");
    }
  });
  options.perturbation = {};
  check_run(comms, problem, state, times, options, on_any_rank(comms, !options.tolerances.empty()), 1);
}

/// Does the work of `assess` on private communicators.
Assessment assess_together(Communicators comms, Problem& problem, const Vector& state, std::span<const double> times,
                           const Options& given, double budget, const AssessmentProgress& progress) {
  Options options = with_solver_tolerance(given, problem.stepping());
  options.schedule = Schedule::pipelined;
  check_assessment(comms, problem, state, times, options, budget);
  const double begin = backend::now();
  const bool reports = comms.space == MPI_COMM_NULL || rank_in(comms.space) == 0;
  study::Crew crew(comms, problem, times, options, budget, reports ? progress : nullptr);
  Assessment assessment;
  Failure failure;
  if (rank_in(comms.time) == 0) {
    failure = Failure::of([&] { assessment = study::assess_with(crew, state, options); });
    crew.dismiss();
  } else {
    crew.serve(state.size());
  }
  failure.share(comms.time);
  failure.rethrow();
  assessment.imposed_costs = crew.imposes_costs();
  assessment.unknowns = state.size();
  assessment.budget = budget;
  assessment.work = crew.spent();
  assessment.seconds = backend::now() - begin;
  assessment.ranks = size_of(comms.time);
  std::string bytes = encode(assessment);
  broadcast(comms.time, 0, bytes);
  decode(bytes, assessment);
  return assessment;
}

} // namespace

Assessment assess(Communicators comms, Problem& problem, const Vector& state, std::span<const double> times,
                  const Options& options, double budget, const AssessmentProgress& progress) {
  require_usable(comms);
  Assessment assessment;
  Failure failure;
  {
    const OwnComm time(comms.time);
    const OwnComm space(comms.space);
    failure = Failure::of([&] {
      assessment = assess_together({time.get(), space.get()}, problem, state, times, options, budget, progress);
    });
  }
  failure.rethrow();
  return assessment;
}

void assess_for_command(const Errand& errand, Communicators comms, Problem& problem, const Vector& state,
                        std::span<const double> times, const Options& options) {
  const auto progress = [&, shown = -HUGE_VAL](double work, double /*budget*/) mutable {
    if (backend::now() > shown + 0.2) {
      errand.leave(Errand::progress_file, encode(work));
      shown = backend::now();
    }
  };
  Assessment assessment;
  const Failure failure =
      Failure::of([&] { assessment = assess(comms, problem, state, times, options, errand.budget, progress); });
  (void)std::fflush(nullptr);
  if (rank_in(comms.time) == 0 && (comms.space == MPI_COMM_NULL || rank_in(comms.space) == 0)) {
    failure.message.empty()
        ? errand.leave(Errand::answer_file, encode(AssessmentAnswer{assessment, values_of(options)}))
        : errand.leave(Errand::failure_file, encode(failure.bad_input, failure.message));
  }
  // The program expects a solution, so it must not go on. The command ends any of its ranks that are not here.
  MPI_Finalize();
  std::_Exit(0);
}

} // namespace parareal
