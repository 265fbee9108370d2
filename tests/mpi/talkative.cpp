// A program whose fine solver calls MPI between its steps, and which prints words that SimGrid uses for its errors.
#include <ctime>
#include <iostream>
#include <parareal/parareal.hpp>

namespace {

double thread_seconds() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

} // namespace

int main() {
  const parareal::Environment mpi;
  const parareal::SpaceTimeSplit ranks(MPI_COMM_WORLD, 4);
  const parareal::Communicators comms = ranks;
  std::cerr << "Deadlock avoidance: on. No route cache. MPI_Abort and ERROR STOP are not used.\n";
  const auto fine = [&](double& u, double t0, double t1) {
    for (int step = 0; step < 10; ++step) {
      for (const double begin = thread_seconds(); thread_seconds() - begin < 0.002;) {
      }
      u -= (t1 - t0) / 10 * u;
      MPI_Allreduce(MPI_IN_PLACE, &u, 1, MPI_DOUBLE, MPI_MAX, comms.space);
    }
  };
  const auto coarse = [](double& u, double t0, double t1) { u /= 1 + t1 - t0; };
  return parareal::solve(comms, 1.0, parareal::uniform_times(0, 1, 2), fine, coarse).converged ? 0 : 1;
}
