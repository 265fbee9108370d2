#include "jobs/launch/environment.hpp"

#include "numerics/io/words.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/held_signal.hpp"

#include <csignal>
#include <cstdlib>
#include <unistd.h>

namespace parareal {
namespace {

std::optional<int> first_set(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(to_integer(value).value_or(0));
    }
  }
  return std::nullopt;
}

} // namespace

std::optional<int> launched_rank() {
  // A batch script has SLURM_PROCID too, but only srun's steps have a task count of their own.
  return std::getenv("SLURM_STEP_NUM_TASKS") == nullptr
             ? first_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
             : first_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"});
}

std::optional<int> launched_size() { return first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}); }

void on_all_ranks(const std::function<void()>& work) { launched_rank() ? together(MPI_COMM_WORLD, work) : work(); }

std::unique_ptr<Environment> start_mpi() {
  if (!launched_rank()) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  }
  const HeldSignal held(SIGTERM); // from MPI's own threads, so that this one can hold it back later
  return std::make_unique<Environment>();
}

void limit_shutdown(int code) {
  constexpr unsigned patience = 15;
  static volatile std::sig_atomic_t exit_code = 0;
  exit_code = code;
  (void)std::signal(SIGALRM, [](int) { _exit(exit_code); });
  alarm(patience);
}

} // namespace parareal
