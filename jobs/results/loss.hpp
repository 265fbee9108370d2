// Describes the loss of a rank or a node in a real or simulated run with --restarts, and adds it to the record.
#pragma once

#include "jobs/request/request.hpp"

namespace parareal {

/// One loss of ranks or nodes, after which the run had to start again from its checkpoint.
struct Loss {
  double at = 0;                  ///< When it happened, in seconds since the run first started.
  std::string what;               ///< What was lost, in words that follow "lost", such as "node n2".
  std::vector<std::string> hosts; ///< The nodes that are gone for good. It is empty if only ranks died.
  int ranks_left = 0;             ///< The number of ranks with which the run goes on.
  std::size_t iterations = 0;     ///< The iterations that the last rank had finished since the previous start.
  double unsaved_seconds = 0;     ///< The work that was lost: the seconds since the median rank's last save.
  double pause_seconds = 0;       ///< The seconds from the loss until the run went on.
};
void describe(const JsonNode& json, Loss& loss);

/// Names nodes for a message, as in "node n2" or "nodes n2, n3". After the eighth, the rest are only counted.
[[nodiscard]] std::string nodes_text(const std::vector<std::string>& hosts);
/// Throws RunError if the run cannot go on after the last of its `losses`, because --restarts allows no more or no
/// ranks are left. `details` is appended to the message.
void require_restart_left(const RunSettings& run, const std::vector<Loss>& losses, const std::string& details = "");

struct Record;
/// Turns the record of the last attempt into the record of the whole run: it stores the losses, adds the time before
/// the last restart, and puts back the settings of `run` that restarts changed. Without losses it does nothing.
void add_losses(Record& record, const RunSettings& run, std::vector<Loss> losses);

} // namespace parareal
