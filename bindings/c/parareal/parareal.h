/* Parallel-in-time integration from C99. docs/c.md is its manual. */
#ifndef PARAREAL_PARAREAL_H
#define PARAREAL_PARAREAL_H

#include <mpi.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* After any but the first, parareal_message says why. */
enum parareal_status {
  PARAREAL_OK = 0,
  PARAREAL_FAILED = 1,       /* a callback failed or gave NaN, or a write did; or the self-check found a fault */
  PARAREAL_BAD_INPUT = 2,    /* nothing was computed */
  PARAREAL_NOT_CONVERGED = 3 /* within max_iterations, or the run was stopped */
};

/* Holds options and hooks, and the results of its last call. One thread may use it at a time. */
typedef struct parareal_solver parareal_solver;

/* Each callback gets the `user` of the call. Those that return an int fail with anything but 0. */
typedef int (*parareal_propagator)(double* u, size_t size, double t0, double t1, void* user);
typedef int (*parareal_observer)(const double* u, size_t size, double t, void* user);
typedef double (*parareal_norm)(const double* difference, size_t size, void* user);
typedef int (*parareal_coarser)(double* u, size_t size, double t0, double t1, size_t level, void* user);

/* NULL if there is no memory; every function takes that, and fails. */
parareal_solver* parareal_create(void);
void parareal_destroy(parareal_solver* solver);

/* Sets an option by the name of its flag, such as "schedule" or "max_iterations". If that fails, so does every later
   solve, so a slip cannot go unnoticed. */
int parareal_set(parareal_solver* solver, const char* name, const char* value);
int parareal_set_number(parareal_solver* solver, const char* name, double value);

/* Called on rank 0 with the start state and each slice end, in order. */
void parareal_set_observer(parareal_solver* solver, parareal_observer observer);
/* In place of the maximum norm. */
void parareal_set_norm(parareal_solver* solver, parareal_norm norm);
/* In place of G, on the multilevel schedule's levels from 2 up. */
void parareal_set_coarser(parareal_solver* solver, parareal_coarser coarser);
/* For a state that is distributed in space: the ranks that hold its parts, and call the propagators together. */
void parareal_set_space(parareal_solver* solver, MPI_Comm space);

/* Writes the slices + 1 boundaries of equal slices, and returns `times`. */
double* parareal_uniform_times(double start, double end, size_t slices, double* times);

/* Advances u from times[0] to times[slices]. Collective: all ranks pass the same, and get the same status and end
   state. After a failure or a stop, u is as it was. */
int parareal_solve(parareal_solver* solver, MPI_Comm comm, double* u, size_t size, const double* times, size_t slices,
                   parareal_propagator fine, parareal_propagator coarse, void* user);
/* Tries the callbacks on one slice. Each fault that would spoil a run becomes a warning. It needs no MPI. */
int parareal_check(parareal_solver* solver, const double* u, size_t size, double t0, double t1,
                   parareal_propagator fine, parareal_propagator coarse, void* user);

/* For F to call between its steps, with the share that is done. On 0, return: the result is not needed. G may run
   inside this call. */
int parareal_poll(parareal_solver* solver, double done);
/* For a callback to say why it fails. Returns a value to return. */
int parareal_fail(parareal_solver* solver, const char* message);

/* Texts and lists last until the solver's next call of set, solve, check or destroy. */
const char* parareal_message(const parareal_solver* solver);
/* NULL past the last one. */
const char* parareal_warning(const parareal_solver* solver, size_t index);
/* A number of the last run, by its name in a run record, such as "iterations" or "cost.fine"; or "rank", this one's.
   NaN if there is no such name, or no run. */
double parareal_get(const parareal_solver* solver, const char* name);
/* "updates"; or on rank 0, "timelines", laid out as docs/c.md says. NULL if there is none. */
const double* parareal_get_list(parareal_solver* solver, const char* name, size_t* count);
/* "schedule" or "version"; otherwise NULL. */
const char* parareal_get_text(const parareal_solver* solver, const char* name);

/* For other languages, which know a communicator by its Fortran handle. */
int parareal_solve_f(parareal_solver* solver, const int* comm, double* u, size_t size, const double* times,
                     size_t slices, parareal_propagator fine, parareal_propagator coarse, void* user);
void parareal_set_space_f(parareal_solver* solver, const int* space);
/* Starts MPI unless it has been started, and returns the Fortran handle of MPI_COMM_WORLD. */
int parareal_start_mpi(void);
/* Finalizes MPI if that started it. */
void parareal_end_mpi(void);

#ifdef __cplusplus
}
#endif

#endif
