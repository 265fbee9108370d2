// One option's text, and its conversions. Each failure names the option, and the file and line if it came from one.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace parareal {

struct Value {
  std::string text;
  std::string origin; ///< such as "--ranks", or "job.ini:3: ranks"

  [[noreturn]] void fail(const std::string& cause) const;

  [[nodiscard]] double real() const;
  [[nodiscard]] double positive() const;
  [[nodiscard]] double within(double least, double most) const;
  /// Also in the form 1e6.
  [[nodiscard]] std::size_t count(std::size_t least, std::size_t most) const;
  /// The position of the text among the choices, in any letter case.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  /// A number, or one with the unit s, min, h or d.
  [[nodiscard]] double time() const;
  [[nodiscard]] double time_within(double least, double most) const;
  /// With a unit such as us or ms; seconds without one.
  [[nodiscard]] double seconds() const;
  /// In bytes per second, from a unit such as GBps or Gbps.
  [[nodiscard]] double bandwidth() const;

  /// The parts between commas.
  [[nodiscard]] std::vector<Value> list() const;
  /// The two sides of the last `separator`. `form` shows the user how it should look.
  [[nodiscard]] std::pair<Value, Value> sides(char separator, const char* form) const;
  [[nodiscard]] std::pair<Value, Value> sides_at(std::size_t at, const char* form) const;
};

} // namespace parareal
