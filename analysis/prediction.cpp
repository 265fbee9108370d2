#include "analysis/prediction.hpp"

#include "jobs/planning/forecast.hpp"
#include "model/cost.hpp"
#include "runtime/support/text.hpp"

#include <cmath>

namespace parareal {
namespace {

/// Returns the V-cycles of a recorded `multilevel` run that went with no iteration, for each window or, on a ladder,
/// for each stage. There, one cycle goes with two rounds of the middle rung.
double extra_cycles_of(const Record& record, const model::Chain& chain) {
  const double windows = std::ceil(static_cast<double>(chain.slices) / static_cast<double>(chain.window));
  const double cycles = static_cast<double>(record.cycles) / windows;
  const double fine = record.ladder.mean_fine_rounds;
  const double middle = record.ladder.mean_middle_rounds;
  return std::max(0.0, middle > 0 ? (cycles - (middle - fine) / 2) / (fine + 1)
                                  : cycles - static_cast<double>(record.iterations));
}

/// Interpolates between the values that `seconds` has for the two whole numbers of rounds around `mean`.
double between_rounds(double mean, const std::function<double(std::size_t)>& seconds) {
  const auto fewer = static_cast<std::size_t>(mean);
  return std::lerp(seconds(fewer), seconds(fewer + 1), mean - static_cast<double>(fewer));
}

/// Returns the modelled seconds of a recorded run with a ladder. `chain` has the slices that ran in parallel.
double seconds_on_ladder(const Record& record, model::Chain chain) {
  const LadderReport& ladder = record.ladder;
  if (ladder.coarse_steps == 0) { // The coarse solver is the user's own.
    chain.costs.coarse = record.cost.coarse;
  }
  const auto lost_rounds = static_cast<double>(record.all_iterations() - record.iterations);
  const double parallel = between_rounds(ladder.mean_middle_rounds, [&](std::size_t middle_rounds) {
    add_ladder(chain, ladder.fine_steps, std::max<std::size_t>(ladder.coarse_steps, 1), middle_rounds);
    chain.ladder.trial = 0;
    return between_rounds(ladder.mean_fine_rounds + lost_rounds,
                          [&](std::size_t rounds) { return model::seconds(chain, record.schedule, rounds); });
  });
  // Only the run finds out how long the search takes, and how many windows need trials of the middle rung.
  double search = 0;
  for (const RankReport& rank : record.timelines) {
    search = std::max(search, rank.total(Activity::search));
  }
  return search + parallel + static_cast<double>(ladder.sequential_slices) * chain.fine_seconds(0, 1);
}

} // namespace

model::Chain chain_on(const Platform& platform, const Placement& placement, const Plan& plan, std::size_t bytes) {
  constexpr double header_bytes = 32; // The bytes that a message carries besides its state.
  constexpr double note_bytes = 80;   // The size of the message that says whether to stop or go on.
  // The space ranks that share a state count as one rank, on the slowest of their hosts. The parts of a state that
  // leave one host share its link.
  const std::vector<exchange::Host> all = place_ranks(platform, placement.of(plan), plan.ranks);
  const Vector contention = contention_on(names_in(all), plan);
  std::vector<exchange::Host> hosts;
  for (auto group = all.begin(); group != all.end(); group += plan.space_ranks) {
    hosts.push_back(*std::ranges::min_element(group, group + plan.space_ranks, {}, &exchange::Host::speed));
  }
  bytes = plan.part_of(bytes) * static_cast<std::size_t>(std::ranges::count(all.begin(), all.begin() + plan.space_ranks,
                                                                            all[0].name, &exchange::Host::name));
  const std::size_t ranks = hosts.size();
  std::vector<std::string> ends; // The ends of two routes for each rank: of its state, and of the verdict that it gets.
  for (std::size_t rank = 0; rank + 1 < ranks; ++rank) {
    ends.insert(ends.end(), {hosts[rank].name, hosts[rank + 1].name, hosts[model::verdict_source(rank, ranks)].name,
                             hosts[rank].name});
  }
  const std::vector<exchange::Route> routes = platform.routes(ends);
  model::Chain chain{plan.slices, plan.options.costs, std::vector<model::Chain::Rank>(ranks), {plan.options}};
  const double fastest = platform.fastest_speed();
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    chain.ranks[rank].slowness = contention[rank] * fastest / hosts[rank].speed;
    if (rank + 1 < ranks) {
      chain.ranks[rank + 1].message = routes[2 * rank].seconds_for(static_cast<double>(bytes) + header_bytes);
      chain.ranks[rank].verdict = routes[2 * rank + 1].seconds_for(note_bytes);
    }
  }
  for (const auto& [rank, factor] : plan.options.perturbation.slow_ranks) {
    chain.ranks.at(static_cast<std::size_t>(rank)).slowness *= factor;
  }
  return chain;
}

double model_seconds(const Record& record, const Platform& platform, const Placement& placement) {
  const Plan& plan = record.plan;
  const std::size_t bytes = plan.options.payload != 0 ? plan.options.payload : record.unknowns * sizeof(double);
  model::Chain chain = chain_on(platform, placement, plan, bytes);
  chain.window = record.ladder.window > 0 ? record.ladder.window : plan.slices_at_once();
  if (plan.hides_solvers() && (chain.costs.fine == 0 || plan.replay)) {
    chain.costs = {record.cost.fine, record.cost.coarse};
  }
  chain.slices -= record.ladder.sequential_slices;
  if (record.levels > 0) {
    chain.multilevel.options.levels = record.levels;
    chain.multilevel.extra_cycles = extra_cycles_of(record, chain);
  }
  return record.basis_seconds.value_or(0) + (record.ladder.fine_steps > 0
                                                 ? seconds_on_ladder(record, chain)
                                                 : model::seconds(chain, record.schedule, record.all_iterations()));
}

Prediction predict(const PredictionInput& input) {
  const model::Chain& chain = input.chain;
  const model::ClosedFormCosts paper{static_cast<double>(chain.slices), chain.costs.fine, chain.costs.coarse};
  const auto k = static_cast<double>(input.iterations);
  const std::size_t kappa = input.async_iterations.value_or(input.iterations);
  double message = 0;
  for (const model::Chain::Rank& rank : chain.ranks) {
    message += rank.message / std::max(static_cast<double>(chain.ranks.size()) - 1, 1.0);
  }
  // The global convergence test of `sync` lines the coarse solves up one behind the other, each after its message.
  const double overhead = input.overhead.value_or(input.knows_network ? paper.coarse + message : 0);
  const bool as_in_paper =
      chain.ranks.size() == chain.slices && chain.ladder.rounds == 0 && !chain.ladder.steps_sequentially;
  const bool has_costs_as_given = std::ranges::all_of(chain.ranks, [](const auto& rank) { return rank.slowness == 1; });
  model::Chain free_messages = chain;
  free_messages.ranks.assign(chain.ranks.size(), {});
  const double chained_sync = model::seconds(chain, Schedule::sync, input.iterations);
  Prediction result{
      .sequential = paper.sequential(),
      .ideal = as_in_paper ? paper.ideal(k) : model::seconds(free_messages, Schedule::pipelined, input.iterations),
      .sync = as_in_paper && (input.overhead || !input.knows_network) ? paper.sync(k, overhead) : chained_sync,
      .pipelined = model::seconds(chain, Schedule::pipelined, input.iterations),
      .async = as_in_paper && has_costs_as_given ? paper.async(static_cast<double>(kappa))
                                                 : model::seconds(chain, Schedule::async, kappa),
      .async_iterations = kappa,
      .overhead = overhead,
      .message_seconds = message,
      .async_gain_bound = paper.async_gain_bound(overhead),
      .sync_speedup_limit = paper.sync_speedup_limit(k, overhead),
      .async_speedup_limit = paper.async_speedup_limit(),
      .async_gain_limit = paper.async_gain_limit(k, overhead),
      .multilevel = model::seconds(chain, Schedule::multilevel, input.iterations)};
  if (chain.ladder.rounds > 0) {
    result.middle_rounds = chain.ladder.rounds;
  }
  if (input.basis_seconds > 0) {
    result.basis_seconds = input.basis_seconds;
    for (double* seconds : {&result.ideal, &result.sync, &result.pipelined, &result.async, &result.multilevel}) {
      *seconds += input.basis_seconds;
    }
  }
  if (input.measured_seconds) {
    result.implied_overhead = paper.implied_overhead(k, *input.measured_seconds - input.basis_seconds);
  }
  return result;
}

} // namespace parareal
