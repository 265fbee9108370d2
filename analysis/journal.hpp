// Keeps finished results in a file, so that an interrupted sweep can go on without computing them again.
#pragma once

#include "system/json.hpp"

#include <mutex>

namespace parareal {

/// A cache of computed values that outlives the process. Its file has one line of JSON for each value, and a line that
/// was cut short by a kill is ignored. Several threads may use it at once.
class Journal {
public:
  /// Loads the values that earlier processes left in the file at `path`, if it exists.
  explicit Journal(std::string path);

  /// Returns the value that an earlier process stored under this key. If there is none, it calls `compute`, appends the
  /// result to the file, and returns it. Throws RunError if the file cannot be written.
  template <class Compute> auto remembered(const std::string& key, Compute compute) {
    decltype(compute()) value{};
    if (!recall(key, value)) {
      value = compute();
      note(key, value);
    }
    return value;
  }

private:
  /// Reads into `value` what an earlier process stored under this key. Returns false if there is no readable entry.
  [[nodiscard]] bool recall(const std::string& key, const Described& value) const;
  /// Appends the key and its value to the file, and flushes it.
  void note(const std::string& key, const Described& value);

  std::string path_;                         ///< The path of the journal's file.
  std::map<std::string, std::string> lines_; ///< The lines that the file had at the start, by their keys.
  std::mutex mutex_;                         ///< It lets only one thread append to the file at a time.
};

} // namespace parareal
