/* Solves the problem of same.cpp through the C API, and then tests the rest of that API. It prints each failure. */
#include <math.h>
#include <parareal/parareal.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(holds)                                                                                                  \
  (failures += (holds) ? 0 : printf("FAILED: line %d: %s\n", __LINE__, parareal_message(run.solver)))

enum { size = 6, slices = 16 };

/* The state that the test shares with its callbacks. */
struct run {
  parareal_solver* solver;
  int observed;      /* The number of calls to the observer. */
  int refused_polls; /* The number of solves that a poll has told to stop. */
  int failing_slice; /* The index of the slice on which the fine solver fails, or -1 for none. */
};

/* Advances u from t0 to t1 by `steps` backward Euler steps, and polls after each. Returns 0 on success. */
static int advance(double* u, double t0, double t1, int steps, struct run* run) {
  const double dt = (t1 - t0) / steps;
  for (int step = 1; step <= steps; ++step) {
    for (int i = 0; i < size; ++i) {
      u[i] = (u[i] + dt * cos(t0 + step * dt)) / (1 + dt * (i + 1));
    }
    if (!parareal_poll(run->solver, (double)step / steps)) {
      u[0] = NAN;
      return ++run->refused_polls; /* The library must ignore the NaN and the status of a solve that it stopped. */
    }
  }
  return steps > 1 && t0 == run->failing_slice / 4.0 ? parareal_fail(run->solver, "no more coffee") : 0;
}

static int fine(double* u, size_t count, double t0, double t1, void* run) {
  return count != size ? 1 : advance(u, t0, t1, 20, run);
}
static int coarse(double* u, size_t count, double t0, double t1, void* run) {
  return count != size ? 1 : advance(u, t0, t1, 1, run);
}

/* An observer that fails unless it gets plausible states at t = 0, 0.25, 0.5 and so on, in order. */
static int observe(const double* u, size_t count, double t, void* run) {
  return !(u[count - 1] > -1) || t != ((struct run*)run)->observed++ / 4.0;
}

/* A norm so small that a run with it needs fewer iterations, which shows that the library uses it. */
static double tiny_norm(const double* difference, size_t count, void* run) {
  (void)run;
  double sum = 0;
  for (size_t i = 0; i < count; ++i) {
    sum += fabs(difference[i]);
  }
  return 1e-4 * sum;
}

/* Resets u to the initial state, solves up to t = 4, and returns the library's status. */
static int solve(struct run* run, double* u) {
  double times[slices + 1];
  for (int i = 0; i < size; ++i) {
    u[i] = 1;
  }
  return parareal_solve(run->solver, MPI_COMM_WORLD, u, size, parareal_uniform_times(0, 4, slices, times), slices, fine,
                        coarse, run);
}

/* Takes backward Euler steps of u' = -u. */
static int decay(double* u, size_t size, double t0, double t1, size_t steps, void* user) {
  (void)size, (void)user;
  u[0] *= pow(1 + (t1 - t0) / (double)steps, -(double)steps);
  return 0;
}

/* Returns whether a run with one solver gives the right answer, and says what it chose. */
static int a_stepper_works(void) {
  parareal_solver* solver = parareal_create();
  double u = 1, times[17];
  parareal_set_stepper(solver, decay, 100);
  const int works = parareal_check(solver, &u, 1, 0, 1, NULL, NULL, NULL) == PARAREAL_OK &&
                    parareal_solve(solver, MPI_COMM_WORLD, &u, 1, parareal_uniform_times(0, 2, 16, times), 16, NULL,
                                   NULL, NULL) == PARAREAL_OK &&
                    fabs(u - pow(1 + 2.0 / 1600, -1600)) < 1e-5 && parareal_get(solver, "ladder.fine_steps") == 100 &&
                    parareal_note(solver, 0) != NULL;
  parareal_destroy(solver);
  return works;
}

/* Returns whether an assessment of that run says that it pays, within its budget, and refuses a budget of 1. */
static int an_assessment_works(void) {
  parareal_solver* solver = parareal_create();
  double u = 1, times[17];
  parareal_uniform_times(0, 2, 16, times);
  parareal_set_stepper(solver, decay, 100);
  parareal_set_number(solver, "cost_step", 1);
  const int works =
      parareal_assess(solver, MPI_COMM_WORLD, &u, 1, times, 16, NULL, NULL, NULL, 8) == PARAREAL_OK &&
      strcmp(parareal_get_text(solver, "verdict"), "pays") == 0 && parareal_get(solver, "work") <= 8 &&
      parareal_get(solver, "speedup.low") < parareal_get(solver, "speedup") &&
      parareal_get(solver, "speedup.high") < 16 &&
      parareal_assess(solver, MPI_COMM_WORLD, &u, 1, times, 16, NULL, NULL, NULL, 1) == PARAREAL_BAD_INPUT &&
      parareal_get_text(solver, "verdict") == NULL;
  parareal_destroy(solver);
  return works;
}

int main(void) {
  int failures = 0;
  double u[size], first[size];
  struct run run = {parareal_create(), 0, 0, -1};
  EXPECT(solve(&run, u) == PARAREAL_BAD_INPUT && strstr(parareal_message(run.solver), "MPI_Init"));
  MPI_Init(NULL, NULL);
  parareal_set(run.solver, "schedule", "sync");
  parareal_set_number(run.solver, "tolerance", 1e-6);
  parareal_set_observer(run.solver, observe);
  EXPECT(solve(&run, first) == PARAREAL_OK);
  const int leads = parareal_get(run.solver, "rank") == 0;
  const double iterations = parareal_get(run.solver, "iterations");
  if (leads) {
    printf("%g\n", iterations);
    for (int i = 0; i < size; ++i) {
      printf("%.17g\n", first[i]);
    }
  }
  size_t count = 0;
  const double* updates = parareal_get_list(run.solver, "updates", &count);
  EXPECT((double)count == iterations && updates[count - 1] < 1e-6 && run.observed == (leads ? slices + 1 : 0));
  EXPECT(isnan(parareal_get(run.solver, "itterations")) && parareal_warning(run.solver, 0) == NULL);
  const double sequential = slices * parareal_get(run.solver, "cost.fine");
  EXPECT(fabs(parareal_get(run.solver, "speedup") * parareal_get(run.solver, "seconds") - sequential) <=
         1e-9 * sequential);
  parareal_set_observer(run.solver, NULL);

  EXPECT(a_stepper_works());
  EXPECT(an_assessment_works());
  const char* schedules[] = {"sequential", "pipelined", "async", "EAGER", "multilevel"};
  for (int i = 0; i < 5; ++i) {
    EXPECT(parareal_set(run.solver, "schedule", schedules[i]) == PARAREAL_OK && solve(&run, u) == PARAREAL_OK);
    EXPECT(fabs(u[0] - first[0]) < 1e-5);
  }
  parareal_set_norm(run.solver, tiny_norm);
  EXPECT(solve(&run, u) == PARAREAL_OK && parareal_get(run.solver, "iterations") < iterations);
  EXPECT(parareal_check(run.solver, u, size, 0, 0.25, fine, coarse, &run) == PARAREAL_OK);

  run.failing_slice = 9;
  EXPECT(solve(&run, u) == PARAREAL_FAILED && u[0] == 1 &&
         strstr(parareal_message(run.solver), "slice 9 (t = 2.25 to 2.5): the fine solver failed: no more coffee"));
  EXPECT(parareal_check(run.solver, u, size, 2.25, 2.5, fine, coarse, &run) == PARAREAL_FAILED);
  run.failing_slice = -1;
  parareal_set(run.solver, "max-iterations", "1");
  EXPECT(solve(&run, u) == PARAREAL_NOT_CONVERGED);
  parareal_set_number(run.solver, "max_iterations", 0);
  EXPECT(solve(&run, u) == PARAREAL_OK);
  if (leads) { /* One rank sets a bad value and carries on. The solve must then fail on all ranks. */
    EXPECT(parareal_set(run.solver, "tolerance", "1,5e-8") == PARAREAL_BAD_INPUT);
  }
  EXPECT(solve(&run, u) == PARAREAL_BAD_INPUT &&
         strstr(parareal_message(run.solver), leads ? "1,5e-8" : "another rank"));
  EXPECT(parareal_set(NULL, "seed", "1") == PARAREAL_BAD_INPUT);
  parareal_destroy(run.solver);
  MPI_Finalize();
  return failures > 0;
}
