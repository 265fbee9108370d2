#pragma once

#include <stdexcept>

namespace parareal {

/// The arguments or input files are unfit, and nothing was computed.
class InputError : public std::invalid_argument {
public:
  using std::invalid_argument::invalid_argument;
};

/// A propagator met input that is unfit. Unlike its other exceptions, this ends the run with an InputError.
class DataError : public InputError {
public:
  using InputError::InputError;
};

/// The run failed: a propagator threw or produced a NaN, or a write failed.
class RunError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace parareal
