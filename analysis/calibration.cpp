#include "analysis/calibration.hpp"

#include "analysis/table.hpp"
#include "simulator/cluster.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace parareal {
namespace {

/// Fits a link's `latency` in seconds and `bandwidth` in bytes per second to measured message times. The line goes
/// through the smallest message and one of the state's size, or the largest one if the state is small. If there are no
/// times, both values stay as they are.
void fit_link(const std::vector<MessageTime>& times, std::size_t state_bytes, double& latency, double& bandwidth) {
  if (times.empty()) {
    return;
  }
  const MessageTime& large =
      state_bytes >= 16384 ? *std::ranges::find(times, state_bytes, &MessageTime::bytes) : times.back();
  latency = std::min(times[0].seconds, large.seconds / 2);
  bandwidth = static_cast<double>(large.bytes) / (large.seconds - latency);
}

/// Returns the message times as a table for the terminal, or an empty string if there are none.
std::string messages_text(const char* title, const std::vector<MessageTime>& times) {
  return times.empty()
             ? ""
             : text_of(make_table("messages", title, times,
                                  {{"bytes", &MessageTime::bytes}, {"seconds", &MessageTime::seconds, "{:.3g}"}}));
}

} // namespace

Calibration make_calibration(const Measurements& measured, const Request& request, std::size_t hosts) {
  Cluster cluster{.nodes = std::max(hosts, measured.nodes), .cores = measured.ranks_per_node};
  fit_link(measured.within_node, measured.state_bytes, cluster.local_latency, cluster.local_bandwidth);
  fit_link(measured.between_nodes, measured.state_bytes, cluster.latency, cluster.bandwidth);
  Calibration calibration{measured, {}, draft_plan(request), platform_xml(cluster)};
  if (cluster.nodes > 1 && measured.between_nodes.empty()) {
    calibration.warnings.emplace_back(
        "all ranks ran on one node, so the network between nodes is assumed, not measured");
  }
  return calibration;
}

LoadedFile platform_of(const Calibration& calibration) {
  return {"calibrated " + calibration.host.name, calibration.platform_xml};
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
