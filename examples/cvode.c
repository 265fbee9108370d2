/* SUNDIALS CVODE as the fine and the coarse solver, on Robertson's stiff chemical kinetics:
     a' = -0.04 a + 1e4 b c,   b' = 0.04 a - 1e4 b c - 3e7 b^2,   c' = 3e7 b^2.
   mpiexec -n 2 cvode    prints    a(40) = 0.71583, within 10 x tolerance of the sequential run */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <parareal/parareal.h>
#include <stdio.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

/* Each rank runs CVODE alone. A SUNDIALS 7 that was built with MPI wants a real communicator or MPI_COMM_NULL, and only
   the real one also works in a simulation. Every other SUNDIALS wants 0. */
#if SUNDIALS_VERSION_MAJOR >= 7 && SUNDIALS_MPI_ENABLED
#define CVODE_RANKS MPI_COMM_SELF
#else
#define CVODE_RANKS 0
#endif

enum { species = 3, slices = 16 };

/* What the callbacks need. It reaches them through their last argument. */
struct run {
  parareal_solver* solver;
  SUNContext context;
};

/* The right-hand side of Robertson's equations, in the form that CVODE calls. */
static int rates(sunrealtype t, N_Vector state, N_Vector rate, void* user) {
  (void)t, (void)user;
  const double* u = N_VGetArrayPointer(state);
  double* du = N_VGetArrayPointer(rate);
  du[0] = -0.04 * u[0] + 1e4 * u[1] * u[2];
  du[2] = 3e7 * u[1] * u[1];
  du[1] = -du[0] - du[2];
  return 0;
}

/* 1. Each call starts CVODE anew, so that it carries no history from one slice to another. */
static int integrate(double* u, double t0, double t1, double accuracy, const struct run* run) {
  N_Vector state = N_VMake_Serial(species, u, run->context);
  SUNMatrix matrix = SUNDenseMatrix(species, species, run->context);
  SUNLinearSolver linear = SUNLinSol_Dense(state, matrix, run->context);
  void* cvode = CVodeCreate(CV_BDF, run->context);
  const int refused = CVodeInit(cvode, rates, t0, state) || CVodeSStolerances(cvode, accuracy, 1e-5 * accuracy) ||
                      CVodeSetLinearSolver(cvode, linear, matrix) || CVodeSetStopTime(cvode, t1);
  int flag = refused ? CV_ILL_INPUT : CV_SUCCESS;
  /* 2. Polling between CVODE's steps lets Parareal send and receive messages during the solve. */
  for (double t = t0; flag == CV_SUCCESS && parareal_poll(run->solver, (t - t0) / (t1 - t0));) {
    flag = CVode(cvode, t1, state, &t, CV_ONE_STEP);
  }
  CVodeFree(&cvode);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(state);
  return flag < 0 ? parareal_fail(run->solver, "CVODE gave up") : 0;
}

/* 3. The fine and the coarse solver differ only in their accuracy. */
static int fine(double* u, size_t size, double t0, double t1, void* run) {
  (void)size;
  return integrate(u, t0, t1, 1e-11, run);
}
static int coarse(double* u, size_t size, double t0, double t1, void* run) {
  (void)size;
  return integrate(u, t0, t1, 1e-4, run);
}

int main(void) {
  const double tolerance = 1e-7;
  MPI_Init(NULL, NULL);
  struct run run = {parareal_create(), NULL};
  if (SUNContext_Create(CVODE_RANKS, &run.context) != 0) {
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  parareal_set_number(run.solver, "tolerance", tolerance);
  double u[species] = {1, 0, 0}, alone[species] = {1, 0, 0}, times[slices + 1];
  parareal_uniform_times(0, 40, slices, times);

  /* 4. Check the callbacks, solve, and compare with a sequential run of the fine solver. */
  int status = parareal_check(run.solver, u, species, times[0], times[1], fine, coarse, &run);
  if (status == PARAREAL_OK) {
    status = parareal_solve(run.solver, MPI_COMM_WORLD, u, species, times, slices, fine, coarse, &run);
  }
  if (status != PARAREAL_OK) {
    puts(parareal_message(run.solver));
  } else if (parareal_get(run.solver, "rank") == 0) {
    for (int slice = 0; slice < slices && status == 0; ++slice) {
      status = fine(alone, species, times[slice], times[slice + 1], &run);
    }
    const double error = fmax(fabs(u[0] - alone[0]), fmax(fabs(u[1] - alone[1]), fabs(u[2] - alone[2])));
    printf("a(40) = %.5f, %s 10 x tolerance of the sequential run\n", u[0],
           error < 10 * tolerance ? "within" : "NOT within");
  }
  SUNContext_Free(&run.context);
  parareal_destroy(run.solver);
  MPI_Finalize();
  return status;
}
