#include "cli/job_command.hpp"

#include "jobs/equations/problems.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <fmt/format.h>
#include <set>

namespace parareal::cli {
namespace {

/// Reads a stored command line of this program. Returns nothing if that fails, as it does if its config file is gone.
std::optional<Arguments> arguments_in(const std::string& line) {
  std::optional<Arguments> arguments;
  (void)Failure::of([&] {
    const std::vector<std::string> words = words_in(line);
    const auto command = std::ranges::find(commands(), words.at(1), &Command::name);
    if (command != commands().end()) {
      arguments.emplace(*command, std::vector(words.begin() + 2, words.end()));
    }
  });
  return arguments;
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

} // namespace

JobCommand job_command(const Arguments& arguments, const SimulatedJob& job, const SweepGroup& run) {
  const ReplaySource* source = job.source();
  const std::optional<Arguments> origin = source != nullptr ? arguments_in(source->command.value_or(""))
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
        add({concat("--fine-steps=", (plan.fine.steps * plan.slices + run.slices - 1) / run.slices)});
      }
    }
  } else {
    const bool is_known = origin && !is_python_proxy(origin->text("program"));
    command.program = is_known ? origin->text("program") : "";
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
  if (is_resliced) {
    command.remark = concat("See to it that the solver does the same work as in ", source->details.source,
                            ", now divided into ", run.slices, " slices.");
  }
  return command;
}

} // namespace parareal::cli
