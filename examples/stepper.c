/* One solver and no coarse one: the Allen-Cahn equation u' = 0.001 u_xx + u - u^3 on a rod with insulated ends.
   The solver takes its number of steps as an argument, so the library builds the cheaper solvers from it.
   mpiexec -n 2 stepper    prints    u(0, 16) = 1.0000 */
#include <parareal/parareal.h>
#include <stdio.h>

enum { points = 4000, slices = 64, fine_steps = 1000 };

/* Takes equal steps from t0 to t1. Each treats the reaction explicitly, and solves a tridiagonal system for the
   diffusion. */
static int advance(double* u, size_t size, double t0, double t1, size_t steps, void* user) {
  (void)user;
  const double step = (t1 - t0) / (double)steps;
  const double coupling = 0.001 * step * (double)(size * size);
  double inverse[points]; /* The inverses of the pivots of that system. */
  for (size_t i = 0; i < size; ++i) {
    const double diagonal = 1 + (i == 0 || i + 1 == size ? 1 : 2) * coupling;
    inverse[i] = 1 / (diagonal - (i > 0 ? coupling * coupling * inverse[i - 1] : 0));
  }
  for (size_t taken = 0; taken < steps; ++taken) {
    for (size_t i = 0; i < size; ++i) {
      u[i] = (u[i] + step * u[i] * (1 - u[i] * u[i]) + (i > 0 ? coupling * u[i - 1] : 0)) * inverse[i];
    }
    for (size_t i = size - 1; i > 0; --i) {
      u[i - 1] += coupling * inverse[i - 1] * u[i];
    }
  }
  return 0;
}

int main(void) {
  MPI_Init(NULL, NULL);
  double u[points], times[slices + 1];
  for (size_t i = 0; i < points; ++i) {
    const double x = (double)i / points;
    u[i] = (0.3 - x) * (0.7 - x) * (1 + x);
  }
  parareal_uniform_times(0, 16, slices, times);

  parareal_solver* solver = parareal_create();
  parareal_set_stepper(solver, advance, fine_steps);
  parareal_set(solver, "error_share", "0.1"); /* Stop within a tenth of the error that the steps cause anyway. */
  const int status = parareal_solve(solver, MPI_COMM_WORLD, u, points, times, slices, NULL, NULL, NULL);
  if (status != PARAREAL_OK || parareal_get(solver, "rank") == 0) {
    status == PARAREAL_OK ? printf("u(0, 16) = %.4f\n", u[0]) : puts(parareal_message(solver));
  }
  parareal_destroy(solver);
  MPI_Finalize();
  return status;
}
