// The definition of the C API's opaque solver handle, and helpers that the API's source files share.
#pragma once

#include "parareal/parareal.h"
#include "parareal/run.hpp"

#include <optional>

/// The object behind the C API's handle: the user's options and hooks, the state of the call in progress, and the
/// results of the last call.
struct parareal_solver {
  parareal::Options options;    ///< The options that `parareal_set` has set so far.
  bool stop_on_signals = false; ///< Whether SIGTERM, SIGINT and SIGUSR1 make a solve save a checkpoint and stop.
  /// The error message of the first option that could not be set, or empty. Every later solve fails with it.
  std::string bad_option;
  parareal_observer observer = nullptr; ///< The user's callback for the state at each slice boundary, or null.
  parareal_norm norm = nullptr;         ///< The user's norm, or null for the maximum norm.
  parareal_coarser coarser = nullptr;   ///< The user's solver for levels from 2 up, or null to use the coarse one.
  parareal_stepper stepper = nullptr;   ///< The user's stepper, or null if a fine solver is passed to each call.
  parareal_adaptive adaptive = nullptr; ///< The user's adaptive solver, or null. It is never set beside a stepper.
  parareal::StepperFacts stepping;      ///< What the user has said of the stepper or the adaptive solver.
  parareal_observer on_emit = nullptr;  ///< The user's callback for emitted rows, or null to keep them.
  parareal_progress progress = nullptr; ///< The user's callback for each iteration, or null.
  parareal_on_work on_work = nullptr;   ///< The user's callback for the progress of an assessment, or null.
  MPI_Comm space = MPI_COMM_NULL;       ///< The ranks that share one state, or MPI_COMM_NULL if it is not divided.

  bool busy = false; ///< True during a call of set, solve or check, so that a callback cannot start another.
  /// What `parareal_poll` forwards to. It is null except while the user's fine solver is the innermost callback.
  parareal::Poll* poll = nullptr;
  bool has_polled = false; ///< Whether the fine solver has called `parareal_poll` during this run.
  /// Why the running callback fails: what it gave to `parareal_fail`, or what was wrong with a row that it emitted.
  std::optional<parareal::FineError> failure;

  std::string message;                    ///< Why the last call did not succeed; empty if it did.
  std::vector<std::string> warnings;      ///< The warnings of the last solve, or the faults that the last check found.
  std::optional<parareal::Report> report; ///< The results of the last solve; empty if it failed, or after a check.
  std::optional<parareal::Assessment> assessment;   ///< The results of the last call, if that was an assessment.
  int rank = 0;                                     ///< This process's rank in the communicator of the last solve.
  std::vector<std::size_t> row_starts;              ///< Where each emitted row begins in the report's list.
  std::map<std::string, std::vector<double>> lists; ///< Storage for the lists that `parareal_get_list` has to make.
};

namespace parareal::c {

/// Parses `value` and sets the solver's option of this name. Case and leading dashes in the name are ignored, and
/// dashes count as underscores. Throws InputError for an unknown name or a value that cannot be parsed.
void set_option(parareal_solver& solver, std::string name, const std::string& value);

/// Rewrites a message of the C++ library for users of the C API, who know options by name: for example,
/// "Options::checkpoint.resume" becomes "the option resume".
[[nodiscard]] std::string in_option_names(std::string message);

} // namespace parareal::c
