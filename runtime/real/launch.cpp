#include "real/launch.hpp"

#include "base/text.hpp"
#include "io/words.hpp"
#include "job/machine.hpp"
#include "job/process.hpp"
#include "parareal/errors.hpp"

#include <charconv>
#include <csignal>
#include <fmt/format.h>
#include <iostream>
#include <unistd.h>

namespace parareal {
namespace {

constexpr std::string_view marker = "@parareal ";

std::optional<int> first_set(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(to_integer(value).value_or(0));
    }
  }
  return std::nullopt;
}

/// As hexadecimal CBOR, which survives remote shells and keeps paths that are not UTF-8.
std::string packed(const Json& value) { return fmt::format("{:02x}", fmt::join(Json::to_cbor(value), "")); }

void send(const char* kind, const Json& content) {
  std::cout << concat('\n', marker, packed({{kind, content}}), '\n') << std::flush;
}

std::map<std::string, std::string> open_mpi_settings(int ranks) {
  std::map<std::string, std::string> settings{{"OMPI_ALLOW_RUN_AS_ROOT", "1"},
                                              {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
                                              {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
                                              {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
                                              {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
                                              {"OMPI_MCA_hwloc_base_binding_policy", "none"},
                                              {"OPENBLAS_NUM_THREADS", "1"}};
  if (static_cast<std::size_t>(ranks) > core_count()) {
    settings["OMPI_MCA_mpi_yield_when_idle"] = "1";
  }
  return settings;
}

} // namespace

std::optional<int> launched_rank() {
  // A batch script has SLURM_PROCID too, but only srun's steps have a task count of their own.
  return std::getenv("SLURM_STEP_NUM_TASKS") == nullptr
             ? first_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
             : first_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"});
}

std::optional<int> launched_size() { return first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}); }

void prepare_mpi() {
  if (!launched_rank()) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  }
}

void limit_shutdown(int code) {
  constexpr unsigned patience = 15;
  static volatile std::sig_atomic_t exit_code = 0;
  exit_code = code;
  (void)std::signal(SIGALRM, [](int) { _exit(exit_code); });
  alarm(patience);
}

Json launch(const Launch& how, const Json& request) {
  Command command{.words = how.mpiexec.empty() ? std::vector<std::string>{PARAREAL_MPIEXEC} : how.mpiexec,
                  .environment = open_mpi_settings(how.ranks),
                  .stop_signal = how.stops_cleanly ? SIGUSR1 : SIGTERM};
  command.words.insert(command.words.end(), {"-n", concat(how.ranks), own_executable(), "rank", packed(request)});
  Json received = Json::object();
  std::string line;
  command.on_output = [&](std::string_view text) {
    for (const char c : text) {
      if (c != '\n') {
        line += c;
      } else if (const std::string whole = std::exchange(line, {}); whole.starts_with(marker)) {
        const Json message = request_from(trimmed(std::string_view(whole).substr(marker.size())));
        if (message.contains("progress") && how.progress) {
          how.progress({message["progress"][0], message["progress"][1], message["progress"][2]});
        } else if (message.is_object()) {
          received.update(message);
        }
      }
    }
  };
  const Outcome outcome = run_command(command);
  if (received.contains("bad_input")) {
    throw InputError(received["bad_input"].get<std::string>());
  }
  if (received.contains("failure")) {
    throw RunError(received["failure"].get<std::string>());
  }
  if (!received.contains("answer")) {
    throw RunError(concat("a rank was killed or could not start: ", command.words[0], " ended with status ",
                          outcome.status, '\n', trimmed(outcome.errors)));
  }
  return std::move(received["answer"]);
}

Json request_from(std::string_view argument) {
  std::vector<std::uint8_t> bytes(argument.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::from_chars(&argument[2 * i], &argument[2 * i] + 2, bytes[i], 16);
  }
  return Json::from_cbor(bytes, true, false);
}

void send_progress(const Progress& progress) {
  send("progress", {progress.iteration, progress.update, progress.seconds});
}

void send_answer(const Json& answer) { send("answer", answer); }

void send_failure(bool bad_input, const std::string& message) { send(bad_input ? "bad_input" : "failure", message); }

} // namespace parareal
