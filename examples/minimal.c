/* u' = -u from u(0) = 1, in C.
   mpiexec -n 2 minimal_c    prints    u(2) = 0.1353 */
#include <parareal/parareal.h>
#include <stdio.h>

static int fine(double* u, size_t size, double t0, double t1, void* user) {
  (void)size, (void)user;
  for (int step = 0; step < 1000; ++step) {
    u[0] -= (t1 - t0) / 1000 * u[0];
  }
  return 0;
}
static int coarse(double* u, size_t size, double t0, double t1, void* user) {
  (void)size, (void)user;
  u[0] /= 1 + (t1 - t0);
  return 0;
}

int main(void) {
  MPI_Init(NULL, NULL);
  parareal_solver* solver = parareal_create();
  double u = 1, times[17];
  parareal_uniform_times(0, 2, 16, times);
  const int status = parareal_solve(solver, MPI_COMM_WORLD, &u, 1, times, 16, fine, coarse, NULL);
  if (status != PARAREAL_OK || parareal_get(solver, "rank") == 0) {
    status == PARAREAL_OK ? printf("u(2) = %.4f\n", u) : puts(parareal_message(solver));
  }
  MPI_Finalize();
  return status;
}
