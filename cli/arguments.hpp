// A command's options, from its flags and its --config file.
#pragma once

#include "jobs/request/given_options.hpp"
#include "jobs/request/option_table.hpp"

#include <functional>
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

class Arguments : public GivenOptions {
public:
  /// Throws InputError. A flag replaces all of the config file's lines of that name.
  Arguments(const Command& command, const std::vector<std::string>& words);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// The operands, and the values of the other options that name files.
  [[nodiscard]] std::vector<Value> values_besides(const std::string& name) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// As it was typed.
  [[nodiscard]] const std::string& line() const { return line_; }

  /// The same arguments with this option set, or removed if `value` is empty.
  [[nodiscard]] Arguments with(const std::string& name, const std::optional<Value>& value) const;

private:
  void read_flags(const Command& command, const std::vector<std::string>& words);
  void read_config(const Command& command, const std::string& path);

  std::vector<std::string> path_options_;
  std::vector<std::string> operands_;
  std::vector<std::string> warnings_;
  std::string line_;
};

} // namespace parareal::cli
