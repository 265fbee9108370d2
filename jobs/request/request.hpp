// One run of a built-in problem or a user's files, as typed values.
#pragma once

#include "numerics/problems/heat_data.hpp"
#include "numerics/schemes/stepping.hpp"
#include "parareal/options.hpp"

#include <optional>

namespace parareal {

enum class StateFormat { text, npy };

/// A user's programs as F and G.
struct Commands {
  std::string fine{};
  std::string coarse{};
  StateFormat format = StateFormat::text;
  double timeout = 0; ///< 0: none
  std::size_t retries = 0;

  [[nodiscard]] bool given() const { return !fine.empty(); }
};

struct ProblemSpec {
  std::string name = "apartment"; ///< of a row of the problem table
  std::size_t nodes = 0;          ///< of the apartment
  double min_cell = 0;
  std::string mesh{};
  HeatData heat{};
  std::string mass{};
  std::string stiffness{};
  std::string system{};
  std::string input{};
  std::vector<Quantity> input_values{};
  std::string output_matrix{};
  std::vector<Quantity> initial_values{}; ///< one for all unknowns; none: the problem's default
  std::string initial_file{};
  std::vector<TableSpec> tables{};
  std::vector<ProbeSpec> probes{};
  std::optional<double> scale{}; ///< of the mesh's coordinates
  Commands commands{};
};

enum class Numerics { reduced, full };
enum class OutputFormat { vtk, xdmf };
enum class Solver { automatic, direct, iterative };

/// What --auto may do, and what it did.
struct Automatic {
  bool on = false;
  std::vector<std::string> kept{}; ///< the flags that were given, of those that it would choose
  std::string reason{};
  double trial_solves = 0;                 ///< spent on a basis that it gave up
  std::optional<std::size_t> most_modes{}; ///< that a basis on trial may have

  [[nodiscard]] bool keeps(const char* flag) const { return std::ranges::count(kept, flag) > 0; }
};

/// Seconds that price whichever G a job ends up with. Zero is unknown.
struct CoarsePrices {
  double solve = 0;
  double reduced = 0; ///< these two were measured on a reduced G: one slice, and building its basis
  double basis = 0;
};

/// Each option has its row in option_table.cpp.
struct JobSpec {
  ProblemSpec problem{};
  int ranks = 1;
  std::size_t slices = 16;
  double t_start = 0;
  double t_end = 0;
  Stepping fine{Scheme::backward_euler, 100};
  Stepping coarse{};
  Options options{};
  bool verify = false;
  std::string output{};
  bool overwrite = false;
  std::optional<Numerics> numerics{};   ///< of a simulation; reduced where that applies, if none is given
  std::optional<std::string> program{}; ///< a user's own, to simulate
  std::optional<std::vector<std::string>> arguments{};
  std::size_t restarts = 0;
  double lost_after = 10;                  ///< seconds of silence from a real rank
  double restart_cost = 1;                 ///< these two in a simulation
  std::optional<double> checkpoint_cost{}; ///< for one slice; none: by its size
  bool estimate_error = false;
  OutputFormat output_format = OutputFormat::vtk;
  std::size_t output_every = 1;
  CoarseKind coarse_kind = CoarseKind::stepped;
  Automatic automatic{};
  double cost_step = 0;
  double cost_basis = 0; ///< imposed or charged, for what comes before the first sweep
  CoarsePrices prices{};
  Solver solver = Solver::automatic;                      ///< of sparse systems. It is chosen once the problem is known
  int space_ranks = 1;                                    ///< that share each state; `ranks` counts them all
  std::map<int, std::pair<double, double>> space_costs{}; ///< those of F and G, by space ranks

  [[nodiscard]] Discretisation discretisation() const {
    return {fine, coarse, (t_end - t_start) / static_cast<double>(slices), coarse_kind};
  }
  [[nodiscard]] bool parallel() const { return rules_of(options.schedule).parallel(); }
  [[nodiscard]] bool iterative() const { return solver == Solver::iterative || space_ranks > 1; }
  [[nodiscard]] int time_ranks() const { return ranks / space_ranks; }
  /// What one rank sends of a state of this size.
  [[nodiscard]] std::size_t part_of(std::size_t bytes) const {
    return (bytes + static_cast<std::size_t>(space_ranks) - 1) / static_cast<std::size_t>(space_ranks);
  }
  [[nodiscard]] bool builds_basis() const { return parallel() && coarse_kind == CoarseKind::reduced; }
  /// As --coarse names it.
  [[nodiscard]] std::string coarse_name() const;
  /// The flags that choose G and the acceleration, where they differ from the defaults.
  [[nodiscard]] std::string method_flags() const;
  [[nodiscard]] std::size_t slices_at_once() const {
    return options.window == 0 ? slices : std::min(slices, options.window);
  }
  /// The most slices that one rank holds at a time.
  [[nodiscard]] std::size_t slices_per_rank() const {
    return (slices_at_once() + static_cast<std::size_t>(time_ranks()) - 1) / static_cast<std::size_t>(time_ranks());
  }
};

class JsonNode;
/// As the `options` of a run record. The same fields carry a job to other processes.
void describe(const JsonNode& json, JobSpec& job);
void describe(const JsonNode& json, Numerics& numerics);
void describe(const JsonNode& json, Relaxation& relaxation);
void describe(const JsonNode& json, Solver& solver);

} // namespace parareal
