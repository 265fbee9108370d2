// A command's options, from its flags and its --config file.
#pragma once

#include "jobs/request/option_table.hpp"

#include <functional>
#include <map>
#include <optional>

namespace parareal::cli {

struct OptionGroup {
  std::string title;
  std::vector<Flag> options;
};

class Arguments;

struct Command {
  std::string name;
  std::string operands; ///< how they look in the usage line; empty if it takes none
  std::string purpose;
  std::vector<std::string> examples;
  std::vector<OptionGroup> groups;
  std::function<int(const Arguments&)> run;
  /// What the ranks do if mpirun or srun starts it on several.
  enum class Ranks {
    first_alone, ///< the others end at once, unless their command lines differ
    follow_first,
    all,
  } ranks = Ranks::first_alone;
};

[[nodiscard]] const std::vector<Command>& commands();
[[nodiscard]] std::string help_for(const Command& command);

class Arguments {
public:
  /// Throws InputError. A flag replaces all of the config file's lines of that name.
  Arguments(const Command& command, const std::vector<std::string>& words);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::optional<Value> get(const std::string& name) const;
  [[nodiscard]] Value required(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] std::optional<std::size_t> count(const std::string& name, std::size_t least, std::size_t most) const;
  [[nodiscard]] std::vector<Value> all(const std::string& name) const;
  /// Of a repeated option whose values may also be separated by commas.
  [[nodiscard]] std::vector<Value> list(const std::string& name) const;
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// The operands, and the values of the other options that name files.
  [[nodiscard]] std::vector<Value> values_besides(const std::string& name) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// As it was typed.
  [[nodiscard]] const std::string& line() const { return line_; }

  /// Whether it is given as a flag, and not only in the config file.
  [[nodiscard]] bool has_flag(const std::string& name) const {
    return has(name) && required(name).origin == "--" + name;
  }

  /// Throws if `name` comes with any of the others.
  void exclude(const std::string& name, const std::vector<std::string>& others) const;
  /// Throws if any of `names` is given. `because` completes "--name ...".
  void refuse(const std::vector<std::string>& names, const std::string& because) const;
  /// The same arguments with this option set, or removed if `value` is empty.
  [[nodiscard]] Arguments with(const std::string& name, const std::optional<Value>& value) const;

private:
  void read_flags(const Command& command, const std::vector<std::string>& words);
  void read_config(const Command& command, const std::string& path);

  std::map<std::string, std::vector<Value>> values_;
  std::vector<std::string> path_options_;
  std::vector<std::string> operands_;
  std::vector<std::string> warnings_;
  std::string line_;
};

} // namespace parareal::cli
