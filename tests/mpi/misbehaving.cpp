// A program that goes wrong in the way that its argument names, to test how the launchers report failures.
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

namespace {

/// Runs Parareal on a tiny problem. If `fails` is set, the solvers produce NaN on the third slice.
void solve(bool fails, const parareal::Options& options = {}) {
  const auto step = [&](double& u, double t0, double) { u = fails && t0 == 2 ? NAN : u / 2; };
  (void)parareal::solve(MPI_COMM_WORLD, 1.0, parareal::uniform_times(0, 4, 4), step, step, options);
}

/// Catches the `Error` that `call` throws, and prints it. It also checks that ranks do not mix up their exceptions:
/// each throws one of its own, calls MPI in the handler, and prints whether a rethrow still gives its own.
template <class Error, class Call> void expect(Call call) {
  const std::string own = std::to_string(parareal::rank_in(MPI_COMM_WORLD));
  try {
    call();
  } catch (const Error& error) {
    try {
      throw std::logic_error(own);
    } catch (const std::logic_error&) {
      MPI_Barrier(MPI_COMM_WORLD);
      try {
        throw;
      } catch (const std::logic_error& again) {
        std::printf("caught %s: %s\n", again.what() == own ? "mine" : "another's", error.what());
      }
    }
  }
}

/// Starts MPI, goes wrong as `how` says ("catch", "nan", "deadlock" or "abort"), and ends MPI. With "nothing" it never
/// calls Parareal, and with any other word it solves normally.
void misbehave(const std::string& how) {
  const parareal::Environment mpi;
  if (how == "catch") {
    expect<parareal::RunError>([] { solve(true); });
    expect<parareal::InputError>([] { solve(false, {.tolerance = -1}); });
  }
  if (how != "nothing") {
    solve(how == "nan");
  }
  if (int value = 0; how == "deadlock") {
    MPI_Recv(&value, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  if (how == "abort" && parareal::rank_in(MPI_COMM_WORLD) == 1) {
    MPI_Abort(MPI_COMM_WORLD, 7);
  }
}

} // namespace

int main(int argc, char** argv) {
  const std::string how = argc > 1 ? argv[1] : "";
  misbehave(how);
  if (how == "late") {
    try {
      solve(false);
    } catch (const parareal::InputError& error) {
      std::printf("caught: %s\n", error.what());
    }
  }
}
