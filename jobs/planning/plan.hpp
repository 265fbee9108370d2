// The plan: every decision about a run. `make_plan` makes it, and nothing changes it afterwards.
#pragma once

#include "jobs/request/request.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "runtime/support/option_values.hpp"

namespace parareal {

/// A request's settings, and all that was decided for them. The schedule, the acceleration and the costs are in
/// `options`. It is the third of the five values in docs/architecture.md.
struct Plan : RunSettings {
  CoarseKind coarse_kind = CoarseKind::stepped;
  Stepping coarse{}; ///< The coarse solver's scheme and its steps in each slice, or the solves of a fitted one.
  Solver solver = Solver::automatic;  ///< It stays `automatic` only in a draft, or if there are no sparse systems.
  std::optional<Numerics> numerics{}; ///< What a simulation computes on. A real run has none.
  BasisFacts basis{};                 ///< How the basis came out, if the coarse solver is a reduced one.

  bool automatic = false;                 ///< Whether --auto made the choices.
  std::vector<std::string> given_flags{}; ///< Those of "coarse", "coarse-steps" and "schedule" that the user gave, and
                                          ///< that --auto must keep.
  std::string reason{};                   ///< What --auto chose and why, in a clause for the summary.
  std::vector<std::string> warnings{};    ///< What is doubtful about these decisions.

  /// The seconds that are charged before the first sweep for building a basis, if the run has costs.
  double basis_cost = 0;
  double cost_per_solve = 0; ///< The value of --cost-step, or 0.
  /// The value of --cost-space, which is kept for the record.
  std::map<int, std::pair<double, double>> costs_by_space_ranks{};
  /// For a prediction from a calibration: how far the real time may be from it, as the σ of a log-normal factor.
  std::optional<double> uncertainty{};

  [[nodiscard]] Discretisation discretisation() const { return {fine, coarse, slice_length(), coarse_kind}; }
  /// Whether the schedule is one of Parareal's, and not sequential stepping.
  [[nodiscard]] bool parallel() const { return rules_of(options.schedule).parallel(); }
  /// Whether sparse systems are solved by iteration, and not by factorization.
  [[nodiscard]] bool iterative() const { return solver == Solver::iterative || space_ranks > 1; }
  /// Whether the run must build the basis of a reduced coarse solver.
  [[nodiscard]] bool builds_basis() const { return parallel() && coarse_kind == CoarseKind::reduced; }
  /// Whether the run is to use a ladder, whose rungs all come from the fine solver.
  [[nodiscard]] bool has_ladder() const { return parallel() && coarse_kind == CoarseKind::ladder; }
  /// The number of slices in one window, which are iterated together. A ladder gives each rank one, unless the user has
  /// chosen a window.
  [[nodiscard]] std::size_t slices_at_once() const {
    const std::size_t usual = has_ladder() ? static_cast<std::size_t>(time_ranks()) : slices;
    return std::min(slices, options.window > 0 ? options.window : usual);
  }
  /// The most slices that one rank holds at a time.
  [[nodiscard]] std::size_t slices_per_rank() const {
    return (slices_at_once() + static_cast<std::size_t>(time_ranks()) - 1) / static_cast<std::size_t>(time_ranks());
  }
  /// Estimates how many states the iteration keeps in memory, for this many slices on this many ranks.
  [[nodiscard]] std::size_t states_for(std::size_t slice_count, std::size_t rank_count) const;
  /// Whether the user gave this flag, so that --auto must keep its value.
  [[nodiscard]] bool keeps(const char* flag) const { return std::ranges::count(given_flags, flag) > 0; }
  /// The word that --coarse takes for this plan's coarse solver.
  [[nodiscard]] std::string coarse_name() const { return CoarseType{coarse_kind, coarse.scheme}.name(); }
  /// The flags that would choose this coarse solver and acceleration. It is empty if both are the defaults.
  [[nodiscard]] std::string method_flags() const;
};

/// Returns a plan with the method and the costs as the request gives them, and with defaults for the rest. It needs no
/// equations, and is the first step of `make_plan`.
[[nodiscard]] Plan draft_plan(const Request& request);
/// The steps of a ladder's lowest rung, unless the user gives them. A scheme that does not damp stiff modes flips their
/// sign in each step, so it takes an even number.
[[nodiscard]] std::size_t fewest_ladder_steps(const Stepping& fine);
/// Returns a request that gives all of this plan's decisions as options, so that nothing is left for --auto to choose.
[[nodiscard]] Request request_to_repeat(const Plan& plan);

/// Reads or writes a plan as the `options` of a run record. This is also how it reaches simulated ranks.
void describe(const JsonNode& json, Plan& plan);

/// The library's options that a plan sets for a user's program: the schedule and the tolerance if they were given, all
/// options that differ from their defaults, and any others whose flags were `given`.
[[nodiscard]] OptionValues program_options(const Plan& plan, const std::function<bool(const std::string&)>& given = {});

} // namespace parareal
