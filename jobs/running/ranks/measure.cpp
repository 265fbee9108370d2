#include "jobs/running/ranks/measure.hpp"

#include "jobs/planning/make_plan.hpp"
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

/// Times the solvers of the plan that the request would get, on all ranks at once.
MeasuredCost measure_propagators(MPI_Comm world, RankSite& site, const Request& request) {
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
  const std::vector<Vector> samples = sample_together(world, timings, cost_varies ? 1 : 3, 1.5);
  auto next = samples.begin();
  Costs costs{.batch = batch_costs(plan, problem->batches(), [&](std::size_t) { return median(*next++); })};
  costs.fine = costs.batch[0];
  if (cost_varies) {
    Vector factors;
    std::transform(next, samples.end(), std::back_inserter(factors),
                   [&](const Vector& each) { return median(each) / costs.fine; });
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
          noise_of(samples[0]),
          noise_of(coarse),
          false,
          plan.builds_basis() ? std::optional(plan.basis.seconds) : std::nullopt,
          plan.automatic && !plan.builds_basis() ? std::optional(plan.coarse.solves()) : std::nullopt,
          plan.space_ranks,
          plan.solver,
          costs.profile,
          costs.rungs};
}

/// Returns the median seconds for a message to go from rank 0 to `peer` and back, sent and awaited as the kernel does
/// it. Both ranks must call this. Rank 0 sleeps for `pause` seconds before each trip.
double round_trip_seconds(MPI_Comm world, int peer, std::size_t bytes, double pause) {
  const int rank = rank_in(world);
  const backend::Wire wire{world, rank == 0 ? peer : 0, 1};
  Vector message(std::max<std::size_t>(bytes / sizeof(double), 1));
  const auto pass = [&](bool sending) {
    MPI_Request request = MPI_REQUEST_NULL;
    sending ? backend::start_send(wire, message, request) : backend::start_receive(wire, message, request);
    (void)backend::wait_any({&request, 1});
  };
  Vector times;
  const double begin = wall_seconds();
  for (bool more = true; more; more = message[0] != 0) {
    // The message's first number says whether another trip follows. Rank 0's value overwrites the peer's.
    message[0] = times.size() < 3 || (times.size() < 50 && wall_seconds() - begin < 0.1) ? 1 : 0;
    backend::idle(rank == 0 ? pause : 0);
    times.push_back(seconds_of([&] {
      pass(rank == 0);
      pass(rank != 0);
    }));
  }
  return median({times.begin() + 1, times.end()});
}

/// Returns the seconds for a message from rank 0 to reach a `peer` that has been waiting for a while, as in a run. A
/// waiting rank sleeps between its checks for messages, which adds to the time.
double one_way_seconds(MPI_Comm world, int peer, std::size_t bytes) {
  const double wide_awake = round_trip_seconds(world, peer, bytes, 0) / 2;
  return std::max(wide_awake, round_trip_seconds(world, peer, bytes, 0.005) - wide_awake);
}

/// Times messages of several sizes, including a state's, between rank 0 and `peer`. A `peer` of 0 means that there is
/// none, and gives no times. All ranks must call this.
std::vector<MessageTime> measure_messages(MPI_Comm world, int peer, std::size_t state_bytes) {
  std::vector<MessageTime> times;
  const int rank = rank_in(world);
  if (peer > 0 && (rank == 0 || rank == peer)) {
    for (const std::size_t bytes : std::set<std::size_t>{8, 1024, 16384, 131072, 1048576, state_bytes}) {
      times.push_back({bytes, one_way_seconds(world, peer, bytes)});
    }
  }
  backend::barrier(world);
  return times;
}

} // namespace

Measurements measure_machine(MPI_Comm world, const Request& request) {
  const Plan draft = draft_plan(request);
  RankSite site(world, draft);
  const Equations& equations = site.whole();
  require_fitting_method(draft, equations); // With imposed costs there is nothing to time, and so no plan.
  const std::string fingerprint = equations.cost_fingerprint(request.problem);
  const std::size_t state_bytes = std::max(request.options.payload, equations.state_bytes());
  const Costs& imposed = draft.options.costs;
  const MeasuredCost cost = imposed.fine > 0 ? MeasuredCost{.fine = imposed.fine,
                                                            .coarse = imposed.coarse,
                                                            .imposed = true,
                                                            .space_ranks = request.space_ranks}
                                             : measure_propagators(world, site, request);

  std::string bytes = encode(gather(world, host_name()));
  broadcast(world, 0, bytes);
  std::vector<std::string> hosts;
  decode(bytes, hosts);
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
