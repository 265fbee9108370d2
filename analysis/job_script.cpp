#include "analysis/job_script.hpp"

#include "analysis/rank_table.hpp"
#include "numerics/io/markup.hpp"
#include "parareal/errors.hpp"
#include "system/process.hpp"

#include <cmath>
#include <fmt/format.h>

namespace parareal {
namespace {

/// Returns a time limit in Slurm's notation. It adds a tenth and half a minute for the start, and rounds up to a
/// minute.
std::string time_limit_for(double seconds) {
  const auto minutes = static_cast<long long>(std::ceil((1.1 * seconds + 30) / 60));
  const std::string within_day = fmt::format("{:02}:{:02}:00", minutes / 60 % 24, minutes % 60);
  return minutes < 24LL * 60 ? within_day : fmt::format("{}-{}", minutes / 60 / 24, within_day);
}

/// Returns text as one line of comment. Nothing in it can end the comment.
std::string comment_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  return "# " + text + '\n';
}

} // namespace

SweepGroup run_to_submit(const SweepResult& sweep) {
  const Recommendation& first = sweep.recommendations.at(0);
  if (!first.time_to_solution) {
    const SweepGroup& any = sweep.groups.at(0);
    const double seconds = any.sequential_seconds;
    return {.platform = any.platform,
            .disturbance = any.disturbance,
            .slices = any.slices,
            .converged = true,
            .seconds = seconds,
            .sequential_seconds = seconds,
            .seconds_range = {seconds, seconds}};
  }
  SweepGroup run = *first.time_to_solution;
  const auto setting = [](const SweepGroup& group) {
    return std::tie(group.platform, group.ranks, group.slices, group.schedule, group.method, group.space_ranks,
                    group.checkpoint_interval, group.ranks_per_node);
  };
  for (const SweepGroup& group : sweep.groups) {
    if (setting(group) == setting(run)) {
      run.seconds_range.second = std::max(run.seconds_range.second, group.seconds_range.second);
    }
  }
  return run;
}

std::string job_script(const SweepGroup& run, const JobCommand& command) {
  std::string script = fmt::format(
      "#!/usr/bin/env bash\n#SBATCH --job-name=parareal\n#SBATCH --ntasks={}\n#SBATCH --time={}\n{}#\n", run.ranks,
      time_limit_for(run.seconds_range.second),
      run.ranks_per_node ? fmt::format("#SBATCH --ntasks-per-node={}\n#SBATCH --exclusive\n", *run.ranks_per_node)
                         : "");
  script += comment_line(
      fmt::format("This is the run that 'parareal sweep' recommended for {}: {} on {}, with {} slices.", run.platform,
                  name_of(run.schedule), ranks_text(run.ranks, run.space_ranks.value_or(1)), run.slices));
  script += comment_line(
      fmt::format("It should take {}, and at most {}. Raise the time limit if the job needs long to set up.",
                  run_time_text(run.seconds), run_time_text(run.seconds_range.second)));
  std::ranges::for_each(command.remarks, [&](const std::string& remark) { script += comment_line(remark); });
  std::string rest = "\"$@\"";
  if (command.program == "") {
    script += comment_line("Name the program that calls solve after this script, as in: sbatch SCRIPT python3 job.py");
    rest = R"(--program "${1:?name the program after this script}" -- "${@:2}")";
  } else if (command.program) {
    script += comment_line(
        "Submit it from the directory that its paths are relative to. Further arguments go to the program.");
    rest = fmt::format("--program {} -- {} \"$@\"", command_line({*command.program}), command_line(command.arguments));
  } else {
    script += comment_line("Submit it from the directory that its paths are relative to. Add options after its name, "
                           "such as --output DIR.");
  }
  return script + fmt::format("parareal=${{PARAREAL:-$(command -v parareal || echo {})}}\n"
                              "exec \"$parareal\" solve {} \\\n  --json \"parareal-${{SLURM_JOB_ID:-$$}}.json\" {}\n",
                              command_line({own_executable()}), command_line(command.options), rest);
}

} // namespace parareal
