// A rank or node that a real or simulated run has lost, and the run that goes on without it.
#pragma once

#include "jobs/request/request.hpp"

namespace parareal {

/// Times count from the run's first start.
struct Loss {
  double at = 0;
  std::string what;               ///< in a sentence, after "lost"
  std::vector<std::string> hosts; ///< that are gone for good; none if only ranks died
  int ranks_left = 0;
  std::size_t iterations = 0; ///< that the last rank had finished since the start before
  double unsaved_seconds = 0; ///< since its last save, for the median rank
  double pause_seconds = 0;   ///< until the run went on
};
void describe(const JsonNode& json, Loss& loss);

/// "node n2", or "nodes n2, n3".
[[nodiscard]] std::string nodes_text(const std::vector<std::string>& hosts);
/// Throws RunError if the job has no restart left for the last of these losses. `details` ends the message.
void require_restart_left(const RunSettings& run, const std::vector<Loss>& losses, const std::string& details = "");

struct Record;
/// Turns the record of the last attempt into that of the whole `job`.
void add_losses(Record& record, const RunSettings& run, std::vector<Loss> losses);

} // namespace parareal
