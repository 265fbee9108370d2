#include "jobs/planning/forecast.hpp"

#include "jobs/running/timing.hpp"
#include "model/chain.hpp"
#include "model/convergence.hpp"
#include "numerics/reduction/projection.hpp"
#include "numerics/schemes/coarse_steps.hpp"

#include <numbers>

namespace parareal {
namespace {

using Spectrum = std::vector<std::complex<double>>;

/// The largest rate that this part of K could give, by Gershgorin's circles.
double bound_on(const SparseMatrix& part, const SparseMatrix& mass) {
  const Eigen::VectorXd ones = Eigen::VectorXd::Ones(mass.rows());
  const Eigen::ArrayXd weights = mass.cwiseAbs() * ones;
  return (weights > 0).select((part.cwiseAbs() * ones).array() / weights, 0).maxCoeff();
}

/// No less than the least rate: that of single unknowns, or of all moving together. Below 0, a mode grows.
double least_rate(const LinearSystem& system) {
  const Eigen::ArrayXd masses = system.mass.diagonal();
  const double alone = (masses > 0).select(system.stiffness.diagonal().array() / masses, 0).minCoeff();
  return std::min(alone, system.mass.sum() > 0 ? system.stiffness.sum() / system.mass.sum() : 0);
}

/// Diffusion has its rates on the real axis. With transport, they lie on an ellipse, as those of waves on a grid do.
Spectrum spectrum_of(const Setup& setup, double length) {
  Spectrum spectrum = setup.rates;
  std::ranges::for_each(spectrum, [&](auto& rate) { rate *= length; });
  if (!spectrum.empty()) {
    return spectrum;
  }
  double stiffest = 1e4;
  double turning = 0;
  if (const LinearSystem* system = setup.system.get(); system != nullptr && system->symmetric()) {
    stiffest = length * system->stiffest_rate();
  } else if (system != nullptr) {
    const SparseMatrix transposed = system->stiffness.transpose();
    stiffest = length * bound_on(system->stiffness + transposed, system->mass) / 2;
    turning = length * bound_on(system->stiffness - transposed, system->mass) / 2;
  }
  stiffest = stiffest > 0 ? std::min(stiffest, 1e12) : 0;
  turning = turning > 0 ? std::min(turning, 1e12) : 0;
  // No wave is longer than the domain, which has at most as many cells as there are unknowns.
  const double longest = setup.heat ? 0 : 1 / static_cast<double>(setup.initial.size());
  for (int place = 0; place < 2 || std::abs(spectrum.back()) > 0.02; ++place) {
    const double wave = std::pow(0.75, place);
    if (turning > 0 && place > 2 && wave < longest) {
      break;
    }
    const double angle = std::numbers::pi * wave;
    spectrum.emplace_back(stiffest * std::pow(std::sin(angle / 2), 2), turning * std::sin(angle));
  }
  if (const double least = setup.system ? length * least_rate(*setup.system) : 0; least < -1e-3) {
    spectrum.emplace_back(least);
  }
  return spectrum;
}

double share_of(const Setup& setup, const JobSpec& job) {
  const auto [least, most] = std::ranges::minmax(setup.initial);
  double size = std::max(-least, most);
  double change = size;
  if (setup.range && std::isfinite(setup.range->most - setup.range->least)) {
    size = std::max(-setup.range->least, setup.range->most);
    change = setup.range->most - setup.range->least;
  }
  size = size > 0 ? size : 1;
  change = change > 0 ? change : size;
  return ToleranceRule(job.options).at(size, change) / change;
}

/// What noise adds to an iteration in which all ranks wait for the slowest. It counts half, since the other schedules
/// lose some of that too.
double wait_for_slowest(const JobSpec& job) {
  const Perturbation& noise = job.options.perturbation;
  const double largest_draw = 0.85 * std::sqrt(2 * std::log(job.time_ranks()));
  const double jitter = job.options.costs.of_batch(job.slices_per_rank()) * std::expm1(noise.jitter * largest_draw);
  return (jitter + noise.stall_seconds * (1 - std::pow(1 - noise.stall_probability, job.time_ranks()))) / 2;
}

} // namespace

Forecaster::Forecaster(const Setup& setup, const JobSpec& job, const Network& network)
    : setup_(setup), network_(network), spectrum_(spectrum_of(setup, job.discretisation().slice_length)),
      share_(share_of(setup, job)), batches_(setup.system && setup.system->symmetric()),
      driven_(setup.system ? !setup.system->forcing.signals.empty() : setup.heat != nullptr) {
  if (batches_ && job.space_ranks == 1 && setup.system->forcing.signals.size() <= Projection::most_signals &&
      setup.system->stiffness.diagonal().minCoeff() >= 0 && setup.system->mass.diagonal().minCoeff() > 0) {
    const double per_start = std::max(8.0, -5.5 * std::log10(share_));
    const double starts = 1 + 0.5 * static_cast<double>(setup.system->forcing.signals.size());
    const double shifts = leaves_stiff_modes(*setup.system, job.discretisation()) ? 2.5 : 1;
    likely_modes_ = std::min(setup.initial.size(), static_cast<std::size_t>(per_start * starts * shifts));
  }
}

bool Forecaster::diffusive() const {
  return std::ranges::all_of(spectrum_, [](std::complex<double> z) { return z.imag() == 0 && z.real() >= 0; });
}

std::size_t Forecaster::iterations_of(const JobSpec& job) const {
  if (!job.parallel() || job.builds_basis()) {
    return 1;
  }
  const CoarseSteps coarse(job.discretisation());
  std::vector<model::Mode> modes;
  for (const std::complex<double> z : spectrum_) {
    modes.push_back({job.fine.factor(z), coarse.factor(z)});
  }
  const std::size_t slices = job.slices_at_once();
  const double margin = setup_.rates.empty() ? 1 : 4; // an ODE's frozen Jacobians miss some of G's error
  const std::size_t plain = model::iterations_for(modes, slices, share_ / margin, driven_);
  return job.options.accelerate && plain > 4 ? (3 * plain + 3) / 4 : plain;
}

void Forecaster::assume_costs(JobSpec& job) const {
  constexpr double least_seconds = 1e-7;
  constexpr double iterated_per_unknown = 1e-6; // a stage of a heat problem that iterates
  constexpr double rough_guess = 3;             // how many more iterations such a stage takes in G
  const auto seconds = [&](double bytes) {
    return (setup_.heat && !setup_.system ? iterated_per_unknown * static_cast<double>(setup_.initial.size())
                                          : least_seconds + bytes / bytes_per_second) /
           job.space_ranks;
  };
  const Vector batch = batch_costs(job, batches_ && job.space_ranks == 1, [&](std::size_t states) {
    const double alone = fine_solve_bytes(setup_, job, 1);
    return job.fine.solves() * seconds(alone) * fine_solve_bytes(setup_, job, states) / alone;
  });
  job.options.costs = {batch[0], 0, batch};
  job.prices = {seconds(solve_bytes(setup_, job)) * (setup_.system ? 1 : rough_guess)};
}

Outlook Forecaster::outlook_of(JobSpec job, std::size_t modes) const {
  if (job.options.costs.fine == 0) {
    assume_costs(job);
  }
  charge(job, work_of(setup_, job, {modes, true}));
  const auto bytes = static_cast<double>(job.part_of(std::max(job.options.payload, setup_.state_bytes())));
  model::Chain chain{job.slices_at_once(),
                     job.options.costs,
                     std::vector<model::Chain::Rank>(static_cast<std::size_t>(job.time_ranks()),
                                                     {1, network_.latency + bytes / network_.bandwidth}),
                     {job.options}};
  for (const auto& [rank, factor] : job.options.perturbation.slow_ranks) {
    chain.ranks.at(static_cast<std::size_t>(rank)).slowness = factor;
  }
  const std::size_t iterations = iterations_of(job);
  const double windows = static_cast<double>(job.slices) / static_cast<double>(chain.slices);
  const double noise =
      rules_of(job.options.schedule).has_levels() ? static_cast<double>(iterations) * wait_for_slowest(job) : 0;
  return {iterations, job.cost_basis + windows * (model::seconds(chain, job.options.schedule, iterations) + noise)};
}

} // namespace parareal
