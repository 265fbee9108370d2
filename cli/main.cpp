#include "cli/console.hpp"
#include "cli/handlers.hpp"
#include "jobs/launch/environment.hpp"
#include "jobs/launch/launch.hpp"
#include "jobs/launch/real_job.hpp"
#include "numerics/sparse/batch_kernel.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "simulator/simgrid.hpp"

#include <csignal>
#include <fmt/format.h>
#include <iostream>

namespace {

using namespace parareal;
using namespace parareal::cli;

std::string overview() {
  std::string text =
      "Usage: parareal COMMAND [OPTION]...\n\nParallel-in-time integration with a predictable run time.\n\n";
  for (const Command& command : commands()) {
    text += fmt::format("  {:<11}{}\n", command.name, command.purpose.substr(0, command.purpose.find('.')));
  }
  return text +
         "\nExamples:\n  parareal solve --ranks 2 --slices 32\n  parareal simulate --help\n  parareal --version\n";
}

std::string versions() {
  return fmt::format("parareal {}\nMPI: {}\nSimGrid: {}\nSIMD: {}\n", PARAREAL_VERSION, mpi_version(),
                     simgrid_tools::available() ? simgrid_tools::version() : "not in this build", simd_level());
}

int dispatch(const std::string& name, const std::vector<std::string>& words, bool under_launcher) {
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
  under_launcher ? on_all_ranks(parse) : parse();
  if (is_first_rank()) {
    std::ranges::for_each(arguments.value().warnings(), warn);
  }
  const int code = command->run(arguments.value());
  if (!std::cout.flush()) {
    throw RunError("cannot write to standard output");
  }
  return code;
}

} // namespace

int main(int argc, char** argv) {
  (void)std::signal(SIGXFSZ, SIG_IGN); // a file size limit is then a failed write, like a full disk
  const std::string name = argc > 1 ? argv[1] : "";
  const std::vector<std::string> words(argv + std::min(argc, 2), argv + argc);
  // Under mpirun, MPI ends only after rank 0 has spoken: the launcher kills every rank once one exits with an error.
  const bool under_launcher = launched_rank() && (name == "solve" || name == "calibrate");
  const auto mpi = under_launcher ? start_mpi() : nullptr;
  int code = done;
  const Failure failure = Failure::of([&] { code = dispatch(name, words, under_launcher); });
  if (!failure.message.empty()) {
    code = failure.bad_input ? bad_input : failed;
    if (is_first_rank()) {
      show_status("");
      std::cerr << "parareal: " + in_flags(failure.message) + '\n';
    }
  }
  if (under_launcher) {
    code = static_cast<int>(maximum(MPI_COMM_WORLD, code));
    limit_shutdown(code);
  }
  return code;
}
