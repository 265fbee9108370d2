// The one table of a job's options. Help, flags, config files, records and the way to other processes all follow it.
#pragma once

#include "jobs/request/request.hpp"
#include "jobs/request/value.hpp"

#include <functional>

namespace parareal {

/// How an option is written: as --name, and as `name = value` in a config file.
struct Flag {
  enum Kind { single, path, repeated, repeated_path };
  std::string name;
  std::string value; ///< its placeholder in the help; empty for a switch
  std::string help;
  Kind kind = single;

  [[nodiscard]] bool names_files() const { return kind == path || kind == repeated_path; }
};

/// Commands take whole topics. So do problems, of those from `grid` to `matrices`, and `commands`.
enum class Topic {
  problem,
  tables, ///< these are read first, since formulas call them
  grid,
  mesh,
  heat,
  matrices,
  time,
  run,
  costs,
  checkpoints,
  results,
  numerics,
  program,
  restarts,
  restart_costs,
  levels,
  commands
};

/// Every option reaches the real and simulated ranks of a built-in problem.
enum class Transport {
  built_in, ///< and no further: it contradicts --program
  program,  ///< it also holds for a user's simulated program, and replaces that program's own value
};

/// Where an option's value is kept.
struct Binding {
  struct Field {
    const void* address;
    std::function<void(const JsonNode&)> describe; ///< as a member of the record's `options`
  };
  std::vector<Field> fields;
  std::function<void(const Value&)> read; ///< called for each use of the option
};

struct OptionRow {
  Flag flag;
  Topic topic;
  Transport transport;
  Binding binding;
};

/// The table, with its rows bound to the fields of this request.
[[nodiscard]] std::vector<OptionRow> option_table(Request& request);
/// The flags of the rows that are `wanted`.
[[nodiscard]] std::vector<Flag> flags_where(const std::function<bool(const OptionRow&)>& wanted);
[[nodiscard]] std::vector<Flag> flags_of(const std::vector<Topic>& topics);

/// Lists an option's values for its help, and marks the first as the default.
[[nodiscard]] std::string choices_text(std::vector<std::string> names);

/// A message of the library for the command's user: "Options::checkpoint.resume" becomes "--resume".
[[nodiscard]] std::string in_flags(std::string message);

} // namespace parareal
