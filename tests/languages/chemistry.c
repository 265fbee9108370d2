/* Tests tolerances by component and emitted rows through the C API, and prints each failure. The system has a closed
   form: a' = -a, b' = a, and a trace species c' = -2e12 c^2 that starts at 1e-12. */
#include <math.h>
#include <parareal/parareal.h>
#include <stdio.h>
#include <string.h>

#define EXPECT(holds) (failures += (holds) ? 0 : printf("FAILED: line %d: %s\n", __LINE__, parareal_message(solver)))

enum { size = 3, slices = 16 };
static parareal_solver* solver;
static double row_offset; /* It is added to the time of each emitted row. */
static int streamed;      /* The number of rows that have reached `on_emit` in order. */

static int fine(double* u, size_t count, double t0, double t1, void* user) {
  (void)user;
  u[1] += u[0] * (1 - exp(t0 - t1));
  u[0] *= exp(t0 - t1);
  u[2] /= 1 + 2e12 * u[2] * (t1 - t0);
  parareal_emit(solver, t1 + row_offset, u, count); /* The run must notice a refused row, though this ignores it. */
  return 0;
}

/* It is exact for the main species, so that only the trace species needs iterations. */
static int coarse(double* u, size_t count, double t0, double t1, void* user) {
  (void)count, (void)user;
  u[1] += u[0] * (1 - exp(t0 - t1));
  u[0] *= exp(t0 - t1);
  u[2] *= exp(-2e12 * u[2] * (t1 - t0));
  return parareal_emitting(solver);
}

static int on_emit(const double* values, size_t count, double t, void* user) {
  (void)user;
  return count != size || t != ++streamed / 4.0 || fabs(values[0] - exp(-t)) > 1e-9;
}

static int solve(void) {
  double u[size] = {1, 0, 1e-12}, times[slices + 1];
  return parareal_solve(solver, MPI_COMM_WORLD, u, size, parareal_uniform_times(0, 4, slices, times), slices, fine,
                        coarse, NULL);
}

/* Returns the largest relative error of any species in any row of the last run. */
static double largest_error(void) {
  double error = 0, t = 0;
  const double* u = NULL;
  for (size_t row = 0; (u = parareal_row(solver, row, &t, NULL)) != NULL; ++row) {
    error = fmax(fmax(error, fabs(u[0] / exp(-t) - 1)),
                 fmax(fabs(u[1] / -expm1(-t) - 1), fabs(u[2] * 1e12 * (1 + 2 * t) - 1)));
  }
  return error;
}

int main(void) {
  int failures = 0;
  const double tolerances[size] = {1e-12, 1e-12, 1e-24};
  MPI_Init(NULL, NULL);
  solver = parareal_create();
  parareal_set_number(solver, "relative_tolerance", 1e-9);
  EXPECT(solve() == PARAREAL_OK && largest_error() > 1e-3);
  parareal_set_tolerances(solver, tolerances, size);
  EXPECT(solve() == PARAREAL_OK && parareal_get(solver, "rows") == slices && largest_error() < 1e-8);

  parareal_set_on_emit(solver, on_emit);
  EXPECT(solve() == PARAREAL_OK && parareal_get(solver, "rows") == 0);
  EXPECT(streamed == (parareal_get(solver, "rank") == 0 ? slices : 0));

  row_offset = 0.1;
  EXPECT(solve() == PARAREAL_BAD_INPUT && strstr(parareal_message(solver), "outside its slice"));
  EXPECT(parareal_emit(solver, 0, tolerances, 1) == PARAREAL_BAD_INPUT &&
         strstr(parareal_message(solver), "outside the fine solver"));
  parareal_set_tolerances(solver, tolerances, 2);
  EXPECT(solve() == PARAREAL_BAD_INPUT && strstr(parareal_message(solver), "2 tolerances by component"));
  parareal_destroy(solver);
  MPI_Finalize();
  return failures > 0;
}
