#include "cli/job_options.hpp"

#include "jobs/equations/heat.hpp"
#include "jobs/equations/problem_table.hpp"
#include "numerics/io/words.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/schemes/fit.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal::cli {
namespace {

std::vector<std::string> flag_names(const std::vector<Topic>& topics) { return names_in(flags_of(topics)); }

/// By --problem, or by a file. Two ways at once contradict each other.
const ProblemType& type_from(const Arguments& arguments, const JobSpec& job) {
  const ProblemType* chosen = &type_of(job.problem);
  std::string chooser = "problem";
  for (const ProblemType& type : problem_table()) {
    for (const std::string& flag : type.chosen_by) {
      if (arguments.has(flag)) {
        arguments.exclude(chooser, {flag});
        chooser = flag;
        chosen = &type;
      }
    }
  }
  return *chosen;
}

/// Refuses the options that describe other problems only.
void require_fitting_options(const Arguments& arguments, const ProblemType& chosen) {
  for (const ProblemType& other : problem_table()) {
    for (const Topic topic : other.topics) {
      std::vector<std::string> titles;
      for (const ProblemType& type : problem_table()) {
        if (type.takes(topic)) {
          titles.push_back(type.title);
        }
      }
      if (!chosen.takes(topic)) {
        const bool by_file = titles.size() == 1 && !other.chosen_by_name();
        arguments.refuse(flag_names({topic}), by_file ? fmt::format("needs --{}", fmt::join(other.chosen_by, " or --"))
                                                      : "applies only to " + alternatives(titles));
      }
    }
  }
}

void require_pair(const Arguments& arguments, const char* one, const char* other) {
  if (arguments.has(one) != arguments.has(other)) {
    throw InputError(fmt::format("--{} and --{} need each other", one, other));
  }
}

void complete_problem(const Arguments& arguments, JobSpec& job) {
  if (job.program) {
    const auto built_in = [](const JobOption& option) { return option.transport == Transport::built_in; };
    arguments.refuse(names_in(flags_where(built_in)), "contradicts --program, which brings its own problem");
    job.arguments = arguments.operands();
  }
  const ProblemType& type = type_from(arguments, job);
  require_fitting_options(arguments, type);
  if (type.takes(Topic::commands)) {
    arguments.refuse({"fine", "fine-steps", "coarse", "coarse-steps", "cost-step", "estimate-error"},
                     "contradicts --fine-command: the programs take their own steps");
    if (job.parallel() && job.problem.commands.coarse.empty()) {
      throw InputError("--fine-command needs --coarse-command, or --schedule sequential");
    }
  }
  require_pair(arguments, "input", "input-values");
  arguments.exclude("diffusivity", {"conductivity", "capacity"});
  if (!arguments.has("temperature-unit")) {
    arguments.refuse({"radiation"}, "needs --temperature-unit celsius or kelvin");
  }
  if (job.solver == Solver::iterative && !type.takes(Topic::heat) && !type.takes(Topic::matrices)) {
    arguments.refuse({"solver"}, "applies only to meshes and matrices");
  }
  if (job.output_format != OutputFormat::vtk && !type.takes(Topic::heat)) {
    arguments.refuse({"output-format"}, "applies only to meshes; other problems are written as CSV");
  }
  ProblemSpec& problem = job.problem;
  problem.name = type.name;
  if (type.takes(Topic::grid)) {
    problem.nodes = arguments.has("nodes") ? problem.nodes : apartment_nodes;
    HeatData& heat = problem.heat;
    const auto cools = [](const auto& entry) { return entry.tag == conditioner.tag || entry.tag == "1"; };
    if (std::ranges::none_of(heat.flux, cools) && std::ranges::none_of(heat.robin, cools) &&
        std::ranges::none_of(heat.radiation, cools)) {
      heat.dirichlet.insert(heat.dirichlet.begin(), conditioner);
    }
  }
}

void complete_sizes(const Arguments& arguments, std::optional<int> ranks, JobSpec& job) {
  if (!arguments.has("ranks")) {
    job.ranks =
        ranks == 1
            ? job.space_ranks
            : ranks.value_or(job.space_ranks *
                             static_cast<int>(std::min(job.slices_at_once(),
                                                       limits::ranks / static_cast<std::size_t>(job.space_ranks))));
  }
  if (job.ranks % job.space_ranks != 0) {
    arguments.required("space-ranks")
        .fail(fmt::format("must divide the {} ranks, which count those in space too", job.ranks));
  }
  if (!arguments.has("slices")) {
    job.slices = std::max<std::size_t>(ranks ? job.slices : 1, static_cast<std::size_t>(job.time_ranks()));
  }
  if (!arguments.has("t-end")) {
    job.t_end = job.t_start + static_cast<double>(job.slices) / 5;
  }
  const double length = job.discretisation().slice_length;
  if (!(length > 0) || !std::isfinite(length)) {
    throw InputError(fmt::format("--t-end ({}) must come after --t-start ({})", job.t_end, job.t_start));
  }
}

/// Of the ways to give costs, a flag wins over a config file.
Arguments with_one_kind_of_cost(Arguments arguments) {
  const std::vector<std::vector<std::string>> kinds{{"cost-fine", "cost-coarse"}, {"cost-step"}, {"cost-space"}};
  const auto by_flag = [&](const auto& kind) {
    return std::ranges::any_of(kind, [&](const std::string& name) { return arguments.has_flag(name); });
  };
  const bool has_winner = std::ranges::any_of(kinds, by_flag);
  for (const auto& kind : kinds) {
    for (const std::string& name : has_winner && !by_flag(kind) ? kind : std::vector<std::string>{}) {
      arguments = arguments.with(name, {});
    }
  }
  arguments.exclude("cost-step", {"cost-fine", "cost-coarse"});
  arguments.exclude("cost-space", {"cost-fine", "cost-coarse", "cost-step"});
  return arguments;
}

void complete_split(const Arguments& arguments, JobSpec& job) {
  if (!job.space_costs.empty()) {
    const auto row = job.space_costs.find(job.space_ranks);
    if (row == job.space_costs.end()) {
      arguments.required("cost-space").fail(fmt::format("has no entry for --space-ranks {}", job.space_ranks));
    }
    job.options.costs = {row->second.first, row->second.second};
  }
  if (job.space_ranks == 1) {
    return;
  }
  const Value given = arguments.required("space-ranks");
  if (!rules_of(job.options.schedule).repeatable()) {
    given.fail(concat("needs the ", alternatives(names_in(schedule_table, &ScheduleRules::repeatable)),
                      " schedule, not ", name_of(job.options.schedule)));
  }
  if (job.solver == Solver::direct) {
    given.fail("contradicts --solver direct, which needs whole states");
  }
  if (job.coarse_kind == CoarseKind::reduced) {
    given.fail("contradicts --coarse reduced, which needs whole states; try --coarse fitted");
  }
}

void complete_method(const Arguments& arguments, JobSpec& job) {
  if (job.coarse_kind == CoarseKind::fitted) {
    job.coarse.steps = arguments.count("coarse-steps", 1, most_fitted_solves).value_or(3);
  }
  if (job.coarse_kind == CoarseKind::reduced) {
    if (arguments.has_flag("coarse-steps")) {
      arguments.refuse({"coarse-steps"}, "does not apply to --coarse reduced, which takes F's own steps");
    }
    job.coarse.steps = 1;
  }
  for (const char* name : {"coarse", "coarse-steps", "schedule"}) {
    if (arguments.has(name)) {
      job.automatic.kept.emplace_back(name);
    }
  }
  if (job.cost_step > 0) { // the dense work is added once the problem is known
    job.options.costs = {job.cost_step * job.fine.solves(), job.cost_step * job.coarse.solves()};
  }
}

} // namespace

JobSpec job_from(const Arguments& given, std::optional<int> ranks) {
  const Arguments arguments = with_one_kind_of_cost(given);
  JobSpec job;
  std::vector<JobOption> options = option_table(job);
  std::stable_partition(options.begin(), options.end(),
                        [](const JobOption& option) { return option.topic == Topic::tables; });
  for (const JobOption& option : options) {
    std::ranges::for_each(arguments.all(option.flag.name), option.binding.read);
  }
  complete_problem(arguments, job);
  complete_sizes(arguments, ranks, job);
  require_pair(arguments, "cost-fine", "cost-coarse");
  complete_method(arguments, job);
  complete_split(arguments, job);
  for (const char* name : {"output-format", "output-every"}) {
    if (job.output.empty() && arguments.has_flag(name)) { // a config file may have them for other runs
      arguments.refuse({name}, "needs --output");
    }
  }
  if (job.options.checkpoint.directory.empty()) {
    arguments.refuse({"resume"}, "needs --checkpoint");
  }
  if (const auto& slow = job.options.perturbation.slow_ranks;
      !slow.empty() && slow.rbegin()->first >= job.time_ranks()) {
    arguments.required("slow-rank")
        .fail(fmt::format("there is no rank {}: the {} ranks{} count from 0", slow.rbegin()->first, job.time_ranks(),
                          job.space_ranks > 1 ? " in time" : ""));
  }
  try {
    validate(job.options, job.slices, job.time_ranks());
  } catch (const InputError& error) {
    throw InputError(concat(error.what(), job.space_ranks > 1 ? " (this counts the ranks in time)" : ""));
  }
  return job;
}

void require_use_of_levels(const Arguments& arguments, std::span<const JobSpec> jobs) {
  const auto may_have_levels = [&](const JobSpec& job) {
    return rules_of(job.options.schedule).has_levels() ||
           ((job.automatic.on || job.program) && !arguments.has("schedule"));
  };
  for (const std::string& name : flag_names({Topic::levels})) {
    if (arguments.has_flag(name) && std::ranges::none_of(jobs, may_have_levels)) {
      arguments.refuse({name}, "needs --schedule multilevel");
    }
  }
}

Placement placement_from(const Arguments& arguments) {
  const std::optional<Value> how = arguments.get("placement");
  return {how && how->choice({"packed", "spread"}) == 1, arguments.text("hostfile")};
}

std::vector<std::string> mpiexec_from(const Arguments& arguments) {
  std::vector<std::string> words = split(arguments.text("mpiexec"), ' ');
  std::erase(words, "");
  return words;
}

} // namespace parareal::cli
