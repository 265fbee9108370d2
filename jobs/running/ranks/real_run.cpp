#include "jobs/running/ranks/real_run.hpp"

#include "jobs/planning/derived_plans.hpp"
#include "jobs/planning/make_plan.hpp"
#include "jobs/results/output_writer.hpp"
#include "jobs/results/step_error.hpp"
#include "jobs/results/verifier.hpp"
#include "jobs/running/ranks/rank_site.hpp"
#include "jobs/running/timing.hpp"
#include "numerics/distributed/rank_space.hpp"
#include "numerics/io/words.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stopwatch.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// Estimates the seconds of sequential stepping. A batch makes slices cheaper than they are one after another, so the
/// run's own costs cannot stand for that.
double estimate_sequential(Problem& problem, const Equations& equations, const Plan& plan, const Report& report) {
  const double budget = std::clamp(report.seconds / 150, 0.005, 0.1);
  const TimedSlices slices = typical_slices(problem, equations, plan);
  double seconds = typical_fine(problem, slices, 1, budget);
  if (plan.iterative()) { // Its first steps cost far more than the others, so only a batch's gain carries over.
    const std::size_t width = std::min(plan.slices_per_rank(), widest_iterated_batch);
    seconds *= report.fine_cost * static_cast<double>(width) / typical_fine(problem, slices, width, budget);
  }
  return static_cast<double>(plan.slices) * seconds;
}

/// Runs the kernel on this rank's part of the state.
Report run_kernel(StateSplit& split, Problem& problem, const Plan& plan, const RunHooks& hooks, Vector& state,
                  const Observer& observer = {}, const SampleObserver& on_samples = {}) {
  Options options = plan.options;
  options.payload = plan.part_of(options.payload);
  options.progress = hooks.on_progress;
  options.stop = hooks.stop;
  options.checkpoint.on_save = hooks.on_save;
  if (!options.checkpoint.directory.empty()) {
    options.checkpoint.places = split.places();
  }
  return run(split.comms(), problem, state, plan.slice_times(), options, observer, on_samples);
}

/// Solves another plan on the same ranks, and returns its whole end state. All ranks throw if one does.
Vector end_state_of(RankSite& site, const Plan& plan, const RunHooks& hooks) {
  const Propagators propagators = site.make(plan);
  Vector state = site.own().initial;
  if (!run_kernel(site.split(), *propagators.problem, plan, {.stop = hooks.stop}, state).converged) {
    throw RunError("it was stopped");
  }
  return site.split().whole(state);
}

/// Makes a direct fine solver for whole states. It returns null if that would not fit beside the run's own, or fails.
std::unique_ptr<Problem> direct_solver_for(const Equations& equations, const Plan& plan) {
  const Plan alone = for_one_process(stepping_sequentially(plan), equations);
  std::unique_ptr<Problem> problem;
  if (constexpr MachineUse beside_the_run{.processes = 2}; factors_fit(equations, alone, beside_the_run)) {
    (void)Failure::of([&] { problem = make_propagators(equations, alone).problem; });
  }
  return problem;
}

/// Adds to the record what only a real run has: its libraries, and whether and how much batching gained.
void add_real_details(Record& record, Problem& problem, const Equations& equations) {
  const Plan& plan = record.plan;
  record.versions.emplace_back("mpi", mpi_version());
  if (plan.iterative()) {
    record.versions.emplace_back("hypre", multigrid_version());
  }
  if (plan.iterative() && !hypre_version()) {
    record.notes.emplace_back("this build has no hypre, and long steps are slow without its multigrid");
  }
  record.batched = problem.batches() && plan.parallel() && plan.slices_per_rank() > 1;
  if (record.batched && plan.options.costs.fine == 0 && !plan.verify && !record.stopped) {
    record.sequential.seconds = estimate_sequential(problem, equations, plan, record);
  }
}

} // namespace

Record run_on_real_ranks(MPI_Comm world, const Request& request, const RunHooks& hooks) {
  const bool first = rank_in(world) == 0;
  const double begin = wall_seconds();
  std::unique_ptr<DirectoryLock> output;
  together(world, [&] { output = first ? claim_output(request) : nullptr; });

  // From the request come the equations, the plan and the propagators.
  RankSite site(world, draft_plan(request));
  const Equations& equations = site.whole();
  if (first && hooks.on_warning) {
    std::ranges::for_each(equations.warnings, hooks.on_warning);
  }
  const PlanContext context{Purpose::solve};
  const Plan plan = make_plan(request, equations, site, context);
  std::unique_ptr<Problem> direct; // On rank 0, --verify checks the iterative solver against this one.
  const double direct_seconds = seconds_of([&] {
    together(world,
             [&] { direct = first && plan.verify && plan.iterative() ? direct_solver_for(equations, plan) : nullptr; });
  });
  std::unique_ptr<Problem> problem = site.propagators_for(plan).problem;
  const double basis_seconds = backend::spend(plan.basis_cost, site.basis_seconds());
  std::optional<std::string> hint;
  together(world, [&] { hint = first ? hint_at_auto(request, plan, equations, context) : std::nullopt; });
  const double setup_seconds = std::max(wall_seconds() - begin - basis_seconds - direct_seconds, 0.0);
  if (!plan.estimate_error) {
    site.free_matrices();
  }

  // The kernel runs, and hands each slice end to the space ranks that are first in time.
  StateSplit& split = site.split();
  Vector state = site.own().initial;
  Verifier verifier(plan.verify ? state : Vector());
  Verifier independent(direct ? equations.initial : Vector());
  OutputWriter writer(equations, plan);
  const Observer observer = [&](const Vector& part, double time) {
    const Vector whole = split.whole(part);
    together(split.divided() ? split.comms().space : MPI_COMM_NULL, [&] {
      first ? writer.observe(whole, time) : void();
      direct ? independent.observe(*direct, whole, time) : void();
    });
    if (plan.verify) {
      verifier.observe(*problem, part, time);
    }
    if (first && time == plan.t_start && hooks.on_start) {
      hooks.on_start();
    }
  };
  const SampleObserver on_samples = [&](const Vector& samples) { writer.take_samples(samples); };
  const Report report =
      run_kernel(split, *problem, plan, hooks, state, plan.observes_slice_ends() || hooks.on_start ? observer : nullptr,
                 equations.has_samples() ? on_samples : nullptr);
  const double memory = maximum(world, static_cast<double>(peak_memory()));
  verifier.error = maximum(world, std::max(verifier.error, independent.error));
  state = split.whole(state);

  // Rank 0 makes the record.
  Record record;
  record.converged = report.converged;
  together(world, [&] {
    if (!first) {
      return;
    }
    record = make_record(plan, equations, report, state, setup_seconds);
    add_basis(record, basis_seconds);
    add_hint(record, hint);
    add_real_details(record, *problem, equations);
    record.peak_bytes_per_rank = memory;
    verifier.add_to(record);
    if (plan.verify && plan.iterative() && !direct) {
      record.warnings.emplace_back(
          "the direct solver does not fit or does not apply, so --verify used the iterative one, "
          "and cannot see that solver's own errors");
    }
    writer.finish(record);
  });
  if (plan.estimate_error) {
    problem.reset();
    estimate_step_error(
        plan, state, [&](const Plan& finer) { return end_state_of(site, finer, hooks); }, record);
  }
  return record;
}

std::string multigrid_version() { return hypre_version().value_or("not in this build"); }

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = split(split(text.data(), '\n')[0], ',')[0];
  std::ranges::replace(name, '\t', ' ');
  return name;
}

} // namespace parareal
