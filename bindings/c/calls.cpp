// The functions of the C API that create, configure and run a solver.
#include "bindings/c/solver.hpp"
#include "parareal/self_check.hpp"

#include <charconv>
#include <cmath>
#include <csignal>
#include <memory>
#include <utility>

namespace {

using namespace parareal;

/// Presents the user's C callbacks as the Problem that the C++ library solves. A callback that reports a failure
/// becomes a RunError.
class CallbackProblem final : public Problem {
public:
  CallbackProblem(parareal_solver& solver, parareal_propagator fine, parareal_propagator coarse, void* user)
      : solver_(solver), fine_(fine), coarse_(coarse), user_(user) {}

  /// Advances the one given state over its slice with the user's fine solver. A failure of that solver is ignored if a
  /// poll had already told it that the result is not needed.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    /// Forwards polls from the user's C code, remembers a request to stop, and keeps any exception for later.
    struct GuardedPoll final : Poll {
      explicit GuardedPoll(Poll& watched) : poll(watched) {}
      bool operator()(double done) override {
        try {
          return wanted = wanted && poll(done);
        } catch (const std::exception&) { // An exception must not unwind through the user's C code.
          error = std::current_exception();
          return wanted = false;
        }
      }
      Poll& poll;                 ///< The library's poll, to which calls are forwarded.
      bool wanted = true;         ///< False once the fine solve's result is no longer needed.
      std::exception_ptr error{}; ///< What the library's poll threw, or null.
    } watched(poll);
    const Slice& slice = slices[0];
    const std::string fault = fine_ != nullptr ? call_for_fault(&watched, fine_, *states[0], slice.start, slice.end)
                                               : call_for_fault(&watched, solver_.stepper, *states[0], slice.start,
                                                                slice.end, solver_.stepping.steps);
    if (watched.error) {
      std::rethrow_exception(watched.error);
    }
    throw_if_fault(watched.wanted ? fault : "");
  }
  void coarse(Vector& state, const Slice& slice) override {
    coarse_ == nullptr ? take_steps(state, slice, 1)
                       : throw_if_fault(call_for_fault(nullptr, coarse_, state, slice.start, slice.end));
  }
  [[nodiscard]] StepperFacts stepping() const override {
    const StepperFacts& given = solver_.stepping;
    return solver_.stepper == nullptr ? StepperFacts{}
                                      : StepperFacts{given.steps, given.order, given.least_steps, coarse_ != nullptr};
  }
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override {
    throw_if_fault(call_for_fault(nullptr, solver_.stepper, state, slice.start, slice.end, steps));
  }
  /// Advances a state on a level from 2 up, with the user's solver for those levels, or else with the coarse solver.
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    solver_.coarser == nullptr
        ? coarse_in_use(state, interval)
        : throw_if_fault(call_for_fault(nullptr, solver_.coarser, state, interval.start, interval.end, level.number));
  }
  /// Returns whether the user's fine solver has been seen to call `parareal_poll` in this run.
  [[nodiscard]] bool polls() const override { return solver_.has_polled; }

  /// Returns the user's norm of a − b, or the maximum norm if the user has set none.
  double distance(std::span<const double> a, std::span<const double> b) override {
    if (solver_.norm == nullptr) {
      return Problem::distance(a, b);
    }
    difference_.resize(a.size());
    std::transform(a.begin(), a.end(), b.begin(), difference_.begin(), std::minus{});
    double norm = 0;
    const auto measure = [&](const double* values, std::size_t size, void* user) {
      norm = solver_.norm(values, size, user);
      return 0;
    };
    throw_if_fault(call_for_fault(nullptr, measure, difference_), "the norm failed: ");
    return norm;
  }

  /// Returns the user's observer as a C++ callable, which is empty if the user has set none.
  [[nodiscard]] Observer observer() {
    if (solver_.observer == nullptr) {
      return {};
    }
    return [this](const Vector& state, double time) {
      throw_if_fault(call_for_fault(nullptr, solver_.observer, state, time), "the observer failed: ");
    };
  }

private:
  /// Calls one of the user's callbacks on `state`, and returns why it failed, or an empty string if it succeeded.
  /// During the call, `parareal_poll` forwards to `poll`, which may be null. Calls may nest, since the coarse solver
  /// runs inside the fine solver's polls.
  template <class Function, class State, class... More>
  std::string call_for_fault(Poll* poll, const Function& function, State& state, More... more) {
    Poll* const outer_poll = std::exchange(solver_.poll, poll);
    std::optional<std::string> failure = std::exchange(solver_.failure, std::nullopt);
    const int status = function(state.data(), state.size(), more..., user_);
    solver_.poll = outer_poll;
    std::swap(failure, solver_.failure);
    return failure.value_or(status == 0 ? "" : "it returned " + std::to_string(status));
  }
  /// Throws a RunError with the prefix `who` and the text `fault`, unless `fault` is empty.
  static void throw_if_fault(const std::string& fault, const char* who = "") {
    if (!fault.empty()) {
      throw RunError(who + fault);
    }
  }

  parareal_solver& solver_;
  parareal_propagator fine_;
  parareal_propagator coarse_;
  void* user_;        ///< The user's pointer, which is passed to every callback.
  Vector difference_; ///< Scratch space for the difference of two states, whose norm the user computes.
};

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

/// Clears the report, the warnings and the note of polling that the solver's previous run left.
void forget_results(parareal_solver& solver) {
  solver.report.reset();
  solver.warnings.clear();
  solver.has_polled = false;
}

/// Returns a message if the state or the solvers that were passed to the C API are unfit, and otherwise an empty
/// string.
const char* argument_fault(const parareal_solver& solver, const double* u, std::size_t size, parareal_propagator fine,
                           parareal_propagator coarse) {
  if (u == nullptr && size > 0) {
    return "the state is NULL";
  }
  if (solver.stepper == nullptr) {
    return fine == nullptr || coarse == nullptr ? "a propagator is NULL" : "";
  }
  return fine != nullptr              ? "a stepper is set, so the fine propagator must be NULL"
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
  const int status = status_of(solver, [&](parareal_solver& own) {
    c::set_option(own, name != nullptr ? name : "", value != nullptr ? value : "");
    return PARAREAL_OK;
  });
  if (status != PARAREAL_OK && solver != nullptr && solver->bad_option.empty()) {
    solver->bad_option = solver->message;
  }
  return status;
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
    solver->stepping.steps = steps;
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
    forget_results(own);
    const Communicators comms(comm, own.space);
    refuse_together(comms, !own.bad_option.empty() ? own.bad_option
                           : times == nullptr      ? "the times are NULL"
                                                   : argument_fault(own, u, size, fine, coarse));
    CallbackProblem problem(own, fine, coarse, user);
    Vector state(u, u + size);
    const auto signals = own.stop_on_signals ? std::make_unique<StopSignals>() : nullptr;
    own.options.stop = signals ? &StopSignals::asked : nullptr;
    const Report& report =
        own.report.emplace(run(comms, problem, state, {times, slices + 1}, own.options, problem.observer()));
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

int parareal_check(parareal_solver* solver, const double* u, size_t size, double t0, double t1,
                   parareal_propagator fine, parareal_propagator coarse, void* user) {
  return status_of(solver, [&](parareal_solver& own) {
    forget_results(own);
    if (const std::string fault =
            t0 < t1 ? argument_fault(own, u, size, fine, coarse) : "the slice must end after it starts";
        !fault.empty()) {
      throw InputError(fault);
    }
    CallbackProblem problem(own, fine, coarse, user);
    validate(problem.stepping());
    try {
      own.warnings = check_problem(problem, {u, u + size}, {0, t0, t1});
    } catch (const std::exception& error) {
      own.warnings = {std::string("a propagator failed: ") + error.what()};
    }
    for (const std::string& fault : own.warnings) {
      own.message += (own.message.empty() ? "" : "\n") + fault;
    }
    return own.warnings.empty() ? PARAREAL_OK : PARAREAL_FAILED;
  });
}

int parareal_poll(parareal_solver* solver, double done) {
  if (solver == nullptr || solver->poll == nullptr) {
    return 1; // The user's stepper can thus serve as the coarse solver too, or run on its own.
  }
  solver->has_polled = true;
  return (*solver->poll)(done) ? 1 : 0;
}

int parareal_fail(parareal_solver* solver, const char* message) {
  if (solver != nullptr) {
    solver->failure = message != nullptr && *message != '\0' ? message : "it gave no reason";
  }
  return PARAREAL_FAILED;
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
