#include "analysis/calibration.hpp"

#include "analysis/table.hpp"
#include "runtime/support/median.hpp"
#include "simulator/cluster.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace parareal {
namespace {

/// Returns the curve through measured message times, which has no points if there are none.
MessageCurve curve_of(const std::vector<MessageTime>& times) {
  std::map<double, double> points;
  std::ranges::for_each(times,
                        [&](const MessageTime& time) { points[static_cast<double>(time.bytes)] = time.seconds; });
  return points.empty() ? MessageCurve{} : curve_through(points);
}

/// Whether two measurements are of the same solvers, so that each cost of one has its like in the other.
bool are_alike(const MeasuredCost& a, const MeasuredCost& b) {
  return a.batch.size() == b.batch.size() && a.profile.size() == b.profile.size() && a.solver == b.solver &&
         a.basis.has_value() == b.basis.has_value() && a.coarse_solves == b.coarse_solves &&
         std::ranges::equal(a.rungs, b.rungs,
                            [](const auto& one, const auto& other) { return one.first == other.first; });
}

/// Returns the contention as a line for the terminal, or an empty string if it was not measured.
std::string contention_text(const std::map<int, double>& contention) {
  std::string text;
  std::ranges::for_each(contention,
                        [&](const auto& each) { text += fmt::format(",{}={:.3g}", each.first, each.second); });
  return text.empty() ? "" : field_line("contention", text.substr(1));
}

/// Returns the message times as a table for the terminal, or an empty string if there are none.
std::string messages_text(const char* title, const std::vector<MessageTime>& times) {
  return times.empty()
             ? ""
             : text_of(make_table("messages", title, times,
                                  {{"bytes", &MessageTime::bytes}, {"seconds", &MessageTime::seconds, "{:.3g}"}}));
}

/// Returns the logarithm of how much slower one measurement is than a `typical` one, as a mean over the batch widths.
double log_of_ratio(const MeasuredCost& cost, const MeasuredCost& typical) {
  double sum = typical.batch.empty() ? std::log(cost.fine / typical.fine) : 0;
  for (std::size_t i = 0; i < typical.batch.size(); ++i) {
    sum += std::log(cost.batch[i] / typical.batch[i]) / static_cast<double>(typical.batch.size());
  }
  return sum;
}

} // namespace

Calibration make_calibration(const Measurements& measured, const Request& request, std::size_t hosts) {
  Cluster cluster{.nodes = std::max(hosts, measured.nodes), .cores = measured.ranks_per_node};
  cluster.set_curves({curve_of(measured.between_nodes), curve_of(measured.within_node)});
  const auto basis = [&](const std::vector<MessageTime>& times) {
    return times.empty() ? "assumed" : "measured on " + measured.host.name;
  };
  cluster.facts = {{"messages between nodes", "by size", basis(measured.between_nodes)},
                   {"messages within a node", "by size", basis(measured.within_node)},
                   {"wiring", "flat", "assumed"}};
  Calibration calibration{measured, {}, draft_plan(request), platform_xml(cluster)};
  if (cluster.nodes > 1 && measured.between_nodes.empty()) {
    calibration.warnings.emplace_back(
        "all ranks ran on one node, so the network between nodes is assumed, not measured");
  }
  return calibration;
}

MeasuredCost pooled(std::vector<MeasuredCost> costs) {
  MeasuredCost all = costs.at(0);
  std::erase_if(costs, [&](const MeasuredCost& each) { return !are_alike(each, all); });
  const auto median_of = [&](const std::function<double(const MeasuredCost&)>& figure) {
    Vector figures;
    std::ranges::transform(costs, std::back_inserter(figures), figure);
    return median(figures);
  };
  for (double MeasuredCost::*member :
       {&MeasuredCost::fine, &MeasuredCost::coarse, &MeasuredCost::fine_noise, &MeasuredCost::coarse_noise}) {
    all.*member = median_of(member);
  }
  for (Vector MeasuredCost::*list : {&MeasuredCost::batch, &MeasuredCost::profile}) {
    for (std::size_t i = 0; i < (all.*list).size(); ++i) {
      (all.*list)[i] = median_of([&](const MeasuredCost& each) { return (each.*list)[i]; });
    }
  }
  for (auto& rung : all.rungs) {
    rung.second = median_of([&](const MeasuredCost& each) { return each.rungs.at(rung.first); });
  }
  if (all.basis) {
    all.basis = median_of([](const MeasuredCost& each) { return each.basis.value(); });
  }
  if (costs.size() > 1) { // The measurements are further apart in time than the spells within each.
    double squares = 0;
    std::ranges::for_each(costs, [&](const MeasuredCost& each) { squares += std::pow(log_of_ratio(each, all), 2); });
    all.drift = std::max(median_of([](const MeasuredCost& each) { return each.drift.value_or(0); }),
                         std::sqrt(squares / static_cast<double>(costs.size() - 1)));
  }
  return all;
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
         (calibration.space_costs.empty() ? fields_text(calibration.cost) + contention_text(calibration.cost.contention)
                                          : text_of(by_space)) +
         messages_text("Messages within a node", calibration.within_node) +
         messages_text("Messages between nodes", calibration.between_nodes);
}

} // namespace parareal
