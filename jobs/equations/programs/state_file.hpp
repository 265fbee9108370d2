// The files through which a user's program gets and gives a state.
#pragma once

#include "jobs/request/request.hpp"
#include "numerics/io/npy.hpp"

namespace parareal {

/// Text or .npy, whichever it is. Throws InputError.
[[nodiscard]] NpyArray read_state(const std::string& path);

class StateFile {
public:
  /// All states have the form of this one.
  StateFile(StateFormat format, const NpyArray& initial)
      : format_(format), form_(initial.form), size_(initial.numbers.size()) {}

  [[nodiscard]] const char* extension() const { return format_ == StateFormat::npy ? ".npy" : ".txt"; }
  /// Every bit of it.
  void write(const std::string& path, const Vector& state) const;
  /// Throws InputError unless it is a whole, finite state.
  [[nodiscard]] Vector read(const std::string& path) const;

private:
  StateFormat format_;
  ArrayForm form_;
  std::size_t size_;
};

} // namespace parareal
