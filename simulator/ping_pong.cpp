#include "simulator/ping_pong.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"
#include "simulator/simgrid.hpp"
#include "simulator/simulation.hpp"

namespace parareal {
namespace {

/// Runs the benchmark with `pairs` ranks on each of two hosts, which may be the same. Returns its answer.
Vector run_benchmark(const Platform& platform, const std::vector<std::size_t>& sizes, std::size_t pairs,
                     const exchange::Host& from, const exchange::Host& to) {
  if (std::min(from.cores, to.cores) < (from.name == to.name ? 2 : 1) * pairs) {
    throw InputError(concat(platform.name(), ": its first hosts have too few cores for ", pairs, " pair",
                            pairs > 1 ? "s" : "", " of ranks"));
  }
  const ScratchDirectory scratch;
  const Placement placement{.hostfile = scratch.path() / "hosts"};
  write_file_unsynced(placement.hostfile, concat(from.name, " slots=", pairs, '\n', to.name, " slots=", pairs, '\n'));
  Plan plan;
  plan.ranks = 2 * static_cast<int>(pairs);
  SimulatedProgram program{simgrid_tools::ping_pong_module()};
  std::ranges::transform(sizes, std::back_inserter(program.arguments), [](std::size_t bytes) { return concat(bytes); });
  return Simulation(plan, platform, placement).run(program).state;
}

} // namespace

std::vector<SimulatedMessage> simulate_messages(const Platform& platform, const std::vector<std::size_t>& sizes,
                                                std::size_t pairs) {
  std::vector<exchange::Host> ends = place_ranks(platform, {.spread = true}, 2);
  ends[1] = ends[1].name == ends[0].name ? ends[0] : ends[1]; // Its second entry has only the cores that were left.
  const Vector between = run_benchmark(platform, sizes, pairs, ends[0], ends[1]);
  const Vector within = ends[0].cores > 1 ? run_benchmark(platform, sizes, 1, ends[0], ends[0]) : Vector{};
  std::vector<SimulatedMessage> messages;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    messages.push_back({sizes[i], between.at(2 * i), between.at(2 * i + 1),
                        within.empty() ? std::nullopt : std::optional(within.at(2 * i))});
  }
  return messages;
}

} // namespace parareal
