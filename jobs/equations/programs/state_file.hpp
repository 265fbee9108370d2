// Reads and writes the files through which a user's program gets and gives a state.
#pragma once

#include "jobs/request/request.hpp"
#include "numerics/io/npy.hpp"

namespace parareal {

/// Reads a state from a text file of numbers or a NumPy .npy file, which it tells apart by content. Throws InputError.
[[nodiscard]] NpyArray read_state(const std::string& path);

/// Writes the input files of a user's program and reads its output files, in the format of --state-format.
class StateFile {
public:
  /// Every state must have the size and the shape of `initial`, and be complex if `initial` is.
  StateFile(StateFormat format, const NpyArray& initial)
      : format_(format), form_(initial.form), size_(initial.numbers.size()) {}

  /// The ending of a state file's name, with its dot.
  [[nodiscard]] const char* extension() const { return format_ == StateFormat::npy ? ".npy" : ".txt"; }
  /// Writes a state so that reading it back loses no bit. As text, it has one number on each line.
  void write(const std::string& path, const Vector& state) const;
  /// Reads the state that a program wrote. Throws InputError unless it is finite and has the initial state's form.
  [[nodiscard]] Vector read(const std::string& path) const;

private:
  StateFormat format_;
  ArrayForm form_;   ///< The initial state's shape and kind of number.
  std::size_t size_; ///< The doubles in one state.
};

} // namespace parareal
