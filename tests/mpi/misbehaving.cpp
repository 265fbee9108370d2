// Goes wrong in the way that its argument names, for the launchers' tests.
#include <cmath>
#include <parareal/parareal.hpp>

int main(int argc, char** argv) {
  const parareal::Environment mpi;
  const std::string how = argc > 1 ? argv[1] : "";
  const auto step = [&](double& u, double t0, double) { u = how == "nan" && t0 == 2 ? NAN : u / 2; };
  if (how != "nothing") {
    (void)parareal::solve(MPI_COMM_WORLD, 1.0, parareal::uniform_times(0, 4, 4), step, step);
  }
  if (int value = 0; how == "deadlock") {
    MPI_Recv(&value, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  if (how == "abort" && parareal::rank_in(MPI_COMM_WORLD) == 1) {
    MPI_Abort(MPI_COMM_WORLD, 7);
  }
}
