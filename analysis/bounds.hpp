// The convergence theory behind `parareal bounds`: how fast Parareal will converge on a linear problem, and whether it
// can pay off.
#pragma once

#include "jobs/request/request.hpp"
#include "model/convergence.hpp"

namespace parareal {

/// The smallest speedup over sequential stepping at which Parareal is said to pay off.
inline constexpr double worthwhile_speedup = 1.5;

/// How fast Parareal will converge on a linear problem. In the formulas, F and G are the fine and the coarse solver
/// over one slice. docs/reference/predict.md explains each figure.
struct Bounds {
  std::string norm; ///< The name of the norm in which the solvers were measured: the mass norm or the Euclidean norm.
  std::size_t slices = 0; ///< The number of time slices, which is p in the formulas.
  model::Norms norms;     ///< The estimated norms ‖G‖ and ‖F − G‖, from which the convergence factors follow.
  /// The factor `alpha()` worked out for each eigenmode on its own, at its largest. It is often far sharper than
  /// `alpha()`. It is empty unless the problem is symmetric definite and the coarse solver is not a reduced one.
  std::optional<double> modal_alpha;
  /// The factor `alpha_async()` worked out for each eigenmode on its own, at its largest. It is empty whenever
  /// `modal_alpha` is.
  std::optional<double> modal_alpha_async;
  /// Tells the user how `predicted_updates` were found: from a few modes, from the iterates themselves, or not at all.
  std::string predicted_from;
  /// For each iteration of the `sync` schedule, the predicted largest change of a slice's end state. It is empty if the
  /// problem overflows, or is too large to run here.
  std::vector<double> predicted_updates;
  /// The best possible speedup over sequential stepping with the predicted iterations, one slice on each rank, and
  /// messages that take no time. It is empty if no iterations were predicted.
  std::optional<double> speedup_bound;
  std::vector<std::string> advice;    ///< Sentences that say what hinders Parareal here, and what to change.
  std::vector<std::string> warnings;  ///< What looked doubtful in the input, the tolerance or the solution.
  std::optional<std::string> command; ///< The command line that asked for this result.
  /// The absolute tolerance that the predicted updates end below. It is empty if no updates were predicted.
  std::optional<double> tolerance;
  std::optional<std::size_t> coarse_modes{}; ///< The size of the coarse solver's basis, if it is a reduced one.
  std::optional<std::string> auto_reason{};  ///< What --auto chose and why, if it was given.

  /// Whether the speedup bound reaches `worthwhile_speedup`, or is unknown. If not, the last entry of `advice` says so.
  [[nodiscard]] bool may_pay_off() const { return speedup_bound.value_or(worthwhile_speedup) >= worthwhile_speedup; }
  /// Returns α = ‖F − G‖ (1 − ‖G‖ᵖ) / (1 − ‖G‖). Each synchronous iteration multiplies the error by at most α.
  [[nodiscard]] double alpha() const { return norms.alpha(static_cast<double>(slices)); }
  /// Returns ‖G‖ + ‖F − G‖, the factor by which asynchronous iterations are proven to contract the error.
  [[nodiscard]] double alpha_async() const { return norms.alpha_async(); }
  /// Whether ‖G‖ < 1 and α < 1. This is sufficient for synchronous iterations to contract, but not necessary.
  [[nodiscard]] bool sync_condition() const { return norms.sync_condition(static_cast<double>(slices)); }
  /// Whether ‖G‖ + ‖F − G‖ < 1. This is sufficient for asynchronous iterations to contract, but not necessary.
  [[nodiscard]] bool async_condition() const { return norms.async_condition(); }
  /// Returns how many iterations the `sync` schedule will take, or nothing if that could not be predicted.
  [[nodiscard]] std::optional<std::size_t> predicted_iterations() const {
    return predicted_updates.empty() ? std::nullopt : std::optional(predicted_updates.size());
  }
};
/// Writes the bounds as the JSON of `parareal bounds`.
void describe(const JsonNode& json, Bounds& bounds);

/// Loads and plans the request, and works out the convergence theory for that plan. Throws InputError unless the
/// problem is linear with constant matrices.
[[nodiscard]] Bounds convergence_bounds(const Request& request);

} // namespace parareal
