// Describes the commands of the `parareal` program, and reads a command's options from its flags and its --config file.
#pragma once

#include "jobs/request/given_options.hpp"
#include "jobs/request/option_table.hpp"

#include <functional>
#include <optional>

namespace parareal::cli {

/// Related options, which a command's --help lists together under one title.
struct OptionGroup {
  std::string title;
  std::vector<Flag> options;
};

class Arguments;

/// One command of the `parareal` program, such as `solve`: its help, its options, and the function that runs it.
struct Command {
  std::string name; ///< The word after `parareal` that selects the command.
  /// How the operands, which are the arguments that are not options, look in the usage line, such as "FILE". It is
  /// empty if the command takes none.
  std::string operands;
  std::string purpose; ///< What the command does, for its help. The list of commands shows only the first sentence.
  std::vector<std::string> examples;        ///< Command lines for the help, each without the leading `parareal`.
  std::vector<OptionGroup> groups;          ///< All options that the command takes.
  std::function<int(const Arguments&)> run; ///< It does the command's work, and returns the exit code.
  /// What the ranks do if mpirun or srun starts the command on several.
  enum class Ranks {
    first_alone,  ///< Rank 0 runs the command. The others end at once, unless their command lines differ.
    follow_first, ///< Rank 0 runs the command. The others wait, and take part in the runs that it launches.
    all,          ///< Every rank runs the command.
  } ranks = Ranks::first_alone;
};

/// Returns all commands of the program, in the order in which `parareal --help` lists them.
[[nodiscard]] const std::vector<Command>& commands();
/// Returns the text of the command's --help: its usage line, purpose, options and examples.
[[nodiscard]] std::string help_for(const Command& command);

/// What the user gave to one command, still as text: the options from its flags and its config file, and its operands.
class Arguments : public GivenOptions {
public:
  /// Parses the `words` that follow the command's name, and reads the --config file if one is named. A flag replaces
  /// all of the config file's lines of that name. Throws InputError for an option that is unknown or malformed.
  Arguments(const Command& command, const std::vector<std::string>& words);

  /// The words of the command line that are neither options nor their values, such as the names of input files.
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// Returns the operands, and the paths from all options that name files except the option `name`. They are the files
  /// that the option `name` must not overwrite.
  [[nodiscard]] std::vector<Value> paths_besides(const std::string& name) const;
  /// Warnings about the config file, such as that some of its lines are not used.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// The whole command line as it was typed, which results keep as their `command`.
  [[nodiscard]] const std::string& line() const { return line_; }

  /// Returns a copy in which the option `name` has only this value, or is removed if `value` is empty.
  [[nodiscard]] Arguments with(const std::string& name, const std::optional<Value>& value) const;

private:
  /// Stores the options and the operands from the command line's words.
  void read_flags(const Command& command, const std::vector<std::string>& words);
  /// Adds the options from the config file at `path` that no flag has given. Paths in it are relative to the file.
  void read_config(const Command& command, const std::string& path);

  std::vector<std::string> path_options_; ///< The names of the command's options that name files.
  std::vector<std::string> operands_;     ///< The words of the command line that are neither options nor their values.
  std::vector<std::string> warnings_;     ///< Warnings about the config file.
  std::string line_;                      ///< The whole command line as it was typed.
};

} // namespace parareal::cli
