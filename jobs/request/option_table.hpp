// The one table of a request's options. The help, the flags, config files, records and the request's way to other
// processes all follow from it.
#pragma once

#include "jobs/request/request.hpp"
#include "jobs/request/value.hpp"

#include <functional>

namespace parareal {

/// How the user writes an option: as --name on the command line, and as `name = value` in a config file.
struct Flag {
  /// Whether an option may be given only once or be repeated, and whether its value is a path.
  enum Kind { single, path, repeated, repeated_path };
  std::string name;  ///< The option's name, without the leading dashes.
  std::string value; ///< The value's placeholder in the help, such as "FILE". It is empty for a switch.
  std::string help;
  Kind kind = single;

  /// Whether the value holds a path. In a config file, such a path is relative to the file.
  [[nodiscard]] bool names_files() const { return kind == path || kind == repeated_path; }
};

/// A group of related options. Each command accepts whole topics. So does each kind of problem, among the topics from
/// `grid` to `matrices`, and `commands`.
enum class Topic {
  problem,       ///< Which problem to solve, and its initial state.
  tables,        ///< Data tables. They are read first, since formulas call them.
  grid,          ///< The size of the apartment's built-in mesh.
  mesh,          ///< The user's mesh file.
  heat,          ///< The materials, boundary conditions and probes of a heat problem.
  matrices,      ///< The files and the inputs of a linear system.
  time,          ///< The time interval, the slices, the solvers and the tolerance.
  run,           ///< The schedule, the ranks, limits on the iteration, and perturbations.
  costs,         ///< Imposed costs of solves and of messages.
  checkpoints,   ///< Saving and resuming a real run, and when its ranks count as lost.
  results,       ///< Result files, and checks of the solution.
  numerics,      ///< Whether a simulation computes on modes or on all unknowns.
  program,       ///< A user's own MPI program, which brings its problem.
  restarts,      ///< How many losses a run may survive.
  restart_costs, ///< What saving and restarting cost in a simulation.
  levels,        ///< The settings of the multilevel schedule.
  commands,      ///< A user's programs as the fine and the coarse solver.
  replay,        ///< The record or the assessment that a simulation replays.
  assessment,    ///< The budget of an assessment.
  nodes          ///< How many simulated ranks share a node, and how they slow each other down.
};

/// Says which runs an option applies to. Every option reaches the real and simulated ranks of a built-in problem, and
/// some also reach a user's program under `simulate --program`.
enum class OptionScope {
  built_in, ///< The option is refused together with --program.
  program,  ///< The option also holds for a user's simulated program, and replaces that program's own value.
};

/// Connects an option to the fields of one Request that hold its value.
struct Binding {
  /// One field of the request that the option sets.
  struct Field {
    /// The field's address, by which `program_options` finds the library option that a flag sets. It may be null.
    const void* address;
    /// Reads or writes the field as a member of the given JSON object, such as a record's `options`.
    std::function<void(const JsonNode&)> describe;
  };
  std::vector<Field> fields;
  /// Converts the option's text and stores it in the fields. It is called for each use of the option.
  std::function<void(const Value&)> read;
};

/// All that is known about one option: how it is written, where it applies, and where its value goes.
struct OptionRow {
  Flag flag;
  Topic topic;
  OptionScope scope;
  Binding binding;
};

/// Returns a row for every option, bound to the fields of `request`, which must outlive the rows.
[[nodiscard]] std::vector<OptionRow> option_table(Request& request);
/// Returns the flags of the options for whose rows `wanted` is true, in the table's order.
[[nodiscard]] std::vector<Flag> flags_where(const std::function<bool(const OptionRow&)>& wanted);
/// Returns the flags of all options in these topics, in the table's order.
[[nodiscard]] std::vector<Flag> flags_of(const std::vector<Topic>& topics);

/// Lists the values that an option takes, for its help, and marks the first as the default.
[[nodiscard]] std::string choices_text(std::vector<std::string> names);

/// Rewords a message of the library for the command's user, with flags in place of the fields of Options. For example,
/// "Options::checkpoint.resume" becomes "--resume".
[[nodiscard]] std::string with_flag_names(std::string message);

} // namespace parareal
