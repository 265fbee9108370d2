// Defines what a fine solve can hand back besides its end state: samples from within the slice, and a deferred error.
#pragma once

#include "parareal/errors.hpp"

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace parareal {

/// Why the fine solver could not cross a slice.
struct FineError {
  bool bad_data = false; ///< The user's input is at fault, and not the method.
  std::string message;

  /// Throws DataError if the input is at fault, and otherwise RunError.
  [[noreturn]] void raise() const { bad_data ? throw DataError(message) : throw RunError(message); }
};

/// The by-products of one fine solve. The library keeps those of each slice's last solve, and saves them in
/// checkpoints. They take no part in the correction or in any norm, and are not sent from slice to slice.
struct FineOutput {
  std::vector<double> samples{};    ///< Values from within the slice, in whatever layout the problem chooses.
  std::optional<FineError> error{}; ///< The first error that `fail` has put off.
  /// Whether the solve starts from the slice's converged input. The library sets this before it calls the solver.
  bool input_is_final = true;

  /// Reports an error. Parareal's early guesses may be far off, so this throws only if the input is final. Otherwise
  /// the solver may go on, and the error ends the run only if this solve turns out to be the slice's last.
  void fail(FineError cause) {
    if (input_is_final) {
      cause.raise();
    }
    if (!error) {
      error = std::move(cause);
    }
  }
};

} // namespace parareal
