#include "analysis/run_summary.hpp"

#include "analysis/ladder_summary.hpp"
#include "analysis/rank_table.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace parareal {

RunRow row_of(const Record& record) {
  return {.basis = record.basis(),
          .where = record.simulated ? record.simulated->platform : record.host.name,
          .schedule = record.schedule,
          .ranks = record.losses.empty() ? record.ranks : record.plan.ranks,
          .slices = record.slices,
          .converged = record.converged,
          .iterations = record.all_iterations(),
          .fine_solves = record.fine_solves,
          .seconds = record.seconds,
          .sequential_seconds = record.sequential.seconds,
          .speedup = record.has_speedup() ? std::optional(record.speedup()) : std::nullopt,
          .cost_fine = record.cost.fine,
          .cost_coarse = record.cost.coarse,
          .space_ranks = record.plan.space_ranks > 1 ? std::optional(record.plan.space_ranks) : std::nullopt};
}

void add_distinct_warnings(std::vector<std::string>& list, const std::vector<std::string>& warnings) {
  const auto kind_of = [](std::string text) {
    std::erase_if(text, [](char c) { return std::string_view("0123456789.e+-").find(c) != std::string_view::npos; });
    return text;
  };
  const std::vector<std::string> earlier = list; // The warnings of one run are not compared with each other.
  std::ranges::copy_if(warnings, std::back_inserter(list), [&](const std::string& warning) {
    return std::ranges::count(earlier, kind_of(warning), kind_of) == 0;
  });
}

std::string ranks_text(int ranks, int space_ranks, const char* kind) {
  return fmt::format("{} {}rank{}{}", ranks, kind, ranks == 1 ? "" : "s",
                     space_ranks == 1 ? ""
                                      : fmt::format(" ({} in time × {} in space)", ranks / space_ranks, space_ranks));
}

/// Names what a run has solved, or what a replay has taken its convergence from.
static std::string problem_text(const Record& record) {
  return !record.replay                  ? record.plan.problem.name
         : record.replay->source.empty() ? "none, since the iterations are given"
                                         : "a replay of " + record.replay->source;
}

std::string summary_of(const Record& record) {
  std::string text;
  const auto line = [&](const char* label, const std::string& content) { text += labelled(label, content); };
  const std::optional<SimulationDetails>& simulated = record.simulated;
  line("problem", fmt::format("{}, {} unknowns, {} slices", problem_text(record), record.unknowns, record.slices));
  line("run", fmt::format("{} on {}{}", name_of(record.schedule),
                          ranks_text(record.ranks, record.space_ranks, simulated ? "simulated " : "real "),
                          record.replay             ? " of " + simulated.value().platform
                          : simulated               ? fmt::format(" of {}, {} numerics", simulated->platform,
                                                    simulated->modes ? "reduced" : "full")
                          : record.plan.iterative() ? ", with the iterative solver"
                          : record.batched          ? ", solving slices in batches with " + record.host.simd
                                                    : ""));
  if (record.plan.automatic) {
    line("auto", record.plan.reason);
  }
  line("iterations", fmt::format("{} ({} fine solves){}, {}", record.iterations, record.fine_solves,
                                 record.losses.empty() ? "" : " since the last restart",
                                 record.stopped     ? "STOPPED; continue with --resume"
                                 : record.converged ? "converged"
                                                    : "NOT CONVERGED within --max-iterations"));
  if (const Options& options = record.plan.options; record.levels > 0) {
    line("levels",
         fmt::format("{}, with coarsening {} and {} relaxation; {} cycle{}", record.levels, options.coarsening,
                     options.relaxation == Relaxation::f && record.ladder.middle_rounds == 0 ? "F" : "FCF",
                     record.cycles, record.cycles == 1 ? "" : "s"));
  }
  if (record.by_component) {
    line("tolerance", "by component, so errors and updates count in multiples of it");
  } else if (record.final && rules_of(record.schedule).parallel() &&
             record.tolerance != record.plan.options.tolerance) {
    line("tolerance", fmt::format("{:.2g}, for a solution of size {:.3g}", record.tolerance, record.extent.size));
  }
  if (record.ladder.middle_rounds > 0) {
    line("ladder", ladder_text(ladder_row_of(record)));
  }
  line("time", fmt::format("{:.4g} s ({}){}", record.seconds, record.basis(),
                           record.replay ? "" : fmt::format(", after {:.2g} s of set-up", record.setup_seconds)));
  if (const auto [slowest, fastest] = record.speedup_range(); record.has_speedup() && fastest > slowest) {
    line("range", fmt::format("{}, which is a speedup of {:.2f} to {:.2f}",
                              run_times_text(record.seconds_range.value()), slowest, fastest));
  }
  if (record.basis_seconds) {
    line("basis", fmt::format("{:.3g} s of that time went into building the coarse solver", *record.basis_seconds));
  }
  for (const Loss& loss : record.losses) {
    line("restart",
         fmt::format("lost {} at {:.4g} s, with {:.3g} s of unsaved work; went on {:.3g} s later on {} rank{}",
                     loss.what, loss.at, loss.unsaved_seconds, loss.pause_seconds, loss.ranks_left,
                     loss.ranks_left == 1 ? "" : "s"));
  }
  if (record.stopped) {
    return text;
  }
  line("per slice", fmt::format("{:.3g} s for the fine solver, and {:.3g} s for the coarse one ({})", record.cost.fine,
                                record.cost.coarse, record.cost.imposed ? "imposed" : "measured"));
  if (rules_of(record.schedule).parallel() && record.has_speedup()) {
    line("speedup", fmt::format("{:.2f} over sequential stepping{}, which takes {:.4g} s ({}){}", record.speedup(),
                                record.space_ranks > 1 ? fmt::format(" on {} space ranks", record.space_ranks) : "",
                                record.sequential.seconds, record.sequential.basis(),
                                record.speedup() < 1 ? ": this run is SLOWER" : ""));
  }
  if (record.final) {
    line("end state",
         fmt::format("min {:.8g}, max {:.8g}, mean {:.8g}", record.final->min, record.final->max, record.final->mean));
  }
  if (rules_of(record.schedule).parallel() && record.converged && record.final && !record.error_vs_sequential) {
    line("error", fmt::format("about {:.1g} against the sequential solution (estimated)", record.error_estimate));
  }
  if (record.error_vs_sequential) {
    line("error", fmt::format("{:.2g} against the sequential solution", *record.error_vs_sequential));
  }
  if (record.time_step_error) {
    line("step error",
         fmt::format("about {:.2g} at the end time, from a run with half the fine step", *record.time_step_error));
  }
  for (const auto& [name, value] : record.probes) {
    line("probe", fmt::format("{} {:.8g}", name, value));
  }
  for (const std::string& note : record.notes) {
    line("note", note);
  }
  for (const std::string& path : record.results.value_or(std::vector<std::string>{})) {
    line("results", path);
  }
  return text;
}

} // namespace parareal
