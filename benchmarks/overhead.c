/* Prints the time that the C API adds to a fine solve of 10 ms with 10,000 unknowns, as a fraction of those 10 ms. */
#include <parareal/parareal.h>
#include <stdio.h>

enum { size = 10000, slices = 100 };

/* Stands in for a solver: keeps busy for 10 ms, and adds the seconds that it took to the double at `inside`. */
static int fine(double* u, size_t count, double t0, double t1, void* inside) {
  const double begin = MPI_Wtime();
  for (u[count - 1] += t1 - t0; MPI_Wtime() < begin + 0.01;) {
  }
  *(double*)inside += MPI_Wtime() - begin;
  return 0;
}

int main(void) {
  static double u[size], times[slices + 1];
  double inside = 0;
  MPI_Init(NULL, NULL);
  parareal_solver* solver = parareal_create();
  parareal_set(solver, "schedule", "sequential");
  parareal_uniform_times(0, 1, slices, times);
  const int status = parareal_solve(solver, MPI_COMM_WORLD, u, size, times, slices, fine, fine, &inside);
  printf("%g\n", parareal_get(solver, "seconds") / inside - 1);
  parareal_destroy(solver);
  MPI_Finalize();
  return status;
}
