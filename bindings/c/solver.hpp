// What is behind the C API's handle.
#pragma once

#include "parareal/parareal.h"
#include "parareal/run.hpp"

#include <optional>

struct parareal_solver {
  parareal::Options options;
  bool stop_on_signals = false;
  std::string bad_option; ///< the message of the first that could not be set
  parareal_observer observer = nullptr;
  parareal_norm norm = nullptr;
  parareal_coarser coarser = nullptr;
  MPI_Comm space = MPI_COMM_NULL;

  bool busy = false;
  parareal::Poll* poll = nullptr;     ///< while F itself runs
  bool has_polled = false;            ///< in this run
  std::optional<std::string> failure; ///< what the running callback has said

  std::string message;
  std::vector<std::string> warnings;
  std::optional<parareal::Report> report;
  int rank = 0;
  std::vector<double> timelines;
};

namespace parareal::c {

/// Throws InputError.
void set_option(parareal_solver& solver, std::string name, const std::string& value);

/// "Options::checkpoint.resume" becomes "the option resume".
[[nodiscard]] std::string in_option_names(std::string message);

} // namespace parareal::c
