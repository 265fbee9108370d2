// The functions of the C API that create, configure and run a solver.
#include "bindings/c/callback_problem.hpp"
#include "parareal/self_check.hpp"

#include <charconv>
#include <cmath>
#include <csignal>
#include <memory>
#include <thread>
#include <utility>

namespace {

using namespace parareal;

/// While it exists, SIGTERM, SIGINT and SIGUSR1 only set a flag that asks the run to stop. It lives for one run: the
/// program's own handlers apply before and after it, and the next run starts with the flag cleared.
class StopSignals {
public:
  StopSignals() {
    asked = false;
    struct sigaction note {};
    note.sa_handler = [](int) { asked = true; };
    note.sa_flags = SA_RESTART;
    for (auto& [signal, before] : handlers_) {
      sigaction(signal, &note, &before);
    }
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    for (const auto& [signal, before] : handlers_) {
      sigaction(signal, &before, nullptr);
    }
  }

  static inline std::atomic<bool> asked{false}; ///< Whether a signal has asked the current run to stop.

private:
  /// Each signal that is caught, with the program's previous handler for it.
  std::array<std::pair<int, struct sigaction>, 3> handlers_{{{SIGTERM, {}}, {SIGINT, {}}, {SIGUSR1, {}}}};
};

/// Runs `work(*solver)` for a function of the C API and returns its status. An exception becomes an error status and
/// the solver's message. A solver that is null or already in a call gives PARAREAL_BAD_INPUT. Only std::exception is
/// caught: the library has turned whatever a callback threw into one, and anything else is a simulator ending its rank.
template <class Work> int status_of(parareal_solver* solver, const Work& work) {
  if (solver == nullptr || std::exchange(solver->busy, true)) {
    return PARAREAL_BAD_INPUT;
  }
  int status = PARAREAL_FAILED;
  solver->message.clear();
  try {
    status = work(*solver);
  } catch (const InputError& error) {
    status = PARAREAL_BAD_INPUT;
    solver->message = c::in_option_names(error.what());
  } catch (const std::exception& error) {
    solver->message = c::in_option_names(error.what());
  }
  solver->busy = false;
  solver->poll = nullptr;
  return status;
}

/// Runs `set()`, which sets an option, and returns its status. If it fails, so does every later solve.
template <class Set> int status_of_setting(parareal_solver* solver, const Set& set) {
  const int status = status_of(solver, [&](parareal_solver& /*own*/) {
    set();
    return PARAREAL_OK;
  });
  if (status != PARAREAL_OK && solver != nullptr && solver->bad_option.empty()) {
    solver->bad_option = solver->message;
  }
  return status;
}

/// Clears the report, the warnings and the note of polling that the solver's previous run left.
void forget_results(parareal_solver& solver) {
  solver.report.reset();
  solver.assessment.reset();
  solver.lists.clear();
  solver.warnings.clear();
  solver.row_starts.clear();
  solver.has_polled = false;
}

/// Returns a message if the state or the solvers that were passed to the C API are unfit, and otherwise an empty
/// string.
const char* argument_fault(const parareal_solver& solver, const double* u, std::size_t size, parareal_propagator fine,
                           parareal_propagator coarse) {
  if (u == nullptr && size > 0) {
    return "the state is NULL";
  }
  if (solver.adaptive != nullptr) {
    return fine != nullptr ? "an adaptive solver is set, so the argument fine must be NULL" : "";
  }
  if (solver.stepper == nullptr) {
    return fine == nullptr || coarse == nullptr ? "the argument fine or coarse is NULL" : "";
  }
  return fine != nullptr              ? "a stepper is set, so the argument fine must be NULL"
         : solver.stepping.steps == 0 ? "a stepper's steps must be at least 1"
                                      : "";
}

/// Throws InputError on all ranks if any rank's error message `own` is not empty, so that no rank waits for one that
/// has left. It is collective over both communicators.
void refuse_together(Communicators comms, const std::string& own) {
  int faults = own.empty() ? 0 : 1;
  require_intracommunicator(comms.time);
  require_intracommunicator(comms.space);
  for (MPI_Comm comm : {comms.time, comms.space}) {
    if (comm != MPI_COMM_NULL) {
      require_mpi_success(MPI_Allreduce(MPI_IN_PLACE, &faults, 1, MPI_INT, MPI_MAX, comm), "MPI_Allreduce");
    }
  }
  if (faults > 0) {
    throw InputError(own.empty() ? "another rank was given an unfit option or argument" : own);
  }
}

/// Begins a collective call, and returns its ranks. Throws InputError on all of them if an option or the times are
/// unfit, or if the other arguments have a `fault`.
Communicators begin_call(parareal_solver& solver, MPI_Comm comm, const double* times, const char* fault) {
  forget_results(solver);
  const Communicators comms(comm, solver.space);
  refuse_together(comms, !solver.bad_option.empty() ? solver.bad_option
                         : times == nullptr         ? "the times are NULL"
                                                    : fault);
  return comms;
}

/// Waits for all ranks, without keeping a core busy for long.
void wait_for_all(MPI_Comm comm) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm, &request);
  for (int done = 0, tests = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;
       tests = std::min(tests + 1, 10'000)) {
    std::this_thread::sleep_for(std::chrono::microseconds(tests < 1000 ? 0 : tests / 4));
  }
}

/// Returns whether MPI has been initialized and not yet finalized.
bool mpi_is_running() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

/// Converts a Fortran communicator handle to C. Returns MPI_COMM_NULL if the pointer is null or MPI is not running.
MPI_Comm comm_of(const int* handle) {
  const MPI_Comm comm = handle != nullptr && mpi_is_running() ? MPI_Comm_f2c(*handle) : MPI_COMM_NULL;
  // Open MPI answers a handle that it does not know with a null pointer.
  return comm == MPI_Comm{} ? MPI_COMM_NULL : comm;
}

/// Whether `parareal_start_mpi` initialized MPI, so that `parareal_end_mpi` should finalize it.
bool started_mpi = false;

} // namespace

parareal_solver* parareal_create() { return new (std::nothrow) parareal_solver; }
void parareal_destroy(parareal_solver* solver) { delete solver; }

int parareal_set(parareal_solver* solver, const char* name, const char* value) {
  return status_of_setting(solver,
                           [&] { c::set_option(*solver, name != nullptr ? name : "", value != nullptr ? value : ""); });
}

int parareal_set_tolerances(parareal_solver* solver, const double* tolerances, size_t count) {
  return status_of_setting(solver, [&] {
    if (tolerances == nullptr && count > 0) {
      throw InputError("the tolerances by component are NULL");
    }
    solver->options.tolerances.assign(tolerances, tolerances + count);
  });
}

int parareal_set_number(parareal_solver* solver, const char* name, double value) {
  std::array<char, 32> text{};
  std::to_chars(text.data(), &text.back(), value);
  return parareal_set(solver, name, text.data());
}

void parareal_set_observer(parareal_solver* solver, parareal_observer observer) {
  if (solver != nullptr) {
    solver->observer = observer;
  }
}

void parareal_set_norm(parareal_solver* solver, parareal_norm norm) {
  if (solver != nullptr) {
    solver->norm = norm;
  }
}

void parareal_set_coarser(parareal_solver* solver, parareal_coarser coarser) {
  if (solver != nullptr) {
    solver->coarser = coarser;
  }
}

void parareal_set_stepper(parareal_solver* solver, parareal_stepper stepper, size_t steps) {
  if (solver != nullptr) {
    solver->stepper = stepper;
    solver->stepping.steps = stepper != nullptr ? steps : 0;
    if (stepper != nullptr) {
      parareal_set_adaptive(solver, nullptr, 0);
    }
  }
}

void parareal_set_adaptive(parareal_solver* solver, parareal_adaptive adaptive, double tolerance) {
  if (solver != nullptr) {
    solver->adaptive = adaptive;
    solver->stepping.tolerance = adaptive != nullptr ? std::optional(tolerance) : std::nullopt;
    if (adaptive != nullptr) {
      parareal_set_stepper(solver, nullptr, 0);
    }
  }
}

void parareal_set_on_emit(parareal_solver* solver, parareal_observer on_emit) {
  if (solver != nullptr) {
    solver->on_emit = on_emit;
  }
}

void parareal_set_progress(parareal_solver* solver, parareal_progress progress) {
  if (solver != nullptr) {
    solver->progress = progress;
  }
}

void parareal_set_on_work(parareal_solver* solver, parareal_on_work on_work) {
  if (solver != nullptr) {
    solver->on_work = on_work;
  }
}

void parareal_set_space(parareal_solver* solver, MPI_Comm space) {
  if (solver != nullptr) {
    solver->space = space;
  }
}

void parareal_set_space_f(parareal_solver* solver, const int* space) { parareal_set_space(solver, comm_of(space)); }

double* parareal_uniform_times(double start, double end, size_t slices, double* times) {
  for (std::size_t i = 0; i <= slices && times != nullptr; ++i) {
    times[i] = i == 0 ? start : std::lerp(start, end, static_cast<double>(i) / static_cast<double>(slices));
  }
  return times;
}

int parareal_solve(parareal_solver* solver, MPI_Comm comm, double* u, size_t size, const double* times, size_t slices,
                   parareal_propagator fine, parareal_propagator coarse, void* user) {
  return status_of(solver, [&](parareal_solver& own) {
    const Communicators comms = begin_call(own, comm, times, argument_fault(own, u, size, fine, coarse));
    c::CallbackProblem problem(own, fine, coarse, user);
    Vector state(u, u + size);
    const auto signals = own.stop_on_signals ? std::make_unique<StopSignals>() : nullptr;
    own.options.stop = signals ? &StopSignals::asked : nullptr;
    own.options.progress = problem.progress();
    const Report& report = own.report.emplace(
        run(comms, problem, state, {times, slices + 1}, own.options, problem.observer(), problem.on_rows()));
    for_each_row(report.emitted, [&](double /*time*/, std::span<const double> values) {
      own.row_starts.push_back(static_cast<std::size_t>(values.data() - report.emitted.data()) - 2);
    });
    own.rank = rank_in(comm);
    std::ranges::transform(report.warnings, std::back_inserter(own.warnings), c::in_option_names);
    if (!report.stopped) {
      std::ranges::copy(state, u);
    }
    own.message = report.stopped     ? "the run was stopped; the option resume goes on from its checkpoint"
                  : report.converged ? ""
                                     : "the run has not converged within max_iterations";
    return report.converged ? PARAREAL_OK : PARAREAL_NOT_CONVERGED;
  });
}

int parareal_solve_f(parareal_solver* solver, const int* comm, double* u, size_t size, const double* times,
                     size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user) {
  return parareal_solve(solver, comm_of(comm), u, size, times, slices, fine, coarse, user);
}

int parareal_assess(parareal_solver* solver, MPI_Comm comm, const double* u, size_t size, const double* times,
                    size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user, double budget) {
  return status_of(solver, [&](parareal_solver& own) {
    const Communicators comms = begin_call(own, comm, times, argument_fault(own, u, size, fine, coarse));
    c::CallbackProblem problem(own, fine, coarse, user);
    Options options = own.options;
    options.keep_times = options.keep_times || own.observer != nullptr;
    own.assessment = assess(comms, problem, {u, u + size}, {times, slices + 1}, options, budget, problem.on_work());
    own.warnings = own.assessment->warnings;
    own.rank = rank_in(comm);
    return PARAREAL_OK;
  });
}

int parareal_assess_f(parareal_solver* solver, const int* comm, const double* u, size_t size, const double* times,
                      size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user, double budget) {
  return parareal_assess(solver, comm_of(comm), u, size, times, slices, fine, coarse, user, budget);
}

int parareal_check(parareal_solver* solver, const double* u, size_t size, double t0, double t1,
                   parareal_propagator fine, parareal_propagator coarse, void* user) {
  return status_of(solver, [&](parareal_solver& own) {
    forget_results(own);
    if (const std::string fault =
            t0 < t1 ? argument_fault(own, u, size, fine, coarse) : "the slice must end after it starts";
        !fault.empty()) {
      throw InputError(fault);
    }
    c::CallbackProblem problem(own, fine, coarse, user);
    validate(problem.stepping());
    try {
      own.warnings = check_problem(problem, {u, u + size}, {0, t0, t1});
    } catch (const std::exception& error) {
      own.warnings = {std::string("a solver failed: ") + error.what()};
    }
    for (const std::string& fault : own.warnings) {
      own.message += (own.message.empty() ? "" : "\n") + fault;
    }
    return own.warnings.empty() ? PARAREAL_OK : PARAREAL_FAILED;
  });
}

int parareal_ranks_f(const int* comm, int* rank) {
  const MPI_Comm ranks = comm_of(comm);
  int inter = 0;
  if (ranks == MPI_COMM_NULL || rank == nullptr || MPI_Comm_test_inter(ranks, &inter) != MPI_SUCCESS || inter != 0) {
    return 0;
  }
  *rank = rank_in(ranks);
  return size_of(ranks);
}

int parareal_share_f(const int* comm, double* numbers, int count) {
  const MPI_Comm ranks = comm_of(comm);
  if (ranks == MPI_COMM_NULL) {
    return PARAREAL_BAD_INPUT;
  }
  wait_for_all(ranks); // Rank 0 may be timing something.
  return MPI_Bcast(numbers, count, MPI_DOUBLE, 0, ranks) == MPI_SUCCESS ? PARAREAL_OK : PARAREAL_FAILED;
}

int parareal_start_mpi() {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    int provided = 0;
    started_mpi = MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided) == MPI_SUCCESS;
  }
  return mpi_is_running() ? MPI_Comm_c2f(MPI_COMM_WORLD) : 0;
}

void parareal_end_mpi() {
  if (started_mpi && mpi_is_running()) {
    MPI_Finalize();
  }
}
