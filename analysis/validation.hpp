// Model, simulation and real runs, side by side. No prediction uses anything measured in the run that it predicts.
#pragma once

#include "analysis/calibration.hpp"
#include "analysis/table.hpp"
#include "jobs/results/record.hpp"

#include <optional>

namespace parareal {

struct Validation {
  std::vector<Request> requests{}; ///< to run here; those of one rank count and split come together
  std::size_t repeats = 3;
  std::vector<std::string> mpiexec{};
  std::vector<Record> records{};           ///< of real runs made elsewhere, in place of `requests`
  std::vector<Calibration> calibrations{}; ///< none: calibrate here, once for each of those
  std::optional<double> error_limit{};     ///< on the simulation's relative error; `async` is allowed twice as much
  std::function<void(const std::string&)> progress{};
};

inline constexpr int validation_format = 1;

/// One job. Its real time is the median of its runs.
struct ValidationCase {
  Schedule schedule = Schedule::sequential;
  int ranks = 1;
  std::size_t slices = 0;
  std::string basis;
  bool converged = false;
  std::size_t simulated_iterations = 0;
  std::size_t real_iterations = 0;
  double model_seconds = 0;
  double simulated_seconds = 0;
  double real_seconds = 0;
  double real_min = 0;
  double real_max = 0;
  std::size_t real_runs = 0;
  std::optional<double> real_speedup; ///< if it converged
  int space_ranks = 1;

  [[nodiscard]] double model_error() const { return model_seconds / real_seconds - 1; }
  [[nodiscard]] double simulated_error() const { return simulated_seconds / real_seconds - 1; }
};

struct ValidationResult {
  std::string verdict;
  std::vector<ValidationCase> cases;
  std::vector<std::string> warnings;
  std::vector<Calibration> calibrations;
  std::vector<Record> records; ///< of each case, its typical real run and its simulation
  double largest_error = 0;
  bool passed = true;
  bool converged = true;
  std::optional<std::string> command;
};
void describe(const JsonNode& json, ValidationCase& each);
void describe(const JsonNode& json, ValidationResult& result);

[[nodiscard]] ValidationResult validate(const Validation& validation);
[[nodiscard]] Table validation_table(const ValidationResult& result);

} // namespace parareal
