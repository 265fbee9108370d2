// Random problems, sizes, costs and disturbances: `properties FIRST_SEED CASES SECONDS`, where SECONDS is the
// typical fine cost. Every schedule must end, and on contractive problems within 10 × tolerance.
#include "schedules.hpp"

#include <cmath>
#include <iostream>
#include <parareal/parareal.hpp>
#include <random>

namespace {

using namespace parareal;

/// A source of uniform random numbers. All ranks use the same seed, so they draw the same test case.
class Draws {
public:
  explicit Draws(unsigned long seed) : random_(seed) {}
  double real(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  std::size_t whole(std::size_t low, std::size_t high) { return std::uniform_int_distribution(low, high)(random_); }
  bool chance(double probability) { return real(0, 1) < probability; }

private:
  std::mt19937_64 random_;
};

/// The test equation uᵢ' = −decayᵢ uᵢ + couplingᵢ φ(uᵢ₊₁) + cos t, which contracts if |coupling| < decay.
struct Equation {
  Vector decay;
  Vector coupling;
  bool linear = true; ///< Whether φ is the identity; otherwise it is the sine.

  /// Advances `u` by one Euler step of length `dt` from the time `t`, implicit in the decay and explicit in the rest.
  void step(Vector& u, double t, double dt) const {
    const Vector old = u;
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double other = old[(i + 1) % u.size()];
      u[i] = (old[i] + dt * (coupling[i] * (linear ? other : std::sin(other)) + std::cos(t))) / (1 + dt * decay[i]);
    }
  }
};

/// Draws a tolerance, a window, costs and disturbances for a run. `seconds` is the typical cost of a fine solve.
Options random_options(Draws& draws, std::size_t ranks, std::size_t slices, double seconds) {
  const double fine = seconds * draws.real(0.2, 2);
  Options options{.tolerance = std::pow(10, draws.real(-10, -3)),
                  .window = draws.chance(0.15) ? draws.whole(ranks, slices) : 0,
                  .costs = {fine, fine * std::pow(10, draws.real(-3, 0))},
                  .perturbation = {.jitter = draws.chance(0.5) ? draws.real(0, 1) : 0,
                                   .stall_probability = draws.chance(0.4) ? draws.real(0, 0.3) : 0,
                                   .stall_seconds = fine * draws.real(0, 8),
                                   .seed = draws.whole(0, 1000)}};
  if (draws.chance(0.4)) {
    options.perturbation.slow_ranks[static_cast<int>(draws.whole(0, ranks - 1))] = draws.real(0.2, 6);
  }
  return options;
}

/// Draws one problem and solves it under every parallel schedule. Returns the largest distance from the sequential
/// solution, as a multiple of the tolerance, or infinity if a run does not converge. The distance counts only for
/// contractive problems.
double check(Draws& draws, MPI_Comm comm, double seconds) {
  const bool contractive = draws.chance(0.85);
  Equation equation{.decay = Vector(draws.whole(1, 4)), .coupling = {}, .linear = draws.chance(0.5)};
  for (double& decay : equation.decay) {
    decay = std::pow(10, draws.real(-1, 1.5));
    equation.coupling.push_back(contractive ? decay * draws.real(-0.8, 0.8) : draws.real(-2, 2));
  }
  const auto ranks = static_cast<std::size_t>(size_of(comm));
  Vector times{0};
  for (std::size_t slices = ranks + (draws.chance(0.4) ? 0 : draws.whole(0, 30)); slices > 0; --slices) {
    times.push_back(times.back() + draws.real(0.05, 0.5));
  }
  const auto polling = [&](Vector& u, double t0, double t1, Poll& poll) {
    for (int step = 0; step < 10 && poll(step / 10.0); ++step) {
      equation.step(u, t0 + step * (t1 - t0) / 10, (t1 - t0) / 10);
    }
  };
  const auto deaf = [&](Vector& u, double t0, double t1) {
    NoPoll poll;
    polling(u, t0, t1, poll);
  };
  const auto coarse = [&](Vector& u, double t0, double t1) { equation.step(u, t0, t1 - t0); };
  const Vector initial(equation.decay.size(), draws.real(-3, 3));
  const bool polls = draws.chance(0.7);
  Options options = random_options(draws, ranks, times.size() - 1, seconds);
  options.accelerate = draws.chance(0.5);
  options.coarsening = draws.whole(2, 5);
  options.levels = draws.chance(0.2) ? 0 : draws.whole(2, 7);
  options.relaxation = draws.chance(0.3) ? Relaxation::fcf : Relaxation::f;

  double worst = 0;
  for (const Schedule schedule : parallel_schedules) {
    options.schedule = schedule;
    Vector sequential = initial;
    double last_time = 0;
    const Hooks<Vector> hooks{.observer = [&](const Vector& u, double time) {
      deaf(sequential, last_time, time);
      last_time = time;
      for (std::size_t i = 0; i < u.size() && contractive; ++i) {
        worst = std::max(worst, std::abs(u[i] - sequential[i]) / options.tolerance);
      }
    }};
    const bool converged = polls ? solve(comm, initial, times, polling, coarse, options, hooks).converged
                                 : solve(comm, initial, times, deaf, coarse, options, hooks).converged;
    worst = converged ? worst : HUGE_VAL;
  }
  return worst;
}

} // namespace

int main(int argc, char** argv) {
  const Environment mpi;
  const std::vector<std::string> arguments(argv, argv + argc);
  const unsigned long first = std::stoul(arguments.at(1));
  const int rank = rank_in(MPI_COMM_WORLD);
  double worst = 0;
  for (unsigned long seed = first; seed < first + std::stoul(arguments.at(2)); ++seed) {
    Draws draws(seed);
    const auto ranks = static_cast<int>(draws.whole(1, static_cast<std::size_t>(size_of(MPI_COMM_WORLD))));
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, rank < ranks ? 0 : 1, rank, &comm);
    const double error = rank < ranks ? check(draws, comm, std::stod(arguments.at(3))) : 0;
    MPI_Comm_free(&comm);
    worst = std::max(worst, error);
    if (error > 10) {
      std::cout << "FAILED: seed " << seed << " ends " << error << " tolerances from the sequential solution\n";
    }
  }
  if (rank == 0) {
    std::cout << "largest error: " << worst << " tolerances\n";
  }
  return worst > 10 ? 1 : 0;
}
