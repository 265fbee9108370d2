#include "jobs/launch/environment.hpp"

#include "jobs/running/ranks/real_run.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/held_signal.hpp"
#include "runtime/support/text.hpp"
#include "system/variables.hpp"

#include <csignal>
#include <fstream>
#include <map>
#include <unistd.h>

namespace parareal {
namespace {

#ifdef OPEN_MPI
constexpr const char* srun_option = "--mpi=pmix";

/// Whether this Open MPI supports PMI-2, the older protocol by which srun joins tasks. Builds without it abort on it.
bool speaks_pmi2() {
  int threads = 0;
  int index = 0;
  MPI_T_init_thread(MPI_THREAD_SINGLE, &threads);
  const bool found = MPI_T_cvar_get_index("pmix_s2_priority", &index) == MPI_SUCCESS;
  MPI_T_finalize();
  return found;
}
/// Whether srun offers a protocol by which this MPI library can join its tasks into one MPI job.
bool can_join_tasks() { return variable("PMIX_RANK") || (variable("PMI_RANK") && speaks_pmi2()); }
#else
constexpr const char* srun_option = "--mpi=pmi2";
bool can_join_tasks() { return variable("PMIX_RANK") || variable("PMI_RANK"); }
#endif

StartMode find_start() {
  if (variable("OMPI_COMM_WORLD_SIZE") || variable("MPI_LOCALNRANKS")) { // Open MPI's or MPICH's mpirun sets one.
    return StartMode::rank;
  }
  const std::size_t tasks = count_in_variable("SLURM_STEP_NUM_TASKS");
  if (tasks == 0) {
    return variable("PMIX_RANK") || variable("PMI_RANK") ? StartMode::rank : StartMode::alone;
  }
  if (tasks == 1 || (variable("SLURM_PTY_PORT") && !started_directly())) {
    return StartMode::alone;
  }
  return can_join_tasks() ? StartMode::rank : StartMode::unconnected;
}

std::string srun_remedy() { return concat("use 'srun ", srun_option, "', or leave out srun and give --ranks"); }

} // namespace

StartMode how_started() {
  static const StartMode start = [] {
    const StartMode found = find_start();
    // The PMI variables would tie this process, and the ranks that it starts, to the Slurm step of its shell.
    if (found != StartMode::rank) {
      for (const std::string& name : variables_like({"PMI_", "PMIX_"})) {
        if (!name.starts_with("PMIX_MCA_")) {
          unsetenv(name.c_str());
        }
      }
    }
    return found;
  }();
  return start;
}

bool started_directly() {
  std::string parent;
  std::getline(std::ifstream(concat("/proc/", getppid(), "/comm")), parent);
  return std::ranges::any_of(std::array{"slurmstepd", "mpirun", "mpiexec", "orte", "prte", "hydra"},
                             [&](const char* launcher) { return parent.starts_with(launcher); });
}

void refuse_unconnected_start(bool starts_ranks) {
  const bool first_task = count_in_variable("SLURM_PROCID") == 0;
  if (how_started() == StartMode::unconnected && !(starts_ranks && first_task && !started_directly())) {
    throw InputError(concat("srun started ", count_in_variable("SLURM_STEP_NUM_TASKS"),
                            " tasks with no PMI that joins them into one MPI job; ", srun_remedy()));
  }
}

std::unique_ptr<Environment> start_mpi() {
  // MPI must not see the Slurm variables, or it would take a Slurm step for a launch.
  std::map<std::string, std::string> hidden;
  // All of a user's single ranks would share one session folder, which each deletes when it ends, even while another is
  // creating it. A single rank needs none.
  constexpr const char* makes_folders = "OMPI_MCA_orte_create_session_dirs";
  const bool without_folders = how_started() != StartMode::rank && !variable(makes_folders);
  if (without_folders) {
    setenv(makes_folders, "0", 1);
  }
  if (how_started() != StartMode::rank) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    for (const std::string& name : variables_like({"SLURM_"})) {
      hidden[name] = variable(name).value_or("");
      unsetenv(name.c_str());
    }
  }
  // MPI's threads inherit the blocked SIGTERM, so that this thread can hold the signal back later.
  const HeldSignal held(SIGTERM);
  auto mpi = std::make_unique<Environment>();
  if (without_folders) {
    unsetenv(makes_folders);
  }
  for (const auto& [name, value] : hidden) {
    setenv(name.c_str(), value.c_str(), 1);
  }
  return mpi;
}

void require_whole_job() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (in_mpi_job() && size_of(MPI_COMM_WORLD) == 1 && count_in_variable(name) > 1) {
      throw InputError(concat("the launcher belongs to another MPI library than ", mpi_version(), "; ",
                              variable("SLURM_STEP_NUM_TASKS") ? srun_remedy() : "use that library's own"));
    }
    if (variable(name)) {
      return;
    }
  }
}

bool in_mpi_job() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0 && how_started() == StartMode::rank;
}

void on_all_ranks(const std::function<void()>& work) { in_mpi_job() ? together(MPI_COMM_WORLD, work) : work(); }

void limit_shutdown(int code) {
  constexpr unsigned patience = 15;
  static volatile std::sig_atomic_t exit_code = 0;
  exit_code = code;
  (void)std::signal(SIGALRM, [](int) { _exit(exit_code); });
  alarm(patience);
}

} // namespace parareal
