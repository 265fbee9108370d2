/* SUNDIALS CVODE as an adaptive solver, on Robertson's stiff chemical kinetics with a trace species d added:
     a' = -0.04 a + 1e4 b c,   b' = 0.04 a - 1e4 b c - 3e7 b^2,   c' = 3e7 b^2,   d' = 1e-12 a - d.
   mpiexec -n 2 cvode    ends with    a(40) = 0.71583, d(40) = 7.18e-13; all 10 rows agree with the sequential run */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <parareal/parareal.h>
#include <stdio.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

/* Each rank runs CVODE alone. A SUNDIALS 7 that was built with MPI wants a real communicator or MPI_COMM_NULL, and only
   the real one also works in a simulation. Every other SUNDIALS wants 0. */
#if SUNDIALS_VERSION_MAJOR >= 7 && SUNDIALS_MPI_ENABLED
#define CVODE_RANKS MPI_COMM_SELF
#else
#define CVODE_RANKS 0
#endif

enum { species = 4, slices = 8, rows = 10 };

/* 1. Each species has its own absolute tolerance, for CVODE and for Parareal alike. */
static const double relative = 1e-10, absolute[species] = {1e-12, 1e-16, 1e-12, 1e-24};
static const double end_time = 40;

/* What the callbacks need. It reaches them through their last argument. */
struct run {
  parareal_solver* solver;
  SUNContext context;
  double alone[rows][species]; /* The rows of the sequential run. */
};

/* The right-hand side of Robertson's equations, in the form that CVODE calls. */
static int rates(sunrealtype t, N_Vector state, N_Vector rate, void* user) {
  (void)t, (void)user;
  const double* u = N_VGetArrayPointer(state);
  double* du = N_VGetArrayPointer(rate);
  du[0] = -0.04 * u[0] + 1e4 * u[1] * u[2];
  du[2] = 3e7 * u[1] * u[1];
  du[1] = -du[0] - du[2];
  du[3] = 1e-12 * u[0] - u[3];
  return 0;
}

/* 2. The one solver. Each call starts CVODE anew, so that it carries no history from one slice to another. */
static int integrate(double* u, size_t size, double t0, double t1, double tolerance, void* user) {
  struct run* run = user;
  N_Vector state = N_VMake_Serial((sunindextype)size, u, run->context);
  N_Vector scratch = N_VClone(state);
  for (int i = 0; i < species; ++i) {
    N_VGetArrayPointer(scratch)[i] = absolute[i] * tolerance / relative;
  }
  SUNMatrix matrix = SUNDenseMatrix(species, species, run->context);
  SUNLinearSolver linear = SUNLinSol_Dense(state, matrix, run->context);
  void* cvode = CVodeCreate(CV_BDF, run->context);
  const int refused = CVodeInit(cvode, rates, t0, state) || CVodeSVtolerances(cvode, tolerance, scratch) ||
                      CVodeSetLinearSolver(cvode, linear, matrix) || CVodeSetStopTime(cvode, t1);
  int flag = refused ? CV_ILL_INPUT : CV_SUCCESS;
  int row = (int)floor(t0 / end_time * rows); /* Row n is for the time (n + 1) / rows of the way. */
  /* Polling between CVODE's steps lets messages move, and counting the steps lets the run place its slices. */
  for (double t = t0; flag == CV_SUCCESS && parareal_poll(run->solver, (t - t0) / (t1 - t0));) {
    flag = CVode(cvode, t1, state, &t, CV_ONE_STEP);
    parareal_count_steps(run->solver, 1);
    /* 3. Emit the output times that this step has passed. The copy is only for the comparison below. */
    for (; flag >= 0 && row < rows && end_time * (row + 1) / rows <= t; ++row) {
      CVodeGetDky(cvode, end_time * (row + 1) / rows, 0, scratch);
      if (parareal_emitting(run->solver)) {
        parareal_emit(run->solver, end_time * (row + 1) / rows, N_VGetArrayPointer(scratch), species);
      }
      memcpy(run->alone[row], N_VGetArrayPointer(scratch), sizeof run->alone[row]);
    }
  }
  CVodeFree(&cvode);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(scratch);
  N_VDestroy(state);
  return flag < 0 ? parareal_fail(run->solver, "CVODE gave up") : 0;
}

/* 5. Prints the emitted rows, and compares each species with one call of CVODE over the whole time. CVODE's own error
   is some tolerances, and differs between the two, since it takes other steps. */
static void report(struct run* run, const double* end) {
  double u[species] = {1, 0, 0, 0}, t = 0;
  int agreeing = 0;
  integrate(u, species, 0, end_time, relative, run);
  const double* values = NULL;
  for (size_t row = 0; row < rows && (values = parareal_row(run->solver, row, &t, NULL)) != NULL; ++row) {
    int agrees = 1;
    for (int i = 0; i < species; ++i) {
      agrees = agrees && fabs(values[i] - run->alone[row][i]) < 100 * (absolute[i] + relative * values[i]);
    }
    agreeing += agrees;
    printf("t = %2.0f: %.6f %.6e %.6f %.6e\n", t, values[0], values[1], values[2], values[3]);
  }
  printf("a(40) = %.5f, d(40) = %.2e; %s %d rows agree with the sequential run\n", end[0], end[3],
         agreeing == parareal_get(run->solver, "rows") ? "all" : "ONLY", agreeing);
}

int main(void) {
  MPI_Init(NULL, NULL);
  struct run run = {parareal_create(), NULL, {{0}}};
  if (SUNContext_Create(CVODE_RANKS, &run.context) != 0) {
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  /* 4. Check the solver, and solve. The run moves the inner times, so that the slices cost the same. */
  parareal_set_adaptive(run.solver, integrate, relative);
  parareal_set_tolerances(run.solver, absolute, species);
  double u[species] = {1, 0, 0, 0}, times[slices + 1];
  parareal_uniform_times(0, end_time, slices, times);
  int status = parareal_check(run.solver, u, species, times[0], times[1], NULL, NULL, &run);
  if (status == PARAREAL_OK) {
    status = parareal_solve(run.solver, MPI_COMM_WORLD, u, species, times, slices, NULL, NULL, &run);
  }
  if (status != PARAREAL_OK) {
    puts(parareal_message(run.solver));
  } else if (parareal_get(run.solver, "rank") == 0) {
    report(&run, u);
  }
  SUNContext_Free(&run.context);
  parareal_destroy(run.solver);
  MPI_Finalize();
  return status;
}
