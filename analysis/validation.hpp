// Compares the cost model and the simulation with real runs, for `parareal validate`. No prediction uses anything that
// was measured in the run that it predicts.
#pragma once

#include "analysis/calibration.hpp"
#include "analysis/paper.hpp"
#include "analysis/table.hpp"
#include "jobs/results/record.hpp"

#include <optional>

namespace parareal {

/// What `validate` should compare with its predictions: runs to make on this machine, or records of earlier runs.
struct ValidationRequest {
  /// The runs to make on this machine. Those with the same ranks and space ranks must be next to each other.
  std::vector<Request> requests{};
  std::size_t repeats = 3; ///< How many rounds of real runs are made.
  /// In each round, a short run is repeated a few times until it has taken this long. With 0, it is made once.
  double seconds_per_round = 2;
  /// The command that starts the ranks, up to its `-n`. If it is empty, the MPI library's own is used.
  std::vector<std::string> mpiexec{};
  /// The records of real runs that were made elsewhere. If there are any, `requests` is not used.
  std::vector<Record> records{};
  /// The calibrations to predict from, of which each case takes the closest. Records need at least one. If there are
  /// none, this machine is calibrated before each round of real runs, and the predictions use the medians.
  std::vector<Calibration> calibrations{};
  /// The largest relative error of a simulated time that passes, such as 0.1. `async` is allowed twice as much.
  std::optional<double> error_limit{};
  /// It must be set, and gets a few words before each calibration, real run and simulation.
  std::function<void(const std::string&)> progress{};
};

/// The version of the JSON of `parareal validate` that this release writes.
inline constexpr int validation_format = 1;

/// The modelled, simulated and real times of one request. Its typical run is the real run with the median time, or the
/// faster of the middle two.
struct ValidationCase {
  Schedule schedule = Schedule::sequential;
  int ranks = 1;                        ///< The number of all ranks, in time and in space.
  std::size_t slices = 0;               ///< The number of time slices.
  std::string basis;                    ///< What kind the real runs were: "real" or "real with imposed costs".
  bool converged = false;               ///< Whether the typical real run converged.
  std::size_t simulated_iterations = 0; ///< The number of Parareal iterations in the simulation.
  std::size_t real_iterations = 0;      ///< The number of Parareal iterations in the typical real run.
  double model_seconds = 0;             ///< The cost model's run time, given the simulated number of iterations.
  double simulated_seconds = 0;         ///< The run time in the simulation.
  double real_seconds = 0;              ///< The median time of the real runs.
  double real_min = 0;                  ///< The seconds that the fastest real run took.
  double real_max = 0;                  ///< The seconds that the slowest real run took.
  std::size_t real_runs = 0;            ///< The number of real runs.
  /// The median time of sequential stepping on the same space ranks, divided by `real_seconds`. It is empty unless the
  /// typical real run converged.
  std::optional<double> real_speedup;
  int space_ranks = 1; ///< The number of ranks that share one state.
  /// The lowest and the highest time that the simulation expects, for nine runs in ten.
  std::optional<std::pair<double, double>> seconds_range{};
  /// The time of a replay of the typical real run, with that run's own costs and iterations. It is scaled to the median
  /// time, and is empty if the run cannot be replayed.
  std::optional<double> replayed_seconds{};
  std::optional<std::string> machine{}; ///< For a published run, the cluster on which it was made.

  /// Whether the real time lies in the range, if there is one.
  [[nodiscard]] std::optional<bool> in_range() const {
    return seconds_range ? std::optional(seconds_range->first <= real_seconds && real_seconds <= seconds_range->second)
                         : std::nullopt;
  }
  /// Whether the real runs were so short that the machine's noise decides their time.
  [[nodiscard]] bool too_short() const { return real_seconds < (basis == "real" ? 0.5 : 0.05); }
  /// The part of `simulated_error` that remains with the run's own costs, and so is the simulator's.
  [[nodiscard]] std::optional<double> simulator_error() const {
    return replayed_seconds ? std::optional(*replayed_seconds / real_seconds - 1) : std::nullopt;
  }
  /// The rest of `simulated_error`, which comes from the costs, and from any difference in the iterations.
  [[nodiscard]] std::optional<double> cost_error() const {
    return replayed_seconds ? std::optional((simulated_seconds - *replayed_seconds) / real_seconds) : std::nullopt;
  }
  /// Returns the relative error of the cost model's time. It is 0.1 if the model is 10% above the real time.
  [[nodiscard]] double model_error() const { return model_seconds / real_seconds - 1; }
  /// Returns the relative error of the simulated time. It is 0.1 if the simulation is 10% above the real time.
  [[nodiscard]] double simulated_error() const { return simulated_seconds / real_seconds - 1; }
};

/// The time of a message on a real cluster, beside what its platform gives. All times are seconds one way.
struct MessageCase {
  std::size_t bytes = 0;
  double real_seconds = 0;
  double simulated_seconds = 0;
  double line_seconds = 0; ///< The time that latency + size / bandwidth would give.

  [[nodiscard]] double simulated_error() const { return simulated_seconds / real_seconds - 1; }
  [[nodiscard]] double line_error() const { return line_seconds / real_seconds - 1; }
};

/// What `validate --published` shows beside its cases.
struct PublishedExtras {
  std::vector<MessageCase> messages{};
  std::vector<std::string> assumptions{}; ///< Sentences on where the figures come from, and what had to be assumed.
  PaperResult paper{};
};

/// The result of `parareal validate`.
struct ValidationResult {
  std::string verdict;                   ///< Sentences that say how close the simulation came, and which run was best.
  std::vector<ValidationCase> cases;     ///< One comparison for each request that was run or recorded.
  std::vector<std::string> warnings;     ///< What was doubtful about the calibrations and the real runs.
  std::vector<Calibration> calibrations; ///< The calibrations that were used, each once.
  /// Two records for each case, in the order of `cases`: its typical real run, and then its simulation.
  std::vector<Record> records;
  double largest_error = 0; ///< The largest absolute value of any case's `simulated_error()`.
  bool passed = true;       ///< Whether all simulated times are within the error limit, or no limit was given.
  bool converged = true;    ///< Whether the typical real run of every case converged.
  std::optional<std::string> command; ///< The command line that asked for this result.
  double largest_model_error = 0;     ///< The largest absolute value of any case's `model_error()`.
  bool model_passed = true;           ///< Whether all modelled times are within the error limit, or no limit was given.
  std::optional<PublishedExtras> published{}; ///< It is empty unless the cases are published runs.
};
/// Reads or writes one size of message of `validate --published` as JSON.
void describe(const JsonNode& json, MessageCase& message);
/// Reads or writes one case of a validation as JSON.
void describe(const JsonNode& json, ValidationCase& each);
/// Reads or writes the JSON of `parareal validate`.
void describe(const JsonNode& json, ValidationResult& result);

/// Makes the real runs unless their records are given, predicts each by simulation and by the cost model, and compares
/// the times. Throws InputError if a record or a calibration is unsuitable.
[[nodiscard]] ValidationResult validate(const ValidationRequest& validation);

} // namespace parareal
