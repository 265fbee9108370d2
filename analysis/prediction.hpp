// Predicts run times with the cost model, for `parareal predict` and for comparison with simulated and real runs.
#pragma once

#include "analysis/sweep_result.hpp"
#include "model/chain.hpp"
#include "simulator/placement.hpp"

namespace parareal {

/// Builds the cost model's input for the plan's ranks as they are placed on the platform: each rank's speed, and the
/// time of its messages for states of `bytes` bytes. The solvers' costs and the slow ranks come from the plan.
[[nodiscard]] model::Chain chain_on(const Platform& platform, const Placement& placement, const Plan& plan,
                                    std::size_t bytes);

/// Returns the time that the cost model gives for a recorded run on this platform. It takes the costs, the message size
/// and the number of iterations from the record.
[[nodiscard]] double model_seconds(const Record& record, const Platform& platform, const Placement& placement);

/// What `predict` needs to know about a run.
struct PredictionInput {
  model::Chain chain;         ///< The slices, the solvers' costs, and the ranks with their speeds and message times.
  bool knows_network = false; ///< Whether the message times in `chain` come from a platform. Otherwise they are 0.
  std::size_t iterations = 1; ///< The number of iterations of every schedule but `async`.
  /// The number of iterations of `async`. If it is empty, `iterations` is used, which gives a lower bound on the time.
  std::optional<std::size_t> async_iterations{};
  /// The seconds that communication adds per rank and synchronous iteration, if the user gives them.
  std::optional<double> overhead{};
  /// The measured time of a `sync` run, if the user wants to know the overhead that it implies.
  std::optional<double> measured_seconds{};
  double basis_seconds = 0; ///< The time to build the basis of a reduced coarse solver, or 0.
};

/// The result of `parareal predict`: the modelled run time of each schedule, and the limits on the speedups from
/// Magoulès and Gbikpi-Benissan's paper. docs/model.md gives the formulas.
struct Prediction {
  double sequential = 0; ///< The seconds that the fine solver alone takes for all slices.
  double ideal = 0;      ///< The seconds that Parareal would take if communication were free.
  double sync = 0;       ///< The seconds that the `sync` schedule takes.
  double pipelined = 0;  ///< The seconds that the `pipelined` schedule takes. The model gives `eager` the same time.
  double async = 0;      ///< The seconds that the `async` schedule takes for `async_iterations` iterations.
  std::size_t async_iterations = 0; ///< The number of iterations that was assumed for `async`.
  /// The seconds that communication adds per rank and synchronous iteration. Unless the user gave them, they are those
  /// of one coarse solve and one message on a platform, and 0 without a platform.
  double overhead = 0;
  double message_seconds = 0;  ///< The mean time that a state takes from one rank to the next.
  double async_gain_bound = 0; ///< An upper bound on how many times faster `async` is than `sync`.
  /// The limit, as the number of ranks grows, of the speedup of `sync` over sequential stepping.
  double sync_speedup_limit = 0;
  /// The limit, as the number of ranks grows, of the speedup of `async` over sequential stepping.
  double async_speedup_limit = 0;
  /// The limit, as the number of ranks grows, of how many times faster `async` is than `sync`.
  double async_gain_limit = 0;
  /// The overhead, in seconds per rank and iteration, that would explain the measured time of `sync`, if one was given.
  std::optional<double> implied_overhead{};
  std::optional<std::string> command{}; ///< The command line that asked for this result.
  std::vector<std::string> warnings{};  ///< What is doubtful about the platform or the given figures.
  /// The time to build the basis of a reduced coarse solver, if any. All run times but `sequential` include it.
  std::optional<double> basis_seconds{};
  /// The number of iterations that the convergence theory predicted. It is empty if the user gave the number.
  std::optional<std::size_t> iterations{};
  std::optional<std::string> auto_reason{}; ///< What --auto chose and why, if it was given.
  double multilevel = 0;                    ///< The seconds that the `multilevel` schedule takes.
  /// The rounds of the middle rung, if the run has a ladder. The paper's overhead and limits then do not apply.
  std::optional<std::size_t> middle_rounds{};
  /// For a list of ranks or a range of iterations: the advice. The other fields are then those of the recommended
  /// ranks, and of the middle of the iterations.
  std::optional<Recommendation> recommendation{};
};
/// Writes a prediction as the JSON of `parareal predict`.
void describe(const JsonNode& json, Prediction& prediction);

/// Returns the modelled run time of each schedule. It uses the paper's closed formulas where they apply, which needs
/// one slice on each rank, and otherwise works out which rank waits for which.
[[nodiscard]] Prediction predict(const PredictionInput& input);

} // namespace parareal
