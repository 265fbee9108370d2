// Writes the Slurm script for the run that a sweep recommends.
#pragma once

#include "analysis/sweep_result.hpp"

namespace parareal {

/// Returns the run that a job script is for: the first recommendation's, or sequential stepping if nothing beats that.
/// Its `seconds_range` covers every disturbance that the sweep has tried on its platform.
[[nodiscard]] SweepGroup run_to_submit(const SweepResult& sweep);

/// What a job script passes to `parareal solve`.
struct JobCommand {
  std::vector<std::string> options; ///< The words of the options.
  std::optional<std::string>
      program{}; ///< The user's program, if the solvers are in one. It is empty if it is not known.
  std::vector<std::string> arguments{}; ///< The program's own command line.
  std::vector<std::string> remarks{};   ///< Sentences on what the user must know before submitting the script.
};

/// Returns a Slurm script for a run. Its time limit is a little above the top of the run's range.
[[nodiscard]] std::string job_script(const SweepGroup& run, const JobCommand& command);

} // namespace parareal
