// The entry point of the `parareal` program. It finds the command, decides which MPI ranks run it, and turns errors
// into messages and exit codes.
#include "cli/console.hpp"
#include "cli/handlers.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/running/ranks/real_run.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stage.hpp"
#include "simulator/simgrid.hpp"

#include <csignal>
#include <fmt/format.h>
#include <iostream>

namespace {

using namespace parareal;
using namespace parareal::cli;

/// Returns the text of `parareal --help`, which lists the commands.
std::string overview() {
  std::string text =
      "Usage: parareal COMMAND [OPTION]...\n\nParallel-in-time integration with a predictable run time.\n\n";
  for (const Command& command : commands()) {
    text += fmt::format("  {:<11}{}\n", command.name, command.purpose.substr(0, command.purpose.find('.')));
  }
  return text +
         "\nParareal cuts the time into slices. An accurate fine solver works on all of them at once, and a cheap\n"
         "coarse solver carries its corrections from slice to slice. Each MPI process is called a rank.\n"
         "\nExamples:\n  parareal solve --ranks 2 --slices 32\n  parareal simulate --help\n  parareal --version\n";
}

/// Returns the text of `parareal --version`.
std::string versions() {
  return fmt::format("parareal {}\nMPI: {}\nSimGrid: {}\nSIMD: {}\nhypre: {}\n", PARAREAL_VERSION, mpi_version(),
                     simgrid_tools::available() ? simgrid_tools::version() : "not in this build", simd_level(),
                     multigrid_version());
}

/// Whether all ranks of the MPI job have the same words on their command lines. Every rank must call it.
bool all_ranks_have(const std::vector<std::string>& words) {
  std::string first = encode(words);
  broadcast(MPI_COMM_WORLD, 0, first);
  return !any(MPI_COMM_WORLD, first != encode(words));
}

/// Whether this process has nothing to do, because mpirun or srun has started the same command line on all ranks, and
/// rank 0 does the work.
bool is_spare_copy(const std::vector<std::string>& words) {
  if (how_started() != StartMode::rank || !started_directly()) {
    return false;
  }
  const auto mpi = start_mpi();
  return all_ranks_have(words) && !is_first_rank();
}

/// Runs the command `name` with the `words` that follow it, or prints the help or the version, and returns the exit
/// code. The hidden command `rank` is what `launch` starts on each rank.
int dispatch(const std::string& name, const std::vector<std::string>& words) {
  if (name == "--help" || name == "-h" || name == "help" || name == "--version") {
    std::cout << (name == "--version" ? versions() : overview());
    return done;
  }
  if (name == "rank" && words.size() == 1) {
    serve(words[0]);
    return done;
  }
  const auto command = std::ranges::find(commands(), name, &Command::name);
  if (command == commands().end()) {
    throw InputError((name.empty() ? "no command given" : "unknown command '" + name + "'") +
                     "; see 'parareal --help'");
  }
  if (std::any_of(words.begin(), std::ranges::find(words, "--"),
                  [](const auto& word) { return word == "--help" || word == "-h"; })) {
    std::cout << (is_first_rank() ? help_for(*command) : "");
    return done;
  }
  std::optional<Arguments> arguments;
  const auto parse = [&] { arguments.emplace(*command, words); };
  command->ranks == Command::Ranks::all ? on_all_ranks(parse) : parse();
  if (command->ranks != Command::Ranks::first_alone && arguments.value().operands().empty()) {
    refuse_unconnected_start(arguments.value().has("ranks"));
  }
  if (is_first_rank()) {
    std::ranges::for_each(arguments.value().warnings(), warn);
    on_stage = show_stage;
  }
  const int code = command->run(arguments.value());
  if (!std::cout.flush()) {
    throw RunError("cannot write to standard output");
  }
  return code;
}

/// Runs the command, and returns its exit code. An exception becomes an exit code too, and a message from rank 0.
int exit_code_of(const std::string& name, const std::vector<std::string>& words) {
  int code = done;
  const Failure failure = Failure::of([&] { code = dispatch(name, words); });
  if (failure.message.empty()) {
    return code;
  }
  if (is_first_rank()) {
    show_status("");
    std::cerr << "parareal: " + with_flag_names(failure.message) + '\n';
  }
  return failure.bad_input ? bad_input : failed;
}

} // namespace

int main(int argc, char** argv) {
  (void)std::signal(SIGXFSZ, SIG_IGN); // A file size limit then makes a write fail, as a full disk does.
  (void)std::signal(SIGCHLD, SIG_DFL); // If a parent left it ignored, the exit codes of child processes would be lost.
  const std::string name = argc > 1 ? argv[1] : "";
  const std::vector<std::string> words(argv + std::min(argc, 2), argv + argc);
  const auto command = std::ranges::find(commands(), name, &Command::name);
  const bool known = command != commands().end();
  if (known && command->ranks == Command::Ranks::first_alone && is_spare_copy({argv + 1, argv + argc})) {
    return done;
  }
  // Under mpirun, MPI must end only after rank 0 has printed its result or its error, because the launcher kills
  // every rank once one exits with an error.
  const bool under_launcher =
      known && command->ranks != Command::Ranks::first_alone && how_started() == StartMode::rank;
  const auto mpi = under_launcher ? start_mpi() : nullptr;
  const bool has_followers = under_launcher && command->ranks == Command::Ranks::follow_first;
  int code = done;
  if (has_followers && !is_first_rank()) {
    follow();
  } else {
    code = exit_code_of(name, words);
    if (has_followers) {
      dismiss_followers();
    }
  }
  if (under_launcher) {
    code = static_cast<int>(maximum(MPI_COMM_WORLD, code));
    limit_shutdown(code);
  }
  return code;
}
