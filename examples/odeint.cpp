// Logistic growth u' = u (1 - u), u(0) = 0.01, with an adaptive Boost.odeint integrator as the fine solver.
//   mpiexec -n 2 odeint         prints u(8) = 0.967857
#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <parareal/parareal.hpp>

int main() {
  namespace odeint = boost::numeric::odeint;
  using State = std::vector<double>;
  const parareal::Environment mpi;

  // 1. The fine solver adapts its steps. The coarse solver takes a single step per slice.
  const auto rate = [](const State& u, State& slope, double /*t*/) { slope[0] = u[0] * (1 - u[0]); };
  const auto fine = [&](State& u, double t0, double t1) {
    odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-12, 1e-12), rate, u, t0,
                               t1, (t1 - t0) / 100);
  };
  const auto coarse = [&](State& u, double t0, double t1) {
    odeint::runge_kutta4<State>().do_step(rate, u, t0, t1 - t0);
  };

  // 2. Check both solvers before trusting a parallel run.
  const State initial{0.01};
  for (const std::string& fault : parareal::self_check(initial, 0, 1, fine, coarse)) {
    std::puts(fault.c_str());
  }

  // 3. The slices are shorter where u changes fastest. The observer sees each slice end, on rank 0.
  const std::vector<double> times{0, 2, 3, 3.5, 4, 4.5, 5, 6, 8};
  const auto print = [](const State& u, double t) { std::printf("u(%g) = %.6f\n", t, u[0]); };
  const auto result =
      parareal::solve(MPI_COMM_WORLD, initial, times, fine, coarse, {.tolerance = 1e-9}, {.observer = print});
  return result.converged ? 0 : 1;
}
