// Lets a long set-up say what it is doing, so that the command can show its progress.
#pragma once

#include <functional>
#include <string>

namespace parareal {

/// If set, it receives the name of each stage as it begins, such as "meshing". The command sets it before any work, on
/// the one process that reports to the user.
inline std::function<void(const std::string&)> on_stage;

/// Tells `on_stage` that a stage of the set-up begins. It stays silent for a problem with fewer than 100,000 unknowns,
/// whose stages are too short to show.
inline void announce_stage(const std::string& stage, std::size_t unknowns) {
  if (on_stage && unknowns >= 100'000) {
    on_stage(stage);
  }
}

} // namespace parareal
