// Model, simulation and real runs, side by side. No prediction uses anything measured in the run that it predicts.
#pragma once

#include "job/spec.hpp"
#include "table.hpp"

#include <optional>

namespace parareal {

struct Validation {
  std::vector<JobSpec> jobs{}; ///< to run here; those of one rank count come together
  std::size_t repeats = 3;
  std::vector<std::string> mpiexec{};
  std::vector<Json> records{};         ///< of real runs made elsewhere, in place of `jobs`
  std::vector<Json> calibrations{};    ///< none: calibrate here, once for each rank count
  std::optional<double> error_limit{}; ///< on the simulation's relative error; `async` is allowed twice as much
  std::function<void(const std::string&)> progress{};
};

[[nodiscard]] Json validate(const Validation& validation);
[[nodiscard]] Table validation_table(const Json& result);

} // namespace parareal
