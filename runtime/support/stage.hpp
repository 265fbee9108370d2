// What a long set-up is doing, for whoever shows its progress.
#pragma once

#include <functional>
#include <string>

namespace parareal {

/// The command sets it before any work, on the process that speaks.
inline std::function<void(const std::string&)> on_stage;

/// A small problem's stages are too short to show.
inline void announce_stage(const std::string& stage, std::size_t unknowns) {
  if (on_stage && unknowns >= 100'000) {
    on_stage(stage);
  }
}

} // namespace parareal
