/* The C99 interface of parareal, a library for parallel-in-time integration. docs/reference/c.md is its manual. */
#ifndef PARAREAL_PARAREAL_H
#define PARAREAL_PARAREAL_H

#include <mpi.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The status that the functions return as an int. After any but PARAREAL_OK, parareal_message says why. */
enum parareal_status {
  PARAREAL_OK = 0,
  PARAREAL_FAILED = 1,       /* A callback failed or gave NaN, a write failed, or parareal_check found a fault. */
  PARAREAL_BAD_INPUT = 2,    /* An option or argument was not valid, and nothing was computed. */
  PARAREAL_NOT_CONVERGED = 3 /* The run reached max_iterations before it converged, or it was stopped. */
};

/* An opaque handle that holds the options and hooks for runs, and the results of the last call. Only one thread may
   use it at a time. */
typedef struct parareal_solver parareal_solver;

/* The user's fine or coarse solver: advances the `size` numbers in u from time t0 to t1, in place. `user` is the
   pointer given to parareal_solve or parareal_check. It returns 0 on success; anything else is a failure. */
typedef int (*parareal_propagator)(double* u, size_t size, double t0, double t1, void* user);
/* A callback that is shown the solution u, of `size` numbers, at time t. `user` is the pointer given to
   parareal_solve. It returns 0 on success; anything else makes the run fail. */
typedef int (*parareal_observer)(const double* u, size_t size, double t, void* user);
/* A callback that returns the norm of the difference of two states, which has `size` numbers. `user` is the pointer
   given to parareal_solve or parareal_check. */
typedef double (*parareal_norm)(const double* difference, size_t size, void* user);
/* The user's solver for the multilevel schedule's levels from 2 up, whose steps span several slices: advances u from
   time t0 to t1, in place. `user` is the pointer given to parareal_solve. It returns 0 on success; anything else is
   a failure. */
typedef int (*parareal_coarser)(double* u, size_t size, double t0, double t1, size_t level, void* user);
/* The user's one solver, from which the library builds the cheaper ones: advances u from time t0 to t1, in place, with
   this many equal steps. It returns 0 on success; anything else is a failure. */
typedef int (*parareal_stepper)(double* u, size_t size, double t0, double t1, size_t steps, void* user);
/* The user's one solver if it chooses its own steps: advances u from time t0 to t1, in place, to this relative
   tolerance. It returns 0 on success; anything else is a failure. */
typedef int (*parareal_adaptive)(double* u, size_t size, double t0, double t1, double tolerance, void* user);
/* A callback that is told how far a run has got: the slices that are done, the iterations of the present
   window, the last iteration's largest change, and the tolerance. It returns 0 on success; anything else makes the run
   fail. */
typedef int (*parareal_progress)(size_t slices_done, size_t iteration, double update, double tolerance, void* user);
/* A callback that is told the work that an assessment has done and its budget, both counted in fine solves. It returns
   0 on success; anything else makes the assessment fail. */
typedef int (*parareal_on_work)(double work, double budget, void* user);

/* Creates a solver with the default options. Returns NULL if there is no memory; every function accepts a NULL
   solver, and then fails or does nothing. */
parareal_solver* parareal_create(void);
/* Frees a solver, and the texts and lists that it has returned. NULL is allowed. */
void parareal_destroy(parareal_solver* solver);

/* Sets an option by the name of its command-line flag, such as "schedule" or "max_iterations", and returns a
   parareal_status. If it fails, so does every later solve, so that a mistake cannot go unnoticed. */
int parareal_set(parareal_solver* solver, const char* name, const char* value);
/* Sets an option, such as "tolerance", to a number, and returns a parareal_status. It is parareal_set without the
   need to format the value; if it fails, so does every later solve. */
int parareal_set_number(parareal_solver* solver, const char* name, double value);

/* Sets a callback that is called on rank 0 with the start state and then the state at each slice end, in order. NULL
   removes it. */
void parareal_set_observer(parareal_solver* solver, parareal_observer observer);
/* Sets the norm in which the changes of states are compared with the tolerance. NULL means the maximum norm. */
void parareal_set_norm(parareal_solver* solver, parareal_norm norm);
/* Sets the solver for the multilevel schedule's levels from 2 up. NULL means that the coarse solver serves there
   too. */
void parareal_set_coarser(parareal_solver* solver, parareal_coarser coarser);
/* Makes `stepper` with this many steps on each slice the fine solver. parareal_solve and parareal_check must then get
   NULL for `fine`, and may get NULL for `coarse`. The options "order" and "least_steps" describe the stepper, and are
   found if they are not set. NULL removes the stepper. */
void parareal_set_stepper(parareal_solver* solver, parareal_stepper stepper, size_t steps);
/* Makes `adaptive` with this relative tolerance the fine solver, in place of any stepper. parareal_solve and
   parareal_check must then get NULL for `fine`, and may get NULL for `coarse`. A run moves the inner times so that all
   slices cost the same, unless it has an observer or the option "keep_times". NULL removes the solver. */
void parareal_set_adaptive(parareal_solver* solver, parareal_adaptive adaptive, double tolerance);
/* Copies one absolute tolerance for each of the `count` numbers of the state, and returns a parareal_status. They take
   the place of the option "tolerance", and "relative_tolerance" then refers to each number's own size. A count of 0
   removes them. */
int parareal_set_tolerances(parareal_solver* solver, const double* tolerances, size_t count);
/* Sets a callback that is called on rank 0 with each row of parareal_emit, in order, once its window has converged.
   The solver then keeps no rows, so that memory does not follow the length of the run. NULL removes it. */
void parareal_set_on_emit(parareal_solver* solver, parareal_observer on_emit);
/* Sets a callback that is called on the last rank after each of its iterations. NULL removes it. */
void parareal_set_progress(parareal_solver* solver, parareal_progress progress);
/* Sets a callback that is called on rank 0 whenever an assessment has done more work. NULL removes it. */
void parareal_set_on_work(parareal_solver* solver, parareal_on_work on_work);
/* Declares that each state is distributed in space. `space` holds the ranks that have the parts of one state, and
   that call the fine and the coarse solver together. MPI_COMM_NULL, the default, means that it is not distributed. */
void parareal_set_space(parareal_solver* solver, MPI_Comm space);

/* Writes the slices + 1 boundaries of equal time slices from `start` to `end` into `times`, and returns `times`. */
double* parareal_uniform_times(double start, double end, size_t slices, double* times);

/* Advances the state u, of `size` numbers, from times[0] to times[slices] by Parareal with the given fine and coarse
   solvers, and returns a parareal_status. `times` holds the slice boundaries, and `user` is passed to every
   callback. It is collective over `comm`: all ranks pass the same arguments, and get the same status and end state.
   After a failure or a stop, u is unchanged. */
int parareal_solve(parareal_solver* solver, MPI_Comm comm, double* u, size_t size, const double* times, size_t slices,
                   parareal_propagator fine, parareal_propagator coarse, void* user);
/* Says whether parareal_solve would pay with these arguments, from at most as much work as `budget` fine solves of one
   slice, and returns a parareal_status. It is collective over `comm`, whose ranks share the work. parareal_get_text
   then gives the "verdict" and, in plain words, the "assessment". parareal_get gives the "speedup" and the
   "iterations", each with ".low" and ".high", and the "work" that was done. */
int parareal_assess(parareal_solver* solver, MPI_Comm comm, const double* u, size_t size, const double* times,
                    size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user, double budget);
/* Tests the user's callbacks on the one slice from t0 to t1, starting from u. Each fault that would spoil a run
   becomes a warning (see parareal_warning), and the status is then PARAREAL_FAILED. It does not need MPI. */
int parareal_check(parareal_solver* solver, const double* u, size_t size, double t0, double t1,
                   parareal_propagator fine, parareal_propagator coarse, void* user);

/* Lets messages move during a fine solve. The fine solver should call it between its steps, with the finished
   fraction `done` from 0 to 1. If it returns 0, the result is no longer needed, and the fine solver should return.
   The coarse solver may run inside this call. Outside a fine solve it does nothing and returns 1. */
int parareal_poll(parareal_solver* solver, double done);
/* Hands over one row of output from within the fine solver: a time t within its slice, and `count` values. The run
   keeps the rows of each slice's last fine solve. Outside the fine solver or its slice, this returns
   PARAREAL_BAD_INPUT, and so does the run. On a cheaper rung of a stepper or an adaptive solver, it does nothing. */
int parareal_emit(parareal_solver* solver, double t, const double* values, size_t count);
/* Returns 1 within a fine solve whose rows may be kept, and otherwise 0. A solver that also runs on cheaper rungs, or
   outside a run, can ask this before it spends work on its output. */
int parareal_emitting(const parareal_solver* solver);
/* Lets an adaptive solver report that it has taken so many more steps, in any unit of work. The counts then place the
   slices, and the option "cost_step" is charged for each. Outside a solver's call it does nothing. */
void parareal_count_steps(parareal_solver* solver, double steps);
/* Records why the running callback fails, and returns a nonzero status for the callback to return: `return
   parareal_fail(solver, "why");`. */
int parareal_fail(parareal_solver* solver, const char* message);

/* Returns why the last call of set, solve or check did not succeed, or "" if it did. The text is valid until the
   solver's next call of set, solve, check or destroy. */
const char* parareal_message(const parareal_solver* solver);
/* Returns warning number `index`, counted from 0, of the last solve or check, or NULL past the last one. The text is
   valid until the solver's next call of set, solve, check or destroy. */
const char* parareal_warning(const parareal_solver* solver, size_t index);
/* Returns note number `index`, counted from 0, on what the last solve has made of its stepper, or NULL past the last
   one. The text is valid as long as a warning is. */
const char* parareal_note(const parareal_solver* solver, size_t index);
/* Returns the values of row number `index`, counted from 0, of those that the last solve has emitted, or NULL past the
   last one. It stores the row's time in *t and its number of values in *count, unless they are NULL. Every rank has all
   rows, and parareal_get gives their number as "rows". They are valid as long as a warning is. */
const double* parareal_row(const parareal_solver* solver, size_t index, double* t, size_t* count);
/* Returns a number from the last run by its name in a run record, such as "iterations" or "cost.fine". The name
   "rank" gives the calling process's rank. Returns NaN if there is no such name, or no run. The "speedup" over
   sequential stepping is NaN too if the run was stopped or resumed, since it then did only a part of the work. */
double parareal_get(const parareal_solver* solver, const char* name);
/* Returns a list of numbers from the last run, and stores its length in *count unless that is NULL. The name is
   "updates", for the size of each iteration's change; "times", for the slice boundaries; "emitted", for the time, the
   number of values and the values of each row in turn; "ladder.middle_steps" or "ladder.middle_weights"; or, on rank 0,
   "timelines" or "log", laid out as docs/reference/c.md says. Returns NULL if there is no such list. The list is valid
   until the solver's next call of set, solve, check or destroy. */
const double* parareal_get_list(parareal_solver* solver, const char* name, size_t* count);
/* Returns a text by its name: "version" for the library's, or "schedule" for the schedule of the last run, or before
   a run the one that is set. After an assessment, there are also "verdict" and "assessment". Returns NULL for any other
   name. */
const char* parareal_get_text(const parareal_solver* solver, const char* name);

/* Does what parareal_solve does, but takes a pointer to the communicator's Fortran handle. It is for bindings to
   other languages, which cannot pass a C MPI_Comm. */
int parareal_solve_f(parareal_solver* solver, const int* comm, double* u, size_t size, const double* times,
                     size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user);
/* Does what parareal_assess does, but takes a pointer to the communicator's Fortran handle. It is for bindings to other
   languages. */
int parareal_assess_f(parareal_solver* solver, const int* comm, const double* u, size_t size, const double* times,
                      size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user, double budget);
/* Sets the ranks that share one distributed state, as parareal_set_space does, but takes a pointer to the
   communicator's Fortran handle. It is for bindings to other languages. */
void parareal_set_space_f(parareal_solver* solver, const int* space);
/* Returns the number of ranks in the communicator with this Fortran handle, and stores the caller's rank in *rank.
   Returns 0 if the handle names no usable communicator. It is for bindings to other languages. */
int parareal_ranks_f(const int* comm, int* rank);
/* Gives every rank of the communicator with this Fortran handle the `count` numbers of its rank 0, and returns a
   parareal_status. It is collective, and is for bindings to other languages. */
int parareal_share_f(const int* comm, double* numbers, int count);
/* Initializes MPI with MPI_THREAD_SERIALIZED, unless MPI has been initialized already. Returns the Fortran handle of
   MPI_COMM_WORLD. */
int parareal_start_mpi(void);
/* Finalizes MPI if parareal_start_mpi initialized it, and otherwise does nothing. */
void parareal_end_mpi(void);

#ifdef __cplusplus
}
#endif

#endif
