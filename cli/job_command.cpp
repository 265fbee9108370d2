#include "cli/job_command.hpp"

#include "cli/typed_options.hpp"
#include "jobs/equations/problems.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

#include <cmath>
#include <fmt/format.h>
#include <set>

namespace parareal::cli {
namespace {

/// Whether two plans solve one problem in the same steps and to the same tolerance.
bool is_same_job(const Plan& one, const Plan& other) {
  const auto job_of = [](const Plan& plan) {
    Request request;
    request.problem = plan.problem;
    return std::tuple(json_line(request), plan.t_start, plan.t_end, plan.fine.scheme.name, plan.fine.steps,
                      plan.options.tolerance, plan.options.relative_tolerance, plan.options.error_share,
                      plan.automatic ? "" : plan.method_flags());
  };
  return job_of(one) == job_of(other);
}

/// Reads the command line that made a replay's source. It returns nothing if that was not this program's. Throws
/// InputError if its config file is gone, or now describes another job.
std::optional<Arguments> origin_of(const ReplaySource& source) {
  std::vector<std::string> words;
  (void)Failure::of([&] { words = words_in(source.command.value_or("")); });
  const auto command = std::ranges::find(commands(), words.size() > 1 ? words[1] : "", &Command::name);
  if (command == commands().end()) {
    return std::nullopt;
  }
  std::optional<Arguments> origin;
  Failure failure = Failure::of([&] {
    origin.emplace(*command, std::vector(words.begin() + 2, words.end()));
    const Arguments sized = origin->with("slices", Value{concat(source.plan.slices), "--slices"});
    if (origin->has("config") && !source.plan.program &&
        !is_same_job(draft_plan(request_from(sized, 1)), source.plan)) {
      throw InputError(origin->text("config") + " has changed since then");
    }
  });
  if (!failure.message.empty()) {
    throw InputError(concat("--job-script needs the options that made ", source.details.source,
                            ", so run it in the same directory and with the same config file: ", failure.message));
  }
  return origin;
}

/// Returns the path of a user's program, given that or the path of its module for simulations.
std::string real_program(std::string path) {
  constexpr std::string_view ending = ".smpi.so";
  return path.ends_with(ending) ? path.erase(path.size() - ending.size()) : path;
}

/// Returns the words of the given options that say what is solved and how, apart from those named in `left_out`.
std::vector<std::string> solving_options(const Arguments& given, const std::set<std::string>& left_out) {
  const std::set<Topic> topics{Topic::problem,  Topic::tables, Topic::grid,   Topic::mesh,    Topic::heat,
                               Topic::matrices, Topic::time,   Topic::levels, Topic::commands};
  std::vector<std::string> words;
  for (const Flag& flag : flags_where([&](const OptionRow& row) {
         return topics.contains(row.topic) || row.flag.name == "window" || row.flag.name == "max-iterations";
       })) {
    for (const Value& value : left_out.contains(flag.name) ? std::vector<Value>{} : given.all(flag.name)) {
      words.push_back("--" + flag.name + (flag.value.empty() ? "" : "=" + value.text));
    }
  }
  return words;
}

/// Whether a --program is the one through which the Python package simulates, and so not the user's own.
bool is_python_proxy(const std::filesystem::path& program) {
  return program.stem() == "python" && program.parent_path().filename() == "parareal";
}

/// Adds the sentences on what the script cannot see to by itself.
void add_remarks(const Arguments& sweep, const std::optional<Arguments>& origin, bool is_resliced,
                 const SweepGroup& run, JobCommand& command) {
  std::vector<std::string>& remarks = command.remarks;
  if (is_resliced && command.program) {
    remarks.push_back(concat("Before you submit it, make your program divide the same job into ", run.slices,
                             " slices, without changing the length of its steps. The script cannot do that."));
  } else if (is_resliced && origin.value().has("fine-command") &&
             !SolverCommands{.fine = origin->text("fine-command")}.take_steps()) {
    remarks.push_back(concat("This job has ", run.slices,
                             " slices, so their length differs. Before you submit it, check that your "
                             "program's steps will be as long as before."));
  }
  if (command.program == "") {
    remarks.emplace_back("Your program must call solve with the solver and the options that this prediction was for.");
  }
  if (origin && origin->has("auto")) {
    remarks.emplace_back("With --auto, the job chooses its coarse solver anew, and may choose another.");
  }
  if (sweep.text("placement") == "spread" || sweep.has("hostfile")) {
    remarks.emplace_back("Add the options for Slurm that place the ranks as the simulation did.");
  }
}

} // namespace

void require_known_job(const SimulatedJob& job) {
  if (job.source() != nullptr) {
    (void)origin_of(*job.source());
  }
}

JobCommand job_command(const Arguments& arguments, const SimulatedJob& job, const SweepGroup& run) {
  const ReplaySource* source = job.source();
  const std::optional<Arguments> origin = source != nullptr                  ? origin_of(*source)
                                          : arguments.has_flag("iterations") ? std::nullopt
                                                                             : std::optional(arguments);
  const bool is_built_in = origin && !origin->has("program");
  const bool is_resliced = source != nullptr && run.slices != source->plan.slices;
  JobCommand command{{concat("--ranks=", run.ranks), concat("--schedule=", name_of(run.schedule))}};
  const auto add = [&](const std::vector<std::string>& words) {
    command.options.insert(command.options.end(), words.begin(), words.end());
  };

  std::set<std::string> left_out{"slices"};
  if (!rules_of(run.schedule).has_levels()) {
    left_out.insert({"coarsening", "levels", "relaxation"});
  }
  if (source != nullptr) { // The replay's own options hold in place of those in its file.
    add(solving_options(arguments, left_out));
    std::ranges::copy_if(names_in(flags_of({Topic::levels, Topic::run})), std::inserter(left_out, left_out.end()),
                         [&](const std::string& name) { return arguments.has(name); });
    if (const std::size_t window = source->plan.options.window; window > 0 && !arguments.has("window")) {
      left_out.insert("window");
      add({concat("--window=", std::max(window, static_cast<std::size_t>(run.ranks / source->plan.space_ranks)))});
    }
  } else if (arguments.list("coarse").size() > 1) {
    left_out.insert("coarse");
    const std::vector<std::string> method = split(run.method.value_or(""), ' ');
    add(method.at(0) == "--coarse" ? std::vector{"--coarse=" + method.at(1)} : std::vector<std::string>{});
  }
  if (is_built_in) {
    add({concat("--slices=", run.slices)});
    if (const int in_space = source != nullptr ? source->plan.space_ranks : run.space_ranks.value_or(1);
        in_space > 1 && run.ranks > 1) {
      add({concat("--space-ranks=", in_space)});
    }
    if (is_resliced) {
      const Plan& plan = source->plan;
      left_out.insert({"t-end", "fine-steps"});
      add({fmt::format("--t-end={}", plan.t_end)});
      if (std::ranges::count(unused_option_fields(plan), "fine_steps") == 0) {
        const std::size_t steps = (plan.fine.steps * plan.slices + run.slices - 1) / run.slices;
        add({concat("--fine-steps=", steps)});
        if (steps * run.slices != plan.fine.steps * plan.slices) {
          command.remarks.push_back(concat("The steps do not divide evenly, so this job takes ", steps * run.slices,
                                           " in all and not ", plan.fine.steps * plan.slices,
                                           ". It takes longer by as much, and its result differs a little."));
        }
      }
    }
  } else {
    const bool is_known = origin && !is_python_proxy(origin->text("program"));
    command.program = is_known ? real_program(origin->text("program")) : "";
    command.arguments = is_known ? origin->operands() : std::vector<std::string>{};
  }
  if (origin) {
    add(solving_options(*origin, left_out));
  }
  if (arguments.has("restarts")) {
    add({"--restarts=" + arguments.text("restarts"), "--checkpoint=" + arguments.text("checkpoint", "checkpoint"),
         "--resume"});
    add(run.checkpoint_interval >= 0.0
            ? std::vector{fmt::format("--checkpoint-interval={}", run.checkpoint_interval.value())}
            : std::vector<std::string>{});
  }
  if (origin && origin->text("fine-command").find("{emit}") != std::string::npos) {
    add({"--output=emitted"});
  }
  add_remarks(arguments, origin, is_resliced, run, command);
  return command;
}

} // namespace parareal::cli
