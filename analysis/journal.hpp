#pragma once

#include "system/json.hpp"

#include <mutex>

namespace parareal {

/// A file with one line of JSON for each thing that is done. A line cut short by a kill is ignored.
/// Several threads may use it at once.
class Journal {
public:
  explicit Journal(std::string path);

  /// What an earlier process computed for this key; otherwise it is computed and noted.
  template <class Compute> auto remembered(const std::string& key, Compute compute) {
    decltype(compute()) value{};
    if (!recall(key, value)) {
      value = compute();
      note(key, value);
    }
    return value;
  }

private:
  [[nodiscard]] bool recall(const std::string& key, const Described& value) const;
  void note(const std::string& key, const Described& value);

  std::string path_;
  std::map<std::string, std::string> lines_; ///< by key
  std::mutex mutex_;
};

} // namespace parareal
