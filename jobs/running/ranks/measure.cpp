#include "jobs/running/ranks/measure.hpp"

#include "jobs/planning/make_plan.hpp"
#include "jobs/running/ranks/message_times.hpp"
#include "jobs/running/ranks/rank_site.hpp"
#include "jobs/running/timing.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/stopwatch.hpp"
#include "system/machine.hpp"

#include <cmath>
#include <set>

namespace parareal {
namespace {

/// A function that does some work once, and returns the seconds that it took.
using Timing = std::function<double()>;

/// Repeats each timing on all ranks at once, and returns for each the samples of all ranks, on all ranks. It takes at
/// least `least` samples on each rank, and up to 40 within about `seconds` for each timing. The timings take turns, so
/// that a slow spell of the machine does not fall on only one of them.
std::vector<Vector> sample_together(MPI_Comm world, const std::vector<Timing>& timings, std::size_t least,
                                    double seconds) {
  constexpr std::size_t most = 40;
  std::vector<Vector> samples(timings.size());
  const double end = wall_seconds() + seconds * static_cast<double>(timings.size());
  while (samples[0].size() < least || (samples[0].size() < most && !any(world, wall_seconds() > end))) {
    for (std::size_t i = 0; i < timings.size(); ++i) {
      together(world, [&] { samples[i].push_back(timings[i]()); });
    }
  }
  for (Vector& all : samples) {
    const Vector own = all;
    all.resize(own.size() * static_cast<std::size_t>(size_of(world)));
    const int count = static_cast<int>(own.size());
    MPI_Allgather(own.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, world);
  }
  return samples;
}

/// Estimates how much the samples vary, as the σ of a log-normal factor. It uses the median deviation, so that one
/// outlier does not decide it.
double noise_of(Vector samples) {
  const double typical = median(samples);
  std::ranges::transform(samples, samples.begin(), [&](double sample) { return std::abs(std::log(sample / typical)); });
  return 1.4826 * median(samples);
}

/// Returns the cost that a simulation with this `jitter` must charge to keep the pace of the samples, which are those
/// of one rank after another. In a run, each rank waits for the slower of itself and its neighbour in time. The median
/// would be too fast for that, because a core is now and then slow for a while, and never unusually fast.
double pace_of(const Vector& samples, double jitter, const Plan& plan) {
  const double most = 2 * median(samples); // One stall of the machine must not decide the cost.
  const std::size_t to_neighbour = samples.size() / static_cast<std::size_t>(plan.time_ranks());
  double sum = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    sum += std::min(std::max(samples[i], samples[(i + to_neighbour) % samples.size()]), most);
  }
  // This is the mean of the larger of two log-normal factors, or that of one. The simulation's jitter adds it again.
  const double of_jitter = std::exp(jitter * jitter / 2) * (plan.time_ranks() > 1 ? 1 + std::erf(jitter / 2) : 1);
  return sum / static_cast<double>(samples.size()) / of_jitter;
}

/// Estimates how much the timings' common level changes over time, as the σ of a log-normal factor. Each timing has the
/// samples of one rank after another. It returns nothing if they are too few to tell.
std::optional<double> drift_of(const std::vector<Vector>& timings, std::size_t ranks) {
  constexpr std::size_t most_spells = 4;
  const std::size_t rounds = timings[0].size() / ranks;
  const std::size_t spells = std::min(rounds, most_spells);
  std::vector<Vector> logarithms(spells); // For each spell of time, those of its samples over their timing's median.
  for (const Vector& samples : timings) {
    const double typical = median(samples);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      logarithms[i % rounds * spells / rounds].push_back(std::log(samples[i] / typical));
    }
  }
  double squares = 0;
  std::ranges::for_each(logarithms, [&](const Vector& spell) { squares += std::pow(median(spell), 2); });
  return spells > 1 && std::isfinite(squares) ? std::optional(std::sqrt(squares / static_cast<double>(spells - 1)))
                                              : std::nullopt;
}

/// Returns `MeasuredCost::contention`, from a `solve` that 1, 2, 4 and so on up to all ranks of each node make at once.
/// `hosts` has the host of each rank.
std::map<int, double> measure_contention(MPI_Comm world, const std::vector<std::string>& hosts, const Timing& solve) {
  const auto rank = static_cast<std::size_t>(rank_in(world));
  const auto place = std::count(hosts.begin(), hosts.begin() + rank_in(world), hosts[rank]);
  const auto most = static_cast<int>(std::ranges::count(hosts, hosts[0]));
  std::vector<int> counts;
  std::vector<Timing> timings;
  for (int count = 1; count < 2 * most && most > 1; count *= 2) {
    timings.emplace_back([&, busy = counts.emplace_back(std::min(count, most))] {
      double seconds = 0;
      const Failure failure = Failure::of([&] { seconds = place < busy ? solve() : 0; });
      backend::barrier(world); // The idle ranks sleep in it, and so leave their cores idle.
      failure.rethrow();
      return seconds;
    });
  }
  std::vector<Vector> samples = timings.empty() ? std::vector<Vector>{} : sample_together(world, timings, 3, 0.5);
  std::map<int, double> factors;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    std::erase(samples[i], 0.0);
    // More busy cores are taken never to be faster, since only noise makes them seem so.
    const double before = i == 0 ? 1 : factors.at(counts[i - 1]);
    factors[counts[i]] =
        samples[i].empty() || samples[0].empty() ? before : std::max(median(samples[i]) / median(samples[0]), before);
  }
  return factors;
}

/// Times the solvers of the plan that the request would get, on all ranks at once. If `hosts` has the host of each
/// rank, it takes more time, and also measures the contention.
MeasuredCost measure_propagators(MPI_Comm world, RankSite& site, const Request& request,
                                 const std::vector<std::string>& hosts) {
  const Plan plan = make_plan(request, site.whole(), site, {Purpose::calibrate});
  const std::unique_ptr<Problem> problem = site.propagators_for(plan).problem;
  constexpr double budget = 2; // A fine solve is cut short after this many seconds.
  TimedSlices trials;
  // The iterative solver's steps get cheaper as the solution grows smooth, so its cost is timed along the run.
  const bool cost_varies = plan.iterative() && site.own().traits.constant_matrices;
  std::vector<std::size_t> rungs;
  together(world, [&] {
    rungs = choose_rungs(*problem, site.own(), plan);
    trials = cost_varies ? slices_along_run(*problem, site.own(), plan)
                         : typical_slices(*problem, site.own(), plan, site.split().space().get());
  });
  const TimedSlices batched = cost_varies ? TimedSlices{trials.back()} : trials;
  // First comes one for each batch width, and then one for each other slice along the run.
  std::vector<Timing> timings;
  (void)batch_costs(plan, problem->batches(), [&](std::size_t slices) {
    timings.emplace_back([&, slices] { return time_fine(*problem, batched, slices, budget); });
    return 0.0;
  });
  for (std::size_t i = 0; cost_varies && i + 1 < trials.size(); ++i) {
    timings.emplace_back([&, i] { return time_fine(*problem, {trials[i]}, 1, budget); });
  }
  const std::vector<Vector> samples = sample_together(world, timings, cost_varies ? 1 : 3, hosts.empty() ? 0.6 : 1.5);
  const double jitter = noise_of(samples[0]);
  const auto cost_of = [&](const Vector& each) { return pace_of(each, jitter, plan); };
  auto next = samples.begin();
  Costs costs{.batch = batch_costs(plan, problem->batches(), [&](std::size_t) { return cost_of(*next++); })};
  costs.fine = costs.batch[0];
  if (cost_varies) {
    Vector factors;
    std::transform(next, samples.end(), std::back_inserter(factors),
                   [&](const Vector& each) { return cost_of(each) / costs.fine; });
    factors.push_back(1);
    costs.profile = profile_through(trials, factors);
    normalise_profile(costs, plan.slices);
  }
  const Vector coarse =
      sample_together(world, {[&] { return time_coarse(*problem, trials); }}, cost_varies ? 1 : 5, 0.3)[0];
  std::string agreed = encode(rungs); // A program that is not repeatable may have led the ranks to different steps.
  broadcast(world, 0, agreed);
  decode(agreed, rungs);
  for (const std::size_t steps : rungs) {
    costs.rungs[steps] = median(
        sample_together(world, {[&] { return time_steps(*problem, trials, steps); }}, cost_varies ? 1 : 3, 0.3)[0]);
  }
  return {costs.fine,
          median(coarse),
          costs.batch,
          jitter,
          noise_of(coarse),
          false,
          plan.builds_basis() ? std::optional(plan.basis.seconds) : std::nullopt,
          plan.automatic && !plan.builds_basis() ? std::optional(plan.coarse.solves()) : std::nullopt,
          plan.space_ranks,
          plan.solver,
          costs.profile,
          costs.rungs,
          drift_of(samples, static_cast<std::size_t>(size_of(world))),
          hosts.empty() || plan.space_ranks > 1 ? std::map<int, double>{} : measure_contention(world, hosts, [&] {
            return time_fine(*problem, {trials.back()}, costs.batch.size(), budget / 10);
          })};
}

} // namespace

MeasuredCost measure_costs(MPI_Comm world, const Request& request) {
  RankSite site(world, draft_plan(request));
  return measure_propagators(world, site, request, {});
}

Measurements measure_machine(MPI_Comm world, const Request& request) {
  const Plan draft = draft_plan(request);
  RankSite site(world, draft);
  const Equations& equations = site.whole();
  require_fitting_method(draft, equations); // With imposed costs there is nothing to time, and so no plan.
  const std::string fingerprint = equations.cost_fingerprint(request.problem);
  const std::size_t state_bytes = std::max(request.options.payload, equations.state_bytes());
  std::string bytes = encode(gather(world, host_name()));
  broadcast(world, 0, bytes);
  std::vector<std::string> hosts;
  decode(bytes, hosts);
  const Costs& imposed = draft.options.costs;
  const MeasuredCost cost = imposed.fine > 0 ? MeasuredCost{.fine = imposed.fine,
                                                            .coarse = imposed.coarse,
                                                            .imposed = true,
                                                            .space_ranks = request.space_ranks}
                                             : measure_propagators(world, site, request, hosts);

  // Finds the first other rank that is on rank 0's node, or that is not. It gives 0 if there is none.
  const auto peer = [&](bool same_node) {
    const auto found =
        std::find_if(hosts.begin() + 1, hosts.end(), [&](const auto& host) { return (host == hosts[0]) == same_node; });
    return found == hosts.end() ? 0 : static_cast<int>(found - hosts.begin());
  };
  return {.ranks = static_cast<int>(hosts.size()),
          .nodes = std::set(hosts.begin(), hosts.end()).size(),
          .ranks_per_node = static_cast<std::size_t>(std::ranges::count(hosts, hosts[0])),
          .unknowns = equations.initial.size(),
          .state_bytes = state_bytes,
          .cost = cost,
          .within_node = measure_messages(world, peer(true), state_bytes),
          .between_nodes = measure_messages(world, peer(false), state_bytes),
          .host = this_machine(),
          .fingerprint = fingerprint};
}

} // namespace parareal
