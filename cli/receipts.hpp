// What the commands that only write a file or a verdict give as their JSON.
#pragma once

#include "system/json.hpp"

namespace parareal::cli {

struct WrittenPlatform {
  std::size_t hosts = 0;
  std::size_t cores = 0;
  std::string xml;
  std::optional<std::string> command{};
};

inline void describe(const JsonNode& json, WrittenPlatform& written) {
  json("hosts", written.hosts);
  json("cores", written.cores);
  json("xml", written.xml);
  json("command", written.command);
}

struct WrittenReport {
  std::string report;
  std::optional<std::string> command{};
};

inline void describe(const JsonNode& json, WrittenReport& written) {
  json("report", written.report);
  json("command", written.command);
}

struct CheckResult {
  std::vector<std::string> faults;
  std::optional<std::string> command{};
};

inline void describe(const JsonNode& json, CheckResult& checked) {
  json.derived("passed", checked.faults.empty());
  json("faults", checked.faults);
  json("command", checked.command);
}

} // namespace parareal::cli
