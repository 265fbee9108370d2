#include "jobs/equations/command_equations.hpp"

#include "jobs/equations/programs/child.hpp"
#include "jobs/equations/programs/command_line.hpp"
#include "jobs/equations/programs/one_at_a_time.hpp"
#include "jobs/equations/programs/state_file.hpp"
#include "jobs/equations/recipe.hpp"
#include "numerics/io/vector_file.hpp"
#include "parareal/errors.hpp"
#include "parareal/solver_calls.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/stopwatch.hpp"
#include "system/machine.hpp"
#include "system/process.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fmt/format.h>
#include <fstream>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// Returns the last lines of a file of a program's output, indented, and without control characters that a terminal
/// would obey.
std::string end_of(const fs::path& path) {
  constexpr std::streamoff most_bytes = 1500;
  constexpr std::size_t most_lines = 10;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  file.seekg(std::max<std::streamoff>(0, file.tellg() - most_bytes));
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) {
    std::erase_if(line, [](char c) { return c != '\t' && std::iscntrl(static_cast<unsigned char>(c)) != 0; });
    if (!line.empty()) {
      lines.push_back(line);
    }
  }
  std::string text;
  for (const std::string& line : std::span(lines).last(std::min(most_lines, lines.size()))) {
    text += "\n  " + line;
  }
  return text;
}

/// Quotes, for an error message, the end of what a failed program printed into the files in `directory`.
std::string last_words(const fs::path& directory) {
  if (const std::string errors = end_of(directory / WardedProcess::errors_file); !errors.empty()) {
    return " Its standard error ends:" + errors;
  }
  const std::string output = end_of(directory / WardedProcess::output_file);
  return output.empty() ? " It printed nothing." : " Its standard error is empty, and its output ends:" + output;
}

/// Describes a program's exit status in words that follow "the program".
std::string status_text(int status) {
  const int signal = status - 128;
  return signal > 0 && signal < NSIG
             ? fmt::format("ended with status {}, as after signal {} ({})", status, signal, strsignal(signal))
             : fmt::format("ended with status {}", status);
}

/// Reads the rows that a program has emitted over a slice, each a time and its values. There are none if it wrote no
/// file. Throws DataError for a time outside the slice, and InputError for any other fault.
Vector emitted_rows(const fs::path& path, const Slice& slice) {
  Vector rows;
  if (std::error_code error; fs::exists(path, error)) {
    parse_rows(load(path), [&](const Vector& row) {
      // Many programs print six digits unless they are told otherwise, which may put the slice's own end outside it.
      const double within = std::clamp(row[0], slice.start, slice.end);
      const double time =
          std::abs(within - row[0]) <= std::min(5e-6 * std::abs(within), (slice.end - slice.start) / 100) ? within
                                                                                                          : row[0];
      if (const std::string fault = fault_of_row(time, slice); !fault.empty()) {
        throw DataError(fault + "; each line of {emit} must begin with its time");
      }
      add_row(rows, time, std::span(row).subspan(1));
    });
  }
  sort_rows(rows);
  return rows;
}

/// A user's program that serves as the fine or the coarse solver. It is started once for each solve.
class SolverProgram {
public:
  SolverProgram(CommandLine line, const StateFile& files, const SolverCommands& settings)
      : line_(std::move(line)), files_(files), timeout_(settings.timeout), retries_(settings.retries) {}

  /// Advances the state over the slice, and repeats a failed call as often as --command-retries allows. Then it throws
  /// RunError, and keeps the call's files. It returns early, with the state unchanged, if `poll` says to stop. `steps`
  /// replaces {steps}, unless it is 0. `rows` receives what the program has written to {emit}, unless it is null.
  void advance(Vector& state, const Slice& slice, std::size_t steps, Poll& poll, Vector* rows = nullptr) {
    for (std::size_t retry = 0;; ++retry) {
      ScratchDirectory directory;
      const std::string fault = call(state, slice, steps, poll, rows, directory.path());
      // A signal that stops the run may have ended the program too.
      if (fault.empty() || !poll(0)) {
        return;
      }
      if (retry == retries_) {
        directory.keep();
        throw RunError(fmt::format("the program {}{}. Its files are kept in {} on {}.{}", fault,
                                   retry > 0 ? fmt::format(", in the last of {} attempts", retry + 1) : "",
                                   directory.path().string(), host_name(), last_words(directory.path())));
      }
    }
  }

private:
  /// Calls the program once, with its files in `directory`. Returns what went wrong, in words that follow "the
  /// program", or an empty string if the state has advanced or is no longer needed.
  std::string call(Vector& state, const Slice& slice, std::size_t steps, Poll& poll, Vector* rows,
                   const fs::path& directory) {
    const std::string input = directory / (std::string("input") + files_.extension());
    const std::string output = directory / (std::string("output") + files_.extension());
    files_.write(input, state);
    const double begin = wall_seconds();
    std::map<std::string, std::string> values{{"input", input},
                                              {"output", output},
                                              {"start", fmt::to_string(slice.start)},
                                              {"end", fmt::to_string(slice.end)},
                                              {"slice", fmt::to_string(slice.index)},
                                              {"dir", directory},
                                              {"emit", directory / "emit.txt"}};
    if (steps > 0) {
      values["steps"] = fmt::to_string(steps);
    }
    WardedProcess child(line_.words_with(values), directory);
    constexpr double between_polls = 0.002;
    std::optional<int> status;
    while (!(status = child.wait_for(between_polls))) {
      const double seconds = wall_seconds() - begin;
      if (timeout_ > 0 && seconds > timeout_) {
        return fmt::format("ran past the --command-timeout of {:g} s", timeout_);
      }
      if (!poll(last_seconds_ > 0 ? std::min(seconds / last_seconds_, 0.95) : 0)) {
        return {};
      }
    }
    if (*status != 0) {
      return status_text(*status);
    }
    if (std::error_code error; !fs::exists(output, error)) {
      return "did not write " + output;
    }
    try {
      if (rows != nullptr) {
        *rows = emitted_rows(values["emit"], slice);
      }
      state = files_.read(output);
    } catch (const DataError&) {
      throw;
    } catch (const InputError& error) {
      return std::string("gave an unfit output: ") + error.what();
    }
    last_seconds_ = wall_seconds() - begin;
    return {};
  }

  CommandLine line_;
  StateFile files_;
  double timeout_;
  std::size_t retries_;
  /// How long the last successful call took. A program does not say how far it is, so its progress is guessed from
  /// this.
  double last_seconds_ = 0;
};

/// Offers a user's programs to the kernel as the fine and the coarse solver.
class CommandProblem final : public Problem {
public:
  /// `steps` is the fine program's number of steps if it is a stepper, and otherwise 0. `least_steps` is the fewest
  /// that are stable, or 0 if the run is to search for them. `has_rows` says that the fine program writes to {emit}.
  CommandProblem(SolverProgram fine, std::optional<SolverProgram> coarse, std::size_t steps, std::size_t least_steps,
                 bool has_rows)
      : fine_(std::move(fine)), coarse_(std::move(coarse)), steps_(steps), least_steps_(least_steps),
        has_rows_(has_rows) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_.advance(*states[0], slices[0], steps_, poll);
  }
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override {
    fine_.advance(*states[0], slices[0], steps_, poll, has_rows_ ? &outputs[0]->samples : nullptr);
  }
  void coarse(Vector& state, const Slice& slice) override {
    if (!coarse_ && steps_ == 0) {
      throw InputError("--coarse-command is required");
    }
    NoPoll poll;
    coarse_ ? coarse_->advance(state, slice, 0, poll) : take_steps(state, slice, 1);
  }
  [[nodiscard]] StepperFacts stepping() const override {
    return {.steps = steps_, .least_steps = least_steps_, .own_coarse = coarse_.has_value()};
  }
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override {
    NoPoll poll;
    fine_.advance(state, slice, steps, poll);
  }

private:
  SolverProgram fine_;
  std::optional<SolverProgram> coarse_; ///< Sequential stepping needs none, nor does a stepper.
  std::size_t steps_;
  std::size_t least_steps_;
  bool has_rows_;
};

/// Equations of which nothing is known but the initial state and the programs that advance it.
class CommandEquations final : public Equations {
public:
  CommandEquations(SolverProgram fine, std::optional<SolverProgram> coarse, std::size_t steps, Vector initial_state)
      : fine_(std::move(fine)), coarse_(std::move(coarse)), steps_(steps) {
    initial = std::move(initial_state);
    traits.external = true;
    why_no_matrices = "the solvers are programs";
  }

  [[nodiscard]] Propagators make_solvers(const SolverRecipe& recipe) const override {
    const std::size_t least_steps = recipe.target.discretisation.coarse.steps; // The default of 1 asks for a search.
    return {std::make_unique<CommandProblem>(fine_, coarse_, steps_, least_steps > 1 ? least_steps : 0, traits.emits)};
  }
  [[nodiscard]] std::function<std::shared_ptr<Problem>()>
  share_among_simulated_ranks(std::shared_ptr<Problem> problem) const override {
    return Equations::share_among_simulated_ranks(std::make_shared<OneAtATime>(std::move(problem)));
  }
  [[nodiscard]] Identity identity(const RunSettings& run) const override {
    return {{"problem", run.problem.name}, {"fine command", run.problem.commands.fine}};
  }
  [[nodiscard]] std::string cost_fingerprint(const ProblemRequest& problem) const override {
    return fingerprint(problem.commands.fine, problem.commands.coarse, initial.size());
  }

private:
  SolverProgram fine_;
  std::optional<SolverProgram> coarse_;
  std::size_t steps_; ///< The fine program's number of steps if it is a stepper, and otherwise 0.
};

} // namespace

std::unique_ptr<Equations> load_commands(LoadContext& context) {
  const ProblemRequest& problem = context.run.problem;
  const SolverCommands& commands = problem.commands;
  if (problem.initial_file.empty()) {
    throw InputError("--fine-command needs --initial FILE, with one number per line or in NumPy's .npy format");
  }
  NpyArray initial = read_state(problem.initial_file);
  if (initial.form.complex && commands.format != StateFormat::npy) {
    throw InputError(problem.initial_file + " is complex, which needs --state-format npy");
  }
  const StateFile files(commands.format, initial);
  const auto line_of = [&](const std::string& text, const std::string& flag) {
    CommandLine line(text, flag);
    if (const std::string stray = line.stray_placeholder(flag == "--fine-command"); !stray.empty()) {
      context.warnings.push_back(fmt::format(
          "{}: {} reaches the program as it is; the placeholders are {{input}}, "
          "{{output}}, {{start}}, {{end}}, {{slice}}, {{dir}} and, in --fine-command, {{steps}} and {{emit}}",
          flag, stray));
    }
    return line;
  };
  if (SolverCommands::holds(commands.coarse, "{emit}")) {
    throw InputError("--coarse-command has {emit}, but only the fine program may emit; give it {dir}/unused instead");
  }
  const SolverProgram fine(line_of(commands.fine, "--fine-command"), files, commands);
  std::optional<SolverProgram> coarse;
  if (!commands.coarse.empty()) {
    coarse.emplace(line_of(commands.coarse, "--coarse-command"), files, commands);
  }
  auto equations = std::make_unique<CommandEquations>(fine, coarse, commands.take_steps() ? context.run.fine.steps : 0,
                                                      std::move(initial.numbers));
  equations->traits.emits = commands.emit_rows();
  return equations;
}

} // namespace parareal
