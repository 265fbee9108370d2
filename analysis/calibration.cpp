#include "analysis/calibration.hpp"

#include "analysis/table.hpp"
#include "jobs/running/timing.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "numerics/sparse/conjugate_gradients.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/median.hpp"
#include "simulator/cluster.hpp"

#include <algorithm>
#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

/// The line through the smallest message and one of the state's size, or through the largest if the state is small.
void fit(const std::vector<MessageTime>& times, std::size_t state_bytes, double& latency, double& bandwidth) {
  if (times.empty()) {
    return;
  }
  const MessageTime& large =
      state_bytes >= 16384 ? *std::ranges::find(times, state_bytes, &MessageTime::bytes) : times.back();
  latency = std::min(times[0].seconds, large.seconds / 2);
  bandwidth = static_cast<double>(large.bytes) / (large.seconds - latency);
}

std::string files_of(const ProblemSpec& problem) { return problem.mesh + problem.stiffness + problem.system; }

/// Nothing if that cannot be told.
std::optional<bool> is_of_problem(const Calibration& calibration, const ProblemSpec& problem, const Setup& setup) {
  const ProblemSpec& measured = calibration.job.problem;
  if (calibration.fingerprint) {
    return *calibration.fingerprint == cost_fingerprint(setup, problem);
  }
  if (measured.name != problem.name || files_of(problem).empty()) {
    return measured.name == problem.name && cost_fingerprint(setup, measured) == cost_fingerprint(setup, problem);
  }
  const auto file_name = [](const ProblemSpec& spec) { return std::filesystem::path(files_of(spec)).filename(); };
  const bool may_differ_in_conditions = setup.heat && file_name(measured) == file_name(problem);
  return calibration.unknowns == setup.initial.size() || may_differ_in_conditions ? std::nullopt : std::optional(false);
}

std::string messages_text(const char* title, const std::vector<MessageTime>& times) {
  return times.empty()
             ? ""
             : text_of(make_table("messages", title, times,
                                  {{"bytes", &MessageTime::bytes}, {"seconds", &MessageTime::seconds, "{:.3g}"}}));
}

const MeasuredCost& cost_for(const Calibration& calibration, const JobSpec& spec) {
  const std::span<const MeasuredCost> all = costs_in(calibration);
  const auto found = std::ranges::find(all, spec.space_ranks, &MeasuredCost::space_ranks);
  if (found == all.end()) {
    std::vector<int> known;
    std::ranges::transform(all, std::back_inserter(known), &MeasuredCost::space_ranks);
    throw InputError(fmt::format(
        "the calibration has costs for --space-ranks {}, but not for {}; calibrate with those, or give --cost-space",
        fmt::join(known, ","), spec.space_ranks));
  }
  if (const bool iterative = found->solver == Solver::iterative;
      !found->imposed && spec.solver != Solver::automatic && iterative != spec.iterative()) {
    throw InputError(
        fmt::format("the calibration was measured with the {} solver; calibrate with this one, or leave out --solver",
                    iterative ? "iterative" : "direct"));
  }
  return *found;
}

} // namespace

Calibration make_calibration(const Measurements& measured, const JobSpec& spec, std::size_t hosts) {
  Cluster cluster{.nodes = std::max(hosts, measured.nodes), .cores = measured.ranks_per_node};
  fit(measured.within_node, measured.state_bytes, cluster.local_latency, cluster.local_bandwidth);
  fit(measured.between_nodes, measured.state_bytes, cluster.latency, cluster.bandwidth);
  Calibration calibration{measured, {}, spec, platform_xml(cluster)};
  if (cluster.nodes > 1 && measured.between_nodes.empty()) {
    calibration.warnings.emplace_back(
        "all ranks ran on one node, so the network between nodes is assumed, not measured");
  }
  return calibration;
}

std::span<const MeasuredCost> costs_in(const Calibration& calibration) {
  return calibration.space_costs.empty() ? std::span(&calibration.cost, 1) : std::span(calibration.space_costs);
}

Source platform_of(const Calibration& calibration) {
  return {"calibrated " + calibration.host.name, calibration.platform_xml};
}

void apply_calibration(const Calibration& calibration, JobSpec& spec) {
  Costs& costs = spec.options.costs;
  if (costs.fine > 0) {
    return;
  }
  const MeasuredCost& cost = cost_for(calibration, spec);
  const JobSpec& measured = calibration.job;
  spec.solver = cost.solver == Solver::automatic ? spec.solver : cost.solver;
  costs = {cost.fine, cost.coarse};
  if (cost.imposed) {
    spec.cost_step = measured.cost_step;
    costs.fine = spec.cost_step > 0 ? spec.cost_step * spec.fine.solves() : costs.fine;
    return;
  }
  const double more_steps = spec.fine.solves() / measured.fine.solves();
  const std::vector<double>& batch = cost.batch;
  spec.prices = cost.basis ? CoarsePrices{cost.fine / measured.fine.solves(), cost.coarse, *cost.basis}
                           : CoarsePrices{cost.coarse / cost.coarse_solves.value_or(measured.coarse.solves())};
  costs.fine *= more_steps;
  costs.coarse = spec.prices.solve * spec.coarse.solves();
  for (std::size_t i = 0; i < spec.slices_per_rank() && !batch.empty(); ++i) { // past the table, batches repeat
    costs.batch.push_back(i < batch.size() ? batch[i] * more_steps
                                           : costs.batch[i - batch.size()] + batch.back() * more_steps);
  }
  costs.profile = cost.profile;
  normalise_profile(costs, spec.slices);
  if (spec.options.perturbation.jitter == 0) { // the same for all splits, so that a sweep compares them
    Vector noises;
    std::ranges::transform(costs_in(calibration), std::back_inserter(noises), &MeasuredCost::fine_noise);
    spec.options.perturbation.jitter = median(noises);
  }
}

std::vector<std::string> check_calibration(const Calibration& calibration, const JobSpec& spec, const Setup& setup,
                                           bool own_costs) {
  const JobSpec& measured = calibration.job;
  const std::optional<bool> same = is_of_problem(calibration, spec.problem, setup);
  const std::string foreign = fmt::format(
      "the calibration was measured on another problem ({}, with {} unknowns)",
      files_of(measured.problem).empty() ? measured.problem.name : files_of(measured.problem), calibration.unknowns);
  if (same == false && !own_costs && !spec.program) {
    throw InputError(foreign + "; calibrate this one, or give " +
                     (spec.space_ranks > 1 ? "--cost-space" : "--cost-fine and --cost-coarse") +
                     " to use only its network");
  }
  if (own_costs) {
    return same == false && !spec.program ? std::vector{foreign + ", so only its network is used"}
                                          : std::vector<std::string>{};
  }
  std::vector<std::string> warnings;
  if (spec.program) {
    warnings.push_back(foreign + ", and its costs need not be the program's");
  } else if (!same) {
    warnings.emplace_back(
        "the calibration has no fingerprint, so it cannot be checked against this problem; calibrate again to be sure");
  } else if (setup.initial.size() != calibration.unknowns) {
    warnings.push_back(fmt::format("the calibration had other Dirichlet boundaries, and {} unknowns in place of {}",
                                   calibration.unknowns, setup.initial.size()));
  }
  if (const std::size_t widest = spec.space_ranks > 1 ? 1
                                 : spec.iterative()   ? widest_iterated_batch
                                                      : widest_batch;
      !calibration.cost.imposed && measured.slices_per_rank() < std::min(spec.slices_per_rank(), widest)) {
    warnings.emplace_back("the calibration had fewer slices per rank, so the gain from batching is underestimated");
  }
  return warnings;
}

std::string calibration_text(const Calibration& calibration) {
  const Table by_space = make_table("costs", "Costs by space ranks", calibration.space_costs,
                                    {{"space ranks", &MeasuredCost::space_ranks},
                                     {"solver",
                                      [](const MeasuredCost& cost) {
                                        return std::string(cost.imposed                       ? "imposed costs"
                                                           : cost.solver == Solver::iterative ? "iterative"
                                                                                              : "direct");
                                      }},
                                     {"fine", &MeasuredCost::fine},
                                     {"coarse", &MeasuredCost::coarse},
                                     {"fine noise", &MeasuredCost::fine_noise}});
  return fmt::format("Measured (real); ranks: {}, nodes: {}. Seconds per slice:\n", calibration.ranks,
                     calibration.nodes) +
         (calibration.space_costs.empty() ? fields_text(calibration.cost) : text_of(by_space)) +
         messages_text("Messages within a node", calibration.within_node) +
         messages_text("Messages between nodes", calibration.between_nodes);
}

} // namespace parareal
