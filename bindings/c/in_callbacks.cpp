// The functions of the C API that a user's solver calls while it runs.
#include "bindings/c/solver.hpp"
#include "parareal/solver_calls.hpp"

namespace {

using namespace parareal;

/// Runs `work`, and returns a status. An exception makes the running callback fail, even if that ignores the status.
/// Outside a run it becomes the solver's message.
template <class Work> int as_part_of_callback(parareal_solver* solver, const Work& work) {
  if (solver == nullptr) {
    return PARAREAL_BAD_INPUT;
  }
  try {
    work();
    return PARAREAL_OK;
  } catch (const std::exception& error) {
    const bool bad_data = dynamic_cast<const InputError*>(&error) != nullptr;
    solver->message = error.what();
    if (solver->busy && !solver->failure) {
      solver->failure = {bad_data, error.what()};
    }
    return bad_data ? PARAREAL_BAD_INPUT : PARAREAL_FAILED;
  }
}

} // namespace

int parareal_poll(parareal_solver* solver, double done) {
  if (solver == nullptr || solver->poll == nullptr) {
    return 1; // The user's stepper can thus serve as the coarse solver too, or run on its own.
  }
  solver->has_polled = true;
  return (*solver->poll)(done) ? 1 : 0;
}

int parareal_emit(parareal_solver* solver, double t, const double* values, size_t count) {
  return as_part_of_callback(solver, [&] {
    if (values == nullptr && count > 0) {
      throw DataError("the values to emit are NULL");
    }
    detail::SolverCall::emit(nullptr, t, {values, count});
  });
}

int parareal_emitting(const parareal_solver* solver) { return solver != nullptr && emitting() ? 1 : 0; }

void parareal_count_steps(parareal_solver* solver, double steps) {
  (void)as_part_of_callback(solver, [&] { count_steps(steps); });
}

int parareal_fail(parareal_solver* solver, const char* message) {
  // A row that was refused is the likely reason why the callback gives up, so its message stays.
  if (solver != nullptr && !(solver->failure && solver->failure->bad_data)) {
    solver->failure = {false, message != nullptr && *message != '\0' ? message : "it gave no reason"};
  }
  return PARAREAL_FAILED;
}
