// The exceptions that the library throws.
#pragma once

#include <stdexcept>

namespace parareal {

/// Thrown when the arguments or the input files are invalid. Unless it comes from a DataError, nothing was computed.
class InputError : public std::invalid_argument {
public:
  using std::invalid_argument::invalid_argument;
};

/// A propagator throws this when it finds that the user's input is invalid. The run then ends with an InputError,
/// whereas any other exception from a propagator ends it with a RunError.
class DataError : public InputError {
public:
  using InputError::InputError;
};

/// Thrown when a run fails after it has begun: a propagator threw or produced a NaN, or a write failed.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace parareal
