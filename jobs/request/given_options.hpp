// The options that a user gave, still as text, with the checks that need no knowledge of their meaning.
#pragma once

#include "jobs/request/value.hpp"

#include <map>
#include <optional>

namespace parareal {

/// The text of each option that was given as a flag or in a config file. Names are written without the leading dashes.
/// The members throw InputError, with a message that names the option and where it was given.
class GivenOptions {
public:
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  /// Whether the option was given as a flag, and not only in the config file.
  [[nodiscard]] bool has_flag(const std::string& name) const {
    return has(name) && required(name).origin == "--" + name;
  }
  /// The option's last value, or nothing if it was not given.
  [[nodiscard]] std::optional<Value> get(const std::string& name) const;
  /// The option's last value. Throws if it was not given.
  [[nodiscard]] Value required(const std::string& name) const;
  /// The text of the option's last value, or `otherwise` if it was not given.
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  /// The option as a whole number from `least` to `most`, or nothing if it was not given.
  [[nodiscard]] std::optional<std::size_t> count(const std::string& name, std::size_t least, std::size_t most) const;
  /// One value for each time that the option was given.
  [[nodiscard]] std::vector<Value> all(const std::string& name) const;
  /// Every value of an option that may be repeated, and whose values may also be separated by commas.
  [[nodiscard]] std::vector<Value> list(const std::string& name) const;

  /// Throws if the option `name` was given together with any of the `others`.
  void exclude(const std::string& name, const std::vector<std::string>& others) const;
  /// Throws if any of the options in `names` was given. `because` completes the sentence "--name ...".
  void refuse(const std::vector<std::string>& names, const std::string& because) const;
  /// Throws if only one of the two options was given.
  void require_both_or_neither(const std::string& one, const std::string& other) const;

  /// Replaces all values of the option with this one, or removes the option if `value` is empty.
  void replace(const std::string& name, const std::optional<Value>& value);

protected:
  std::map<std::string, std::vector<Value>> values_; ///< Each option's values by its name, in the order given.
};

} // namespace parareal
