// The run record. docs/files.md lists its fields.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"
#include "jobs/results/loss.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "parareal/report.hpp"
#include "system/machine.hpp"

namespace parareal {

inline constexpr int record_format = 1;

/// A cross-section of the end state, as in CrossSection.
struct Picture {
  std::string plane;
  std::size_t columns = 0;
  std::optional<double> low; ///< none if the plane misses the mesh
  std::optional<double> high;
  std::vector<int> levels;
};

/// A probe's values over the run, thinned out.
struct ProbeCurve {
  std::string name;
  Vector times;
  Vector values;
};

/// What a simulation adds to a record.
struct SimulationDetails {
  std::optional<std::size_t> modes; ///< of reduced numerics
  std::string platform;
  bool spread = false;
  std::string hostfile;
  bool neutral_network = true;
  std::map<std::string, std::string> config;
  std::vector<std::string> hosts; ///< by timeline
  std::size_t hosts_used = 0;
};

struct Record : Report {
  Plan plan; ///< The options that were in effect, with every decision.
  double setup_seconds = 0;
  struct {
    double fine = 0;
    double coarse = 0;
    bool imposed = false;
  } cost;
  struct {
    double seconds = 0;
    bool measured = false; ///< otherwise estimated from one slice's cost

    [[nodiscard]] const char* basis() const { return measured ? "measured" : "estimated"; }
  } sequential;

  struct Statistics {
    double min = 0;
    double max = 0;
    double mean = 0;
  };
  std::optional<Statistics> final; ///< unless the run was stopped
  std::optional<Picture> picture;
  std::optional<double> error_vs_sequential;
  std::optional<std::vector<std::string>> results; ///< the files of --output

  std::vector<std::pair<std::string, std::string>> versions;
  Machine host;
  std::optional<SimulationDetails> simulated;
  bool batched = false; ///< these two for a real run
  double peak_bytes_per_rank = 0;
  std::optional<std::string> command;
  std::vector<Loss> losses; ///< if any, the ranks, iterations and timelines are those since the last restart
  std::vector<std::pair<std::string, double>> probes; ///< at the end time
  std::vector<ProbeCurve> probe_curves;
  std::optional<double> time_step_error;
  std::vector<std::string> notes;          ///< advice, where nothing is wrong
  std::optional<std::size_t> coarse_modes; ///< of a reduced G
  std::optional<double> basis_seconds;     ///< the part of `seconds` before the first sweep
  int space_ranks = 1;                     ///< `ranks` counts them all; each group has the timeline of its first

  /// "real", "real with imposed costs" or "simulated".
  [[nodiscard]] std::string basis() const {
    return simulated ? "simulated" : cost.imposed ? "real with imposed costs" : "real";
  }
  [[nodiscard]] double speedup() const { return sequential.seconds / seconds; }
  /// Those before the restarts too.
  [[nodiscard]] std::size_t all_iterations() const;
  /// The longest that one rank spent in F and G. No run with the same work can be shorter.
  [[nodiscard]] double busy_seconds() const;
};

/// `end_state` is not used if the run was stopped.
[[nodiscard]] Record make_record(const Plan& plan, const Equations& equations, Report report, const Vector& end_state,
                                 double setup_seconds);

/// Puts these seconds before all that the record tells of.
void delay(Record& record, double seconds);
/// Adds the basis of a reduced coarse solver, and the `seconds` that went into it or into one that was given up.
void add_basis(Record& record, double seconds);
/// Adds the result of `hint_at_auto` to the notes of a run that has converged.
void add_hint(Record& record, const std::optional<std::string>& hint);

void describe(const JsonNode& json, Record& record);
void describe(const JsonNode& json, Picture& picture);
void describe(const JsonNode& json, ProbeCurve& curve);
void describe(const JsonNode& json, Activity& activity);

/// Its activity, with the level if it has one.
[[nodiscard]] std::string name_of(const Event& event);

/// The ranks' timelines in the Trace Event format, which Perfetto opens.
[[nodiscard]] std::string trace_of(const Report& report);

} // namespace parareal
