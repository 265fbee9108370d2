#include "calibration.hpp"

#include "cluster.hpp"
#include "job/spec_json.hpp"
#include "parareal/errors.hpp"
#include "table.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// The line through the smallest message and one of the state's size, or through the largest if the state is small.
void fit(const Json& times, std::size_t state_bytes, double& latency, double& bandwidth) {
  if (times.empty()) {
    return;
  }
  const auto state = std::ranges::find_if(times, [&](const Json& time) { return time["bytes"] == state_bytes; });
  const Json& large = state_bytes >= 16384 ? *state : times.back();
  latency = std::min(times[0]["seconds"].get<double>(), large["seconds"].get<double>() / 2);
  bandwidth = large["bytes"].get<double>() / (large["seconds"].get<double>() - latency);
}

} // namespace

Json make_calibration(const Json& measured, const JobSpec& spec, std::size_t hosts) {
  Cluster cluster{.nodes = std::max(hosts, measured["nodes"].get<std::size_t>()), .cores = measured["ranks_per_node"]};
  const Json& messages = measured["messages"];
  fit(messages["within_node"], measured["state_bytes"], cluster.local_latency, cluster.local_bandwidth);
  fit(messages["between_nodes"], measured["state_bytes"], cluster.latency, cluster.bandwidth);
  Json calibration{{"format", calibration_format}, {"kind", "calibration"}};
  calibration.update(measured);
  calibration["warnings"] = Json::array();
  if (cluster.nodes > 1 && messages["between_nodes"].empty()) {
    calibration["warnings"].push_back(
        "all ranks ran on one node, so the network between nodes is assumed, not measured");
  }
  calibration["options"] = json_of(spec);
  calibration["platform_xml"] = platform_xml(cluster);
  return calibration;
}

Json read_calibration(const std::string& path) {
  Json calibration = read_json(path, "calibration", calibration_format);
  if (calibration.value("kind", Json()) != "calibration") {
    throw InputError(path + ": not a calibration; 'parareal calibrate' writes one");
  }
  try { // everything that is read from it later
    JobSpec spec;
    (void)apply_calibration(calibration, spec);
    (void)platform_of(calibration);
    (void)calibration.at("ranks").get<int>();
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("a field is missing or wrong in {}: {}", path, error.what()));
  }
  return calibration;
}

Source platform_of(const Json& calibration) {
  return {"calibrated " + calibration.at("host").at("name").get<std::string>(), calibration.at("platform_xml")};
}

std::vector<std::string> apply_calibration(const Json& calibration, JobSpec& spec) {
  const Json& cost = calibration.at("cost");
  Costs& costs = spec.options.costs;
  if (costs.fine > 0) {
    return {};
  }
  costs = {cost.at("fine"), cost.at("coarse")};
  if (cost.at("imposed")) {
    return {};
  }
  const JobSpec measured = spec_of(calibration.at("options"));
  const double more_steps = static_cast<double>(spec.fine.steps) / static_cast<double>(measured.fine.steps);
  const std::vector<double> batch = cost.at("batch");
  costs.fine *= more_steps;
  costs.coarse *= static_cast<double>(spec.coarse.steps) / static_cast<double>(measured.coarse.steps);
  for (std::size_t i = 0; i < spec.slices_per_rank() && !batch.empty(); ++i) { // past the table, batches repeat
    costs.batch.push_back(i < batch.size() ? batch[i] * more_steps
                                           : costs.batch[i - batch.size()] + batch.back() * more_steps);
  }
  if (spec.options.perturbation.jitter == 0) {
    spec.options.perturbation.jitter = cost.at("fine_noise");
  }
  std::vector<std::string> warnings;
  if (spec.problem.kind != measured.problem.kind || spec.problem.nodes != measured.problem.nodes) {
    warnings.emplace_back("the calibration's costs were measured on another problem");
  }
  if (measured.slices_per_rank() < std::min<std::size_t>(spec.slices_per_rank(), 32)) {
    warnings.emplace_back("the calibration had fewer slices per rank, so the gain from batching is underestimated");
  }
  return warnings;
}

std::string calibration_text(const Json& calibration) {
  std::string text = fmt::format("Measured (real); ranks: {}, nodes: {}. Seconds per slice:\n",
                                 calibration["ranks"].dump(), calibration["nodes"].dump()) +
                     fields_text(calibration["cost"]);
  for (const auto& [key, title] :
       {std::pair{"within_node", "Messages within a node"}, {"between_nodes", "Messages between nodes"}}) {
    if (const Json& rows = calibration["messages"][key]; !rows.empty()) {
      text += text_of({key, title, {{"bytes", "bytes"}, {"seconds", "seconds", "{:.3g}"}}, rows});
    }
  }
  return text;
}

} // namespace parareal
