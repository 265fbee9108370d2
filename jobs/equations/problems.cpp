#include "jobs/equations/problems.hpp"

#include "jobs/equations/heat.hpp"
#include "jobs/equations/problem_table.hpp"
#include "jobs/equations/programs/command_line.hpp"
#include "jobs/request/problem_options.hpp"
#include "numerics/formulas/tables.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>

namespace parareal {
namespace {

const ProblemType& type_named(const std::string& name) {
  const auto row = std::ranges::find(problem_table(), name, &ProblemType::name) - problem_table().begin();
  return problem_table().at(static_cast<std::size_t>(row));
}

/// Finds the kind that --problem or a file's flag selects. Two ways at once contradict each other.
const ProblemType& selected_type(const GivenOptions& given) {
  const std::optional<Value> name = given.get("problem");
  const ProblemType* selected = &type_named(named_problems().at(name ? name->choice(named_problems()) : 0));
  std::string selector = "problem";
  for (const ProblemType& type : problem_table()) {
    for (const std::string& flag : type.chosen_by) {
      if (given.has(flag)) {
        given.exclude(selector, {flag});
        selector = flag;
        selected = &type;
      }
    }
  }
  return *selected;
}

/// Refuses the options that describe only other kinds of problem.
void refuse_foreign_options(const GivenOptions& given, const ProblemType& selected) {
  for (const ProblemType& other : problem_table()) {
    for (const Topic topic : other.topics) {
      std::vector<std::string> titles;
      for (const ProblemType& type : problem_table()) {
        if (type.takes(topic)) {
          titles.push_back(type.title);
        }
      }
      if (!selected.takes(topic)) {
        const bool by_file = titles.size() == 1 && !other.chosen_by_name();
        given.refuse(names_in(flags_of({topic})), by_file
                                                      ? fmt::format("needs --{}", fmt::join(other.chosen_by, " or --"))
                                                      : "applies only to " + alternatives(titles));
      }
    }
  }
}

std::string file_of(const ProblemRequest& problem) { return problem.mesh + problem.stiffness + problem.system; }

} // namespace

std::vector<std::string> named_problems() { return names_in(problem_table(), &ProblemType::chosen_by_name); }

void complete_problem(const GivenOptions& given, Request& request) {
  if (request.program) {
    const auto built_in = [](const OptionRow& row) { return row.scope == OptionScope::built_in; };
    given.refuse(names_in(flags_where(built_in)), "contradicts --program, which brings its own problem");
  }
  const ProblemType& type = selected_type(given);
  refuse_foreign_options(given, type);
  const bool other_coarse = request.method.coarse && request.method.coarse->kind != CoarseKind::ladder;
  if (request.problem.commands.take_steps()) {
    given.refuse({"fine", "estimate-error"}, "contradicts a --fine-command with {steps}, which brings its own scheme");
    if (other_coarse) {
      given.refuse({"coarse"}, "contradicts a --fine-command with {steps}, which is its own coarse solver");
    }
  } else if (type.takes(Topic::commands)) {
    given.refuse({"error-share"}, "needs {steps} among the words of --fine-command");
    given.refuse({"fine", "fine-steps", "coarse", "coarse-steps", "cost-step", "estimate-error"},
                 "contradicts --fine-command: the programs take their own steps, unless {steps} is among its words");
    if (request.method.schedule != Schedule::sequential && request.problem.commands.coarse.empty()) {
      throw InputError("--fine-command needs --coarse-command, {steps} among its words, or --schedule sequential");
    }
  }
  if (other_coarse) {
    given.refuse({"error-share"}, "needs --coarse ladder, whose rungs show the error of the fine solver's own steps");
  }
  given.require_both_or_neither("input", "input-values");
  given.exclude("diffusivity", {"conductivity", "capacity"});
  if (!given.has("temperature-unit")) {
    given.refuse({"radiation"}, "needs --temperature-unit celsius or kelvin");
  }
  if (request.method.solver == Solver::iterative && !type.linear) {
    given.refuse({"solver"}, "applies only to meshes and matrices");
  }
  if (request.output_format != OutputFormat::vtk && !type.takes(Topic::heat)) {
    given.refuse({"output-format"}, "applies only to meshes; other problems are written as CSV");
  }
  request.problem.name = type.name;
  if (type.takes(Topic::grid)) {
    add_apartment_defaults(request.problem);
  }
}

void complete_replay(const GivenOptions& given, Request& request) {
  const std::set<std::string> kept{"replay", "slices", "space-ranks"};
  const auto is_foreign = [&](const OptionRow& row) {
    return row.scope == OptionScope::built_in ? !kept.contains(row.flag.name)
                                              : row.topic == Topic::time || row.topic == Topic::program;
  };
  given.refuse(names_in(flags_where(is_foreign)),
               request.replay ? "contradicts --replay, which takes the problem and the method from its file"
                              : "contradicts --iterations, which takes the convergence as given and needs no problem");
  request.replay = request.replay.value_or("");
  request.problem.name = "replay";
}

Request request_for_messages(int ranks, std::size_t bytes) {
  const RunSettings smallest{.problem = {"lorenz"},
                             .ranks = ranks,
                             .slices = static_cast<std::size_t>(ranks),
                             .t_end = 1,
                             .options = {.payload = bytes}};
  return {smallest, {}, {.per_slice = {1, 1}}};
}

std::unique_ptr<Equations> load_equations(const RunSettings& run, const MeshCheck& check_mesh) {
  LoadContext context{run, std::make_shared<Tables>(run.problem.tables), check_mesh};
  std::unique_ptr<Equations> equations = type_named(run.problem.name).load(context);
  context.warn(context.tables->warnings(run.fine.step(run.slice_length())));
  equations->warnings = std::move(context.warnings);
  for (const NamedTable& table : context.tables->all) {
    if (!table.series.note.empty()) {
      equations->notes.push_back("--table " + table.spec.name + ": " + table.series.note);
    }
  }
  return equations;
}

std::string title_of(const ProblemRequest& problem) { return type_named(problem.name).title; }

std::string source_of(const ProblemRequest& problem) {
  return file_of(problem).empty() ? problem.name : file_of(problem);
}

std::vector<std::string> words_in(const std::string& command) { return words_of(command, "the command line"); }

std::vector<std::string> files_named_in(const std::string& command, const std::string& flag) {
  std::vector<std::string> files = words_of(command, flag);
  std::erase_if(files, [](const std::string& word) {
    std::error_code error;
    return !std::filesystem::is_regular_file(word, error);
  });
  return files;
}

bool may_be_linear(const ProblemRequest& problem) { return type_named(problem.name).linear; }

bool has_same_materials(const ProblemRequest& one, const ProblemRequest& other) {
  const auto materials_of = [](const ProblemRequest& problem) {
    const HeatData& heat = problem.heat;
    return json_line(std::vector{heat.diffusivity, heat.conductivity, heat.capacity});
  };
  return materials_of(one) == materials_of(other) && one.scale == other.scale && one.heat.lumped == other.heat.lumped;
}

bool is_stepper(const ProblemRequest& problem) { return problem.commands.take_steps(); }

bool has_own_coarse(const ProblemRequest& problem) { return !problem.commands.coarse.empty(); }

void require_place_for_rows(const RunSettings& run) {
  if (run.problem.commands.emit_rows() && run.output.empty()) {
    throw InputError("--fine-command has {emit}, which needs --output, or the rows would be lost");
  }
}

std::vector<std::string> unused_option_fields(const RunSettings& run) {
  std::vector<std::string> fields;
  if (run.hides_solvers() || !run.problem.commands.fine.empty()) {
    fields = {"fine", "coarse"};
  }
  if (!fields.empty() && !run.problem.commands.take_steps()) {
    fields.insert(fields.end(), {"fine_steps", "coarse_steps"});
  }
  if (run.hides_solvers()) {
    fields.insert(fields.end(), {"t_start", "t_end"});
  }
  return fields;
}

void require_known_problem(const JsonNode& options, const ProblemRequest& problem) {
  if (std::ranges::count(problem_table(), problem.name, &ProblemType::name) == 0) {
    options.member("problem").fail("is not " + alternatives(names_in(problem_table())));
  }
}

std::optional<bool> seems_same_problem(const ProblemRequest& earlier, std::size_t earlier_unknowns,
                                       const ProblemRequest& problem, const Equations& loaded) {
  if (earlier.name != problem.name || file_of(problem).empty()) {
    return earlier.name == problem.name && loaded.cost_fingerprint(earlier) == loaded.cost_fingerprint(problem);
  }
  // On one mesh, other Dirichlet boundaries give another number of unknowns.
  const bool same_mesh = !problem.mesh.empty() && std::filesystem::path(earlier.mesh).filename() ==
                                                      std::filesystem::path(problem.mesh).filename();
  return earlier_unknowns == loaded.initial.size() || same_mesh ? std::nullopt : std::optional(false);
}

} // namespace parareal
