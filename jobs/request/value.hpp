// Converts the text that the user gave for an option into numbers, times and choices.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace parareal {

/// The text of one option, and where it came from. Each conversion throws InputError if the text does not suit it, with
/// a message that names the option, and the file and the line if it came from a config file.
struct Value {
  std::string text;
  std::string origin; ///< The start of an error message, such as "--ranks" or "job.ini:3: ranks".

  /// Throws InputError with the origin and the cause.
  [[noreturn]] void fail(const std::string& cause) const;

  /// Reads a real number.
  [[nodiscard]] double real() const;
  /// Reads a real number above zero.
  [[nodiscard]] double positive() const;
  /// Reads a real number from `least` to `most`, both included.
  [[nodiscard]] double within(double least, double most) const;
  /// Reads a whole number from `least` to `most`, both included. It may be written like 1e6.
  [[nodiscard]] std::size_t count(std::size_t least, std::size_t most) const;
  /// Returns the index of the text among the choices. Letter case does not matter.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  /// Reads a time, and returns it in seconds. It is a plain number, or has the unit s, min, h or d.
  [[nodiscard]] double time() const;
  /// Reads a time as `time` does, and requires it to be from `least` to `most` seconds.
  [[nodiscard]] double time_within(double least, double most) const;
  /// Reads a short duration such as a latency, and returns it in seconds. It is a plain number, or has the unit s, ms,
  /// us or ns.
  [[nodiscard]] double seconds() const;
  /// Reads a positive rate with a unit such as GBps or Gbps, and returns it in bytes per second. A plain number is in
  /// bytes per second.
  [[nodiscard]] double bandwidth() const;

  /// Splits the text at its commas, into values with the same origin.
  [[nodiscard]] std::vector<Value> list() const;
  /// Splits the text at its last `separator`, and fails if either side is missing. `form` shows the user what is
  /// expected, such as "RANK=FACTOR".
  [[nodiscard]] std::pair<Value, Value> sides(char separator, const char* form) const;
  /// Splits the text around the character at index `at`, and fails if `at` is npos or either side is missing. `form`
  /// shows the user what is expected.
  [[nodiscard]] std::pair<Value, Value> sides_at(std::size_t at, const char* form) const;
};

} // namespace parareal
