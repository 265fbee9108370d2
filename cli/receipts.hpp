// The small results that `platform`, `report` and `check` write for --json.
#pragma once

#include "simulator/cluster.hpp"
#include "system/json.hpp"

namespace parareal {

/// Writes one of a cluster's values, with where it comes from.
inline void describe(const JsonNode& json, Cluster::Fact& fact) {
  json("what", fact.what);
  json("value", fact.value);
  json("basis", fact.basis);
}

} // namespace parareal

namespace parareal::cli {

/// The result of `parareal platform`: the model of a cluster that it wrote.
struct WrittenPlatform {
  std::size_t hosts = 0;                ///< The number of the cluster's nodes.
  std::size_t cores = 0;                ///< The number of cores of all nodes together.
  std::string xml;                      ///< The text of the SimGrid platform file.
  std::optional<std::string> command{}; ///< The command line that asked for this result.
  std::vector<Cluster::Fact> facts{};
  std::vector<std::string> warnings{};
};

/// Writes the JSON of `parareal platform`.
inline void describe(const JsonNode& json, WrittenPlatform& written) {
  json("hosts", written.hosts);
  json("cores", written.cores);
  json("xml", written.xml);
  json("command", written.command);
  json("values", written.facts);
  json("warnings", written.warnings);
}

/// The result of `parareal report`.
struct WrittenReport {
  std::string report;                   ///< The path of the HTML file that was written.
  std::optional<std::string> command{}; ///< The command line that asked for this result.
};

/// Writes the JSON of `parareal report`.
inline void describe(const JsonNode& json, WrittenReport& written) {
  json("report", written.report);
  json("command", written.command);
}

/// The result of `parareal check`, which tries a user's solver programs on one slice.
struct CheckResult {
  /// One sentence for each fault that was found. If there is none, the check has passed.
  std::vector<std::string> faults;
  std::optional<std::string> command{}; ///< The command line that asked for this result.
};

/// Writes the JSON of `parareal check`.
inline void describe(const JsonNode& json, CheckResult& checked) {
  json.derived("passed", checked.faults.empty());
  json("faults", checked.faults);
  json("command", checked.command);
}

} // namespace parareal::cli
