#include "jobs/planning/automatic.hpp"

#include "runtime/support/levels.hpp"
#include "runtime/support/memory.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// Parareal must promise this much, since the model is rough and sequential stepping is sure.
constexpr double least_speedup = 1.1;

struct Candidate {
  JobSpec job;
  Outlook outlook;
};

/// The job with each G that is open to it. Of equally fast ones, the first wins.
std::vector<JobSpec> with_each_coarse(const JobSpec& job, const Setup& setup, const Forecaster& forecaster) {
  const Automatic& automatic = job.automatic;
  std::vector<JobSpec> jobs;
  const auto add = [&](CoarseKind kind, const Scheme& scheme, std::size_t steps) {
    JobSpec other = job;
    other.coarse_kind = kind;
    other.coarse = {scheme, steps};
    if ((!automatic.keeps("coarse") || other.coarse_name() == job.coarse_name()) &&
        (!automatic.keeps("coarse-steps") || (steps == job.coarse.steps && kind != CoarseKind::reduced))) {
      jobs.push_back(other);
    }
  };
  for (const std::size_t steps : {1U, 2U, 3U, 4U, 6U, 8U, 12U, 16U, 32U, 64U, 128U, 256U}) {
    for (const Scheme& scheme : {Scheme::backward_euler, Scheme::sdirk2}) {
      if (2 * Stepping{scheme, steps}.solves() <= job.fine.solves()) {
        add(CoarseKind::stepped, scheme, steps);
      }
    }
  }
  for (std::size_t solves = 2; solves <= 6 && (setup.system || (setup.heat && setup.heat->linear())); ++solves) {
    add(CoarseKind::fitted, Scheme::backward_euler, solves);
  }
  if (forecaster.likely_modes() > 0) {
    add(CoarseKind::reduced, Scheme::backward_euler, 1);
  }
  jobs.push_back(job);
  return jobs;
}

/// `eager` leaves settled slices alone and rides out noise, and `multilevel` has no serial sweep. Both can lose where
/// errors are not damped.
std::vector<Schedule> schedules_for(const JobSpec& job, const Forecaster& forecaster) {
  if (job.automatic.keeps("schedule")) {
    return {job.options.schedule};
  }
  const Perturbation& noise = job.options.perturbation;
  const bool uneven = noise.jitter > 0 || !noise.slow_ranks.empty() || noise.stall_probability > 0;
  const bool eager = job.space_ranks == 1 && forecaster.diffusive() && job.coarse_kind != CoarseKind::reduced &&
                     (uneven || job.slices_per_rank() > 1);
  std::vector schedules{eager ? Schedule::eager : Schedule::pipelined};
  const Partition window{0, job.slices_at_once(), static_cast<std::size_t>(job.time_ranks())};
  if (forecaster.diffusive() && job.coarse.scheme.damps_stiff_modes() && levels_over(window, job.options).size() > 1) {
    schedules.push_back(Schedule::multilevel);
  }
  return schedules;
}

/// The parallel runs that are open to the job, the fastest first.
std::vector<Candidate> candidates_for(JobSpec job, const Setup& setup, const Forecaster& forecaster, double states) {
  if (job.prices.solve == 0 && job.options.costs.coarse > 0 && job.coarse_kind != CoarseKind::reduced) {
    job.prices.solve = job.options.costs.coarse / job.coarse.solves(); // --cost-coarse is that of the G as given
  }
  std::vector<Candidate> candidates;
  for (JobSpec& each : with_each_coarse(job, setup, forecaster)) {
    for (const Schedule schedule : schedules_for(each, forecaster)) {
      each.options.schedule = schedule;
      each.options.accelerate = job.options.accelerate;
      candidates.push_back({each, forecaster.outlook_of(each, forecaster.likely_modes())});
      if (!std::exchange(each.options.accelerate, true) &&
          static_cast<double>(states_held(job.slices_per_rank(), 1, each.options)) < states) {
        candidates.push_back({each, forecaster.outlook_of(each, forecaster.likely_modes())});
      }
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.outlook.seconds < b.outlook.seconds; });
  return candidates;
}

Candidate sequential_for(JobSpec job, const Forecaster& forecaster) {
  job.options.schedule = Schedule::sequential;
  return {job, forecaster.outlook_of(job, 0)};
}

/// The candidate, or sequential stepping if that is open to the job and about as fast.
const Candidate& or_sequential(const Candidate& parallel, const Candidate& sequential) {
  const bool pays = least_speedup * parallel.outlook.seconds < sequential.outlook.seconds;
  return pays || parallel.job.automatic.keeps("schedule") ? parallel : sequential;
}

std::string flags_of(const JobSpec& job) {
  const std::string method = job.method_flags();
  return fmt::format("{}{}--schedule {}{}", method, method.empty() ? "" : " ", name_of(job.options.schedule),
                     job.solver == Solver::iterative ? " --solver iterative" : "");
}

std::string promise_of(const Candidate& parallel, const Candidate& sequential) {
  return fmt::format("{} iteration{} and a speedup of {:.2g}", parallel.outlook.iterations,
                     parallel.outlook.iterations == 1 ? "" : "s",
                     sequential.outlook.seconds / parallel.outlook.seconds);
}

JobSpec explained(const Candidate& choice, const Candidate& parallel, const Candidate& sequential,
                  const std::string& why) {
  JobSpec job = choice.job;
  job.automatic.reason =
      job.parallel()
          ? fmt::format("chose {}: {}a rough model expects {}", flags_of(job), why, promise_of(choice, sequential))
          : fmt::format("chose {}: {}Parareal would not pay on {} rank{}{}, where a rough model expects {} at best",
                        flags_of(job), why, job.time_ranks(), job.time_ranks() == 1 ? "" : "s",
                        job.space_ranks == 1 ? "" : " in time", promise_of(parallel, sequential));
  return job;
}

/// Nothing is known of programs, so only what is safe for any.
JobSpec for_programs(JobSpec job) {
  const bool alone =
      job.time_ranks() < 3 && !job.automatic.keeps("schedule"); // two iterations take as long on two ranks
  job.options.schedule = alone ? Schedule::sequential : job.options.schedule;
  job.options.accelerate = true;
  job.automatic.reason =
      fmt::format("chose {}: {}", flags_of(job),
                  alone ? "programs do not batch, so Parareal would not pay on so few ranks"
                        : "F and G are programs, of which it knows nothing; sweep can compare schedules");
  return job;
}

/// With each one's set-up and its fastest run. The iterative solver must promise more, since its cost is less sure.
Solver faster_solver(JobSpec job, const Setup& setup, const Network& network, double states) {
  constexpr double least_gain = 1.2;
  constexpr double noticeable_seconds = 3;
  const Forecaster forecaster(setup, job, network);
  const auto to_set_up = [&](Solver solver) {
    job.solver = solver;
    return setup_bytes(setup, job) / bytes_per_second;
  };
  const auto in_all = [&](Solver solver) {
    const double before = to_set_up(solver);
    const Candidate sequential = sequential_for(job, forecaster);
    return before +
           (job.parallel() ? or_sequential(candidates_for(job, setup, forecaster, states)[0], sequential) : sequential)
               .outlook.seconds;
  };
  const double to_beat = std::max(least_gain * in_all(Solver::iterative), noticeable_seconds);
  // Pricing the direct solver's run takes the ordering, which is a good part of its set-up.
  return to_set_up(Solver::direct) > to_beat || in_all(Solver::direct) > to_beat ? Solver::iterative : Solver::direct;
}

} // namespace

JobSpec chosen(JobSpec job, const Setup& setup, const Network& network, const BasisTrial& try_basis, double states) {
  if (job.solver == Solver::automatic && !job.iterative() && setup.heat && setup.system &&
      job.options.costs.fine == 0) {
    job.solver = faster_solver(job, setup, network, states);
  }
  if (!job.parallel()) {
    job.automatic.reason =
        job.solver == Solver::iterative ? "chose " + flags_of(job) : "had nothing to choose for --schedule sequential";
    return job;
  }
  if (job.problem.commands.given()) {
    return for_programs(job);
  }
  const Forecaster forecaster(setup, job, network);
  const Candidate sequential = sequential_for(job, forecaster);
  const std::vector<Candidate> all = candidates_for(job, setup, forecaster, states);
  const auto stepping = std::ranges::find_if(all, [](const Candidate& each) { return !each.job.builds_basis(); });
  if (stepping == all.begin() || stepping == all.end() || !or_sequential(all[0], sequential).job.parallel()) {
    const char* why = !setup.system                    ? "each step iterates, so no reduced G applies; "
                      : job.space_ranks > 1            ? "a reduced G needs whole states; "
                      : forecaster.likely_modes() == 0 ? "no reduced G applies to these matrices and loads; "
                                                       : "";
    return explained(or_sequential(all[0], sequential), all[0], sequential, why);
  }

  // A reduced G is tried, for as long as its basis leaves it ahead of the next best.
  const Candidate& next = or_sequential(*stepping, sequential);
  Candidate reduced = all[0];
  std::size_t most = most_coarse_modes;
  const double room = states - static_cast<double>(states_held(job.slices_per_rank(), 1, reduced.job.options));
  while (most > forecaster.likely_modes() && (forecaster.outlook_of(reduced.job, most).seconds > next.outlook.seconds ||
                                              2 * static_cast<double>(most) > room)) {
    most -= 1 + most / 16;
  }
  JobSpec trial = reduced.job;
  trial.automatic.most_modes = std::min(most_coarse_modes, most + most / 4);
  const BasisFacts facts = try_basis(trial);
  if (facts.settled) {
    reduced.outlook = forecaster.outlook_of(reduced.job, facts.modes);
    return explained(reduced, reduced, sequential,
                     fmt::format("the problem is linear and symmetric, and {} modes reproduce F; ", facts.modes));
  }
  JobSpec result =
      explained(next, *stepping, sequential,
                facts.modes == 0 ? "no reduced basis could be built; "
                                 : fmt::format("a reduced basis of {} modes was not enough; ", facts.modes));
  result.automatic.trial_solves = work_of(setup, trial, facts).basis;
  return result;
}

std::optional<std::string> hint_at_auto(const JobSpec& job, const Setup& setup, const Network& network) {
  constexpr double much = 1.5;
  constexpr double noticeable_seconds = 0.02;
  if (job.automatic.on || !job.parallel() || job.builds_basis() || job.problem.commands.given() ||
      job.space_ranks > 1) {
    return std::nullopt;
  }
  const Forecaster forecaster(setup, job, network);
  const double own = forecaster.outlook_of(job, 0).seconds;
  if (own < noticeable_seconds) {
    return std::nullopt;
  }
  const Candidate best =
      or_sequential(candidates_for(job, setup, forecaster, HUGE_VAL)[0], sequential_for(job, forecaster));
  if (own < much * best.outlook.seconds) {
    return std::nullopt;
  }
  return fmt::format("--auto may be about {:.2g} times faster (modelled), with {}", own / best.outlook.seconds,
                     flags_of(best.job));
}

} // namespace parareal
