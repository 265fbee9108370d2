#pragma once

#include "jobs/request/request.hpp"
#include "model/convergence.hpp"

namespace parareal {

/// How fast Parareal will converge on a linear job. docs/model.md explains each figure.
inline constexpr double worthwhile_speedup = 1.5;

struct Bounds {
  std::string norm;
  std::size_t slices = 0;
  model::Norms norms;
  std::optional<double> modal_alpha;
  std::optional<double> modal_alpha_async;
  std::string predicted_from;
  std::vector<double> predicted_updates; ///< none if they cannot be found
  std::optional<double> speedup_bound;
  std::vector<std::string> advice;
  std::vector<std::string> warnings;
  std::optional<std::string> command;
  std::optional<double> tolerance;           ///< that the predicted updates end below
  std::optional<std::size_t> coarse_modes{}; ///< of a reduced G
  std::optional<std::string> auto_reason{};

  /// If not, the last advice says so.
  [[nodiscard]] bool may_pay_off() const { return speedup_bound.value_or(worthwhile_speedup) >= worthwhile_speedup; }
  [[nodiscard]] double alpha() const { return norms.alpha(static_cast<double>(slices)); }
  [[nodiscard]] double alpha_async() const { return norms.alpha_async(); }
  [[nodiscard]] bool sync_condition() const { return norms.sync_condition(static_cast<double>(slices)); }
  [[nodiscard]] bool async_condition() const { return norms.async_condition(); }
  [[nodiscard]] std::optional<std::size_t> predicted_iterations() const {
    return predicted_updates.empty() ? std::nullopt : std::optional(predicted_updates.size());
  }
};
void describe(const JsonNode& json, Bounds& bounds);

/// Works out the theory for the run that the request would get. Throws InputError if its matrices are not constant.
[[nodiscard]] Bounds convergence_bounds(const Request& request);

} // namespace parareal
