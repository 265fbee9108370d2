// The request: what the user asked for, as typed values. Each option has its row in option_table.cpp.
#pragma once

#include "numerics/problems/heat_data.hpp"
#include "numerics/schemes/stepping.hpp"
#include "parareal/options.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace parareal {

/// The format of the files in which a user's programs get and give a state.
enum class StateFormat { text, npy };

/// The command lines of a user's programs that serve as the fine and the coarse solver, and how to call them.
struct SolverCommands {
  std::string fine{};
  std::string coarse{}; ///< It may be empty for sequential stepping.
  StateFormat format = StateFormat::text;
  double timeout = 0;      ///< The seconds after which a call is ended, or 0 for no limit.
  std::size_t retries = 0; ///< How often a call that fails is repeated.

  /// Whether a command line holds a placeholder such as {steps}. A shell's ${steps} does not count.
  [[nodiscard]] static bool holds(const std::string& command, const std::string& placeholder) {
    std::size_t at = command.find(placeholder);
    while (at != std::string::npos && is_shell_variable(command, at)) {
      at = command.find(placeholder, at + 1);
    }
    return at != std::string::npos;
  }
  /// Whether the brace at position `brace` of a command opens the name of a shell's variable, as in ${end}.
  [[nodiscard]] static bool is_shell_variable(const std::string& command, std::size_t brace) {
    return brace > 0 && command[brace - 1] == '$';
  }
  /// Whether the fine command takes its number of steps, so that it is a stepper.
  [[nodiscard]] bool take_steps() const { return holds(fine, "{steps}"); }
  /// Whether the fine command names a file for rows of output.
  [[nodiscard]] bool emit_rows() const { return holds(fine, "{emit}"); }
};

/// The options that describe a problem. Each kind of problem reads its own, and the others stay empty.
struct ProblemRequest {
  std::string name = "apartment";       ///< The name of a row of the problem table.
  std::size_t nodes = 0;                ///< The approximate number of vertices in the apartment's mesh.
  double min_cell = 0;                  ///< The apartment's smallest cell in metres, or 0 for an even mesh.
  std::string mesh{};                   ///< The path of a mesh file.
  HeatData heat{};                      ///< The coefficients and boundary conditions of a heat problem.
  std::string mass{};                   ///< The path of the matrix M in M u' = −K u + B v.
  std::string stiffness{};              ///< The path of the matrix K in M u' = −K u + B v.
  std::string system{};                 ///< The path of the matrix A = −K, for users who have that sign.
  std::string input{};                  ///< The path of the matrix B in M u' = −K u + B v.
  std::vector<Quantity> input_values{}; ///< The entries of v in M u' = −K u + B v.
  std::string output_matrix{};          ///< The path of the matrix C in the outputs y = C u.
  /// One number or formula that gives every unknown its initial value. If it is empty, the default applies.
  std::vector<Quantity> initial_values{};
  std::string initial_file{};      ///< The path of a file that holds the initial state.
  std::vector<TableSpec> tables{}; ///< The data tables that formulas may call.
  std::vector<ProbeSpec> probes{}; ///< The points whose values are recorded after every fine step.
  std::optional<double> scale{};   ///< A factor on the mesh's coordinates.
  SolverCommands commands{};
};

/// The file format for the solution on a mesh.
enum class OutputFormat { vtk, xdmf };

/// The part of a request that needs no decision. A plan takes it over as it is.
struct RunSettings {
  ProblemRequest problem{};
  int ranks = 1;       ///< The number of all ranks, in time and in space.
  int space_ranks = 1; ///< The number of ranks that share one state.
  std::size_t slices = 16;
  double t_start = 0;
  double t_end = 0;
  Stepping fine{Scheme::backward_euler, 100}; ///< The fine solver's scheme, and its steps in each slice.
  /// The options for the library. The schedule, the acceleration and the costs are decisions, so a request leaves them
  /// at their defaults here, and a plan fills them in.
  Options options{};
  bool verify = false;         ///< Whether to step sequentially too, and report the distance between the solutions.
  bool estimate_error = false; ///< Whether to solve again with half the fine step, to estimate that step's error.
  std::string output{};        ///< The directory for result files. If it is empty, none are written.
  OutputFormat output_format = OutputFormat::vtk;
  std::size_t output_every = 1;         ///< Only every nth slice end is written, and the last.
  bool overwrite = false;               ///< Whether earlier results and checkpoints may be replaced.
  std::optional<std::string> program{}; ///< The path of a user's own MPI program to simulate, which brings its problem.
  std::optional<std::vector<std::string>> arguments{}; ///< The command line of the simulated `program`.
  std::size_t restarts = 0;                            ///< How many losses of a rank or a node the run may survive.
  double lost_after = 10;                              ///< The seconds of silence after which a real rank is lost.
  double restart_cost = 1;                             ///< The simulated seconds from a loss until the run goes on.
  /// The simulated seconds to save one slice. If it is not given, it follows from the size of a state.
  std::optional<double> checkpoint_cost{};
  /// For a replay, the path of its record or assessment. It is an empty string if the iterations are given instead.
  std::optional<std::string> replay{};
  std::optional<std::size_t> given_iterations{}; ///< The iterations of a replay that has no record or assessment.
  std::optional<double> budget{};                ///< The most work of an assessment, counted in fine solves.
  /// For a number of busy cores of a node, the factor on the costs of the solvers. Unless it is listed, that of one
  /// is 1.
  std::map<int, double> contention{};
  std::optional<int> ranks_per_node{}; ///< The most simulated ranks on one host. Without it, each core may have one.

  /// The factor on the costs if this many cores of a node are busy. It is interpolated, and constant past the last.
  [[nodiscard]] double contention_of(int cores) const {
    std::pair<int, double> below{1, 1.0};
    for (const auto& [busy, factor] : contention) {
      if (busy > cores) {
        return std::lerp(below.second, factor, static_cast<double>(cores - below.first) / (busy - below.first));
      }
      below = {busy, factor};
    }
    return below.second;
  }
  /// Multiplies all factors of the contention, for costs that were not timed with one core alone.
  void scale_contention(double factor) {
    if (factor != 1) {
      contention.try_emplace(1, 1);
      std::ranges::for_each(contention, [&](auto& each) { each.second *= factor; });
    }
  }
  /// Whether the command knows nothing of the solvers, because they are in a user's program or are only replayed.
  [[nodiscard]] bool hides_solvers() const { return program || replay; }
  [[nodiscard]] double slice_length() const { return (t_end - t_start) / static_cast<double>(slices); }
  /// The times at which the slices begin, followed by the end time.
  [[nodiscard]] Vector slice_times() const { return uniform_times(t_start, t_end, slices); }
  /// The number of ranks, or of groups of space ranks, among which the slices are divided.
  [[nodiscard]] int time_ranks() const { return ranks / space_ranks; }
  /// The bytes that one space rank sends of a state of this many bytes.
  [[nodiscard]] std::size_t part_of(std::size_t bytes) const {
    return (bytes + static_cast<std::size_t>(space_ranks) - 1) / static_cast<std::size_t>(space_ranks);
  }
  /// Whether anything needs the states at the slice ends, beside the last one.
  [[nodiscard]] bool observes_slice_ends() const { return verify || !output.empty() || !problem.probes.empty(); }
};

/// Returns the request or the plan for the same run on fewer ranks, as after the loss of a node.
template <std::derived_from<RunSettings> Run> [[nodiscard]] Run shrunk(Run run, int ranks) {
  run.ranks = ranks;
  run.space_ranks = std::min(run.space_ranks, ranks);
  std::erase_if(run.options.perturbation.slow_ranks, [&](const auto& slow) { return slow.first >= run.time_ranks(); });
  return run;
}

/// A value of --coarse, which names a time-stepping scheme or another kind of coarse solver.
struct CoarseType {
  CoarseKind kind = CoarseKind::stepped;
  Scheme scheme = Scheme::backward_euler; ///< It matters only if the kind is `stepped`.

  /// The word that --coarse takes for this type.
  [[nodiscard]] std::string name() const;
};

/// How sparse linear systems are solved. `automatic` leaves the choice to the plan.
enum class Solver { automatic, direct, iterative };

/// Whether a simulation computes on a few modes of the problem, or on all of its unknowns.
enum class Numerics { reduced, full };

/// What the user said about the method. An empty field was not given, so a default or --auto decides it.
struct MethodRequest {
  std::optional<CoarseType> coarse{};
  std::optional<std::size_t> coarse_steps{}; ///< The coarse solver's steps in each slice, or a fitted one's solves.
  std::optional<Schedule> schedule{};
  bool accelerate = false; ///< Whether secant acceleration must be used. If it is false, --auto may still choose it.
  Solver solver = Solver::automatic;
  std::optional<Numerics> numerics{};
  bool automatic = false; ///< Whether --auto was given.
};

/// The costs that the user imposes, in seconds. There are three ways to give them, and a zero or empty one is not used.
struct CostRequest {
  Costs per_slice{};    ///< What the fine and the coarse solver take on one slice.
  double per_solve = 0; ///< What one sparse solve takes, from which the other costs are counted.
  /// What the fine and the coarse solver take on one slice, for each number of space ranks.
  std::map<int, std::pair<double, double>> by_space_ranks{};

  /// Whether costs were given in any of the three ways.
  [[nodiscard]] bool given() const { return per_slice.fine > 0 || per_solve > 0 || !by_space_ranks.empty(); }
};

/// Everything that the user asked for in one run. It is the first of the five values in docs/architecture.md.
struct Request : RunSettings {
  MethodRequest method{};
  CostRequest costs{};
};

class JsonNode;
/// Reads or writes a request as JSON, with a field for each option. This is how it reaches other processes.
void describe(const JsonNode& json, Request& request);
void describe(const JsonNode& json, Numerics& numerics);
void describe(const JsonNode& json, Relaxation& relaxation);
void describe(const JsonNode& json, Solver& solver);

} // namespace parareal
