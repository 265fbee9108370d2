// The record: all that is known about a finished run, real or simulated. docs/reference/records.md lists its fields in
// JSON.
#pragma once

#include "jobs/equations/equations.hpp"
#include "jobs/planning/plan.hpp"
#include "jobs/results/loss.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "parareal/report.hpp"
#include "system/machine.hpp"

namespace parareal {

/// The version of the record's JSON format. A stored record with a higher number is refused.
inline constexpr int record_format = 1;

/// A small image of the end state on a plane through the mesh, for reports. It is the stored form of a CrossSection.
struct Picture {
  std::string plane;          ///< The plane's equation, such as "z = 1.25".
  std::size_t columns = 0;    ///< The number of pixels in each row.
  std::optional<double> low;  ///< The smallest value at any pixel. It is empty if the plane misses the mesh.
  std::optional<double> high; ///< The largest value at any pixel. It is empty if the plane misses the mesh.
  /// The pixels row by row, scaled from 0 for `low` to 255 for `high`. A pixel outside the mesh is −1.
  std::vector<int> levels;
  /// The coordinates of the lower left corner, along the two axes that lie in the plane. It is empty in old records.
  std::vector<double> corner;
  std::optional<double>
      pixel_size; ///< The side of one pixel, in the mesh's unit of length. It is empty in old records.
};

/// The values at one probe over the run, thinned out to a few hundred that keep the extremes.
struct ProbeCurve {
  std::string name;
  Vector times;
  Vector values; ///< The probe's value at each of the `times`.
};

/// What a record says only about a simulated run: the platform, and where on it the ranks were.
struct SimulationDetails {
  /// The number of modes that stood in for the unknowns. It is empty under full numerics.
  std::optional<std::size_t> modes;
  std::string platform; ///< The platform's file, or the name of a shipped one.
  /// Whether the ranks were dealt to the hosts in turn, instead of filling each host first.
  bool spread = false;
  std::string hostfile; ///< The path of the --hostfile, or empty.
  /// Whether the network model was the neutral one, in which a message takes only its latency and its size over the
  /// bandwidth. It is false if the platform names a model or correction factors of its own.
  bool neutral_network = true;
  /// The SimGrid options that came with the platform, and its network model.
  std::map<std::string, std::string> config;
  std::vector<std::string> hosts; ///< The host of each of the record's timelines.
  std::size_t hosts_used = 0;     ///< The number of different hosts that had a rank, in time or in space.
};

/// What a record says only about a replay, which is a simulation that never calls the solvers.
struct ReplayDetails {
  /// What a replay takes its costs and its convergence from.
  enum class From { record, assessment, iterations };
  std::string source; ///< The path of the record or the assessment. It is empty if the iterations were given.
  From from = From::record;
  bool extrapolated = false; ///< Whether the replay has other slices or other windows than its source.
};

/// The library's report of a run, and all that the command adds to it. Summaries, reports and --json are made from it.
/// It is the last of the five values in docs/architecture.md.
struct Record : Report {
  Plan plan; ///< The options that were in effect, with every decision.
  /// The real time for loading, planning and making the solvers. `seconds` leaves it out.
  double setup_seconds = 0;
  /// The seconds that each solver took on one slice.
  struct {
    double fine = 0;
    double coarse = 0;
    bool imposed = false; ///< Whether the costs were given, and not measured.
  } cost;
  /// The time that sequential stepping takes for the whole run, which the speedup is measured against.
  struct {
    double seconds = 0;
    bool measured = false; ///< Whether --verify timed it. Otherwise it is estimated from one slice's cost.

    /// The word that tells the user how the time was found.
    [[nodiscard]] const char* basis() const { return measured ? "measured" : "estimated"; }
  } sequential;

  /// Summarises the values of a solution, over all vertices of a mesh or else over all unknowns.
  struct Statistics {
    double min = 0;
    double max = 0;
    double mean = 0;
  };
  /// The range and the mean of the solution at the end time. It is empty if the run was stopped.
  std::optional<Statistics> final;
  /// An image of the end state. It is empty without a mesh, or if the run was stopped.
  std::optional<Picture> picture;
  /// With --verify, the largest distance of any slice's end state from that of sequential stepping.
  std::optional<double> error_vs_sequential;
  /// With --output, the paths of the result files to show to the user.
  std::optional<std::vector<std::string>> results;

  /// The name and the version of parareal, and of each library that ran it.
  std::vector<std::pair<std::string, std::string>> versions;
  Machine host; ///< The real machine on which the record was made.
  /// The platform and the hosts of a simulation. It is empty for a real run.
  std::optional<SimulationDetails> simulated;
  bool batched = false;               ///< Whether the ranks of a real run solved several slices at once, as a batch.
  double peak_bytes_per_rank = 0;     ///< The most physical memory that any rank of a real run held.
  std::optional<std::string> command; ///< The command line that started the run.
  /// The losses of ranks or nodes that the run survived. If there are any, `ranks`, `iterations` and `timelines` cover
  /// only the time since the last restart.
  std::vector<Loss> losses;
  std::vector<std::pair<std::string, double>> probes; ///< Each probe's name, and its value at the end time.
  std::vector<ProbeCurve> probe_curves;
  /// With --estimate-error, the estimated error that the fine solver's time step causes in the end state, in the
  /// maximum norm.
  std::optional<double> time_step_error;
  /// Advice for the user. Unlike a warning, a note does not mean that something is wrong.
  std::vector<std::string> notes;
  /// The number of modes in the basis, if the coarse solver is a reduced one.
  std::optional<std::size_t> coarse_modes;
  /// The part of `seconds` before the first sweep, which went into building or trying a basis for a reduced coarse
  /// solver.
  std::optional<double> basis_seconds;
  /// The number of ranks that shared each state. `ranks` counts all ranks, but each group of space ranks has only one
  /// timeline, which is its first rank's.
  int space_ranks = 1;
  std::optional<ReplayDetails> replay; ///< It is empty unless the run was a replay.
  /// The lowest and the highest time to expect, if `seconds` rests on estimates.
  std::optional<std::pair<double, double>> seconds_range;

  /// Tells the user what kind of time `seconds` is: "real", "real with imposed costs" or "simulated".
  [[nodiscard]] std::string basis() const {
    return simulated ? "simulated" : cost.imposed ? "real with imposed costs" : "real";
  }
  /// How many times faster the run was than sequential stepping.
  [[nodiscard]] double speedup() const { return sequential.seconds / seconds; }
  /// The lowest and the highest speedup that go with `seconds_range`.
  [[nodiscard]] std::pair<double, double> speedup_range() const {
    const auto [least, most] = seconds_range.value_or(std::pair(seconds, seconds));
    return {sequential.seconds / most, sequential.seconds / least};
  }
  /// Whether `speedup` means anything. It does not for a run that is unfinished, or that may have taken over the work
  /// of an earlier one.
  [[nodiscard]] bool has_speedup() const { return converged && !plan.options.checkpoint.resume; }
  /// The iterations of the whole run, including those before each restart.
  [[nodiscard]] std::size_t all_iterations() const;
  /// The most seconds that one rank spent in the fine and the coarse solver. No run with the same work can be shorter.
  [[nodiscard]] double busy_seconds() const;
};

/// Makes the record of a run from the library's report, with what real and simulated runs have in common: costs, facts
/// about the solution, and warnings. `end_state` is not used if the run was stopped.
[[nodiscard]] Record make_record(const Plan& plan, const Equations& equations, Report report, const Vector& end_state,
                                 double setup_seconds);

/// Makes the run longer by this many seconds at its start, and shifts all events of its timelines to match.
void delay(Record& record, double seconds);
/// Adds to the record the size of a reduced coarse solver's basis, and a note on it. It also delays the run by the
/// `seconds` that went into that basis, or into one that was given up.
void add_basis(Record& record, double seconds);
/// Gives a prediction from a calibration the range that holds nine real runs in ten. It widens any range that it has.
void add_range(Record& record);
/// Adds a hint from `hint_at_auto`, if there is one, to the notes of a run that has converged.
void add_hint(Record& record, const std::optional<std::string>& hint);

void describe(const JsonNode& json, Record& record);
void describe(const JsonNode& json, Picture& picture);
void describe(const JsonNode& json, ProbeCurve& curve);
void describe(const JsonNode& json, Activity& activity);

/// The label of an event in a chart or a trace: its activity, and its level if it has one, as in "coarse, level 2".
[[nodiscard]] std::string name_of(const Event& event);

/// Returns the ranks' timelines as JSON in the Trace Event format, which Perfetto opens.
[[nodiscard]] std::string trace_of(const Report& report);

} // namespace parareal
