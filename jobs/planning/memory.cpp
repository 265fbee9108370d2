#include "jobs/planning/memory.hpp"

#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/levels.hpp"
#include "runtime/support/memory.hpp"

namespace parareal {
namespace {

// Bytes for each unknown of a solid, as measured on the apartment.
constexpr double to_load = 700;
constexpr double to_step = 900;      // F's matrices and vectors, with what is left of the mesh
constexpr double multigrid = 600;    // each G
constexpr double solid_entries = 15; // in a row of the matrices

/// Of G, on all levels and all ranks here.
double coarse_copies(const JobSpec& spec, const Company& company, bool shared) {
  std::size_t copies = !spec.parallel() ? 0 : shared ? 1 : company.copies;
  for (const std::size_t stride : strides_for(spec, company)) { // one for each rank here that has a step of this level
    copies += std::min(company.copies, 1 + (company.copies * spec.slices_per_rank() - 1) / stride);
  }
  return static_cast<double>(copies);
}

struct Size {
  double rows = 0; ///< of a solid's matrices with as many entries; 0 if it is not sparse
  double state_bytes = 0;
  bool shares_factors = true;
};

Size size_of(const Setup& setup) {
  const LinearSystem* system = setup.system.get();
  return {system != nullptr
              ? static_cast<double>(system->mass.nonZeros() + system->stiffness.nonZeros()) / (2 * solid_entries)
          : setup.heat ? 2 * static_cast<double>(setup.initial.size()) // its steps iterate, on more arrays
                       : 0,
          static_cast<double>(setup.state_bytes()), system != nullptr && system->symmetric()};
}

double direct_bytes(const Size& size, const JobSpec& spec, const Company& company, double factor_bytes) {
  const auto copies = static_cast<double>(company.copies);
  const bool shared = size.shares_factors && 2.5 * factor_bytes < company.shared_bytes;
  return factor_bytes * ((shared ? 1 : copies) + coarse_copies(spec, company, shared)) + size.rows * to_load * copies +
         static_cast<double>(company.states) * size.state_bytes;
}

/// The size is that of one rank's part.
double iterative_bytes(const Size& size, const JobSpec& spec, const Company& company) {
  return size.rows * (to_step * static_cast<double>(company.copies) + multigrid * coarse_copies(spec, company, false)) +
         static_cast<double>(company.states) * size.state_bytes;
}

const char* remedy_for(bool iterative) {
  return iterative ? "use --window, more --space-ranks, fewer slices or ranks per machine, or a smaller problem"
                   : "use --window, --solver iterative, fewer slices or ranks per machine, or a smaller problem";
}

} // namespace

std::set<std::size_t> strides_for(const JobSpec& spec, const Company& company) {
  const auto ranks = static_cast<std::size_t>(spec.time_ranks());
  return strides_of(company.rank.value_or(0), company.rank ? *company.rank + 1 : ranks, ranks, spec.slices,
                    spec.options);
}

double guess_factor_bytes(std::size_t vertices, int dimension, std::size_t on_surface) {
  const auto n = static_cast<double>(vertices);
  return dimension < 3 ? 25 * n * std::log2(n)
                       : std::min(60 * std::pow(n, 4.0 / 3), 600 * n * n / static_cast<double>(on_surface));
}

void require_room_to_load(const Setup& setup, const JobSpec& spec, std::size_t vertices) {
  const Company company = setup.company != nullptr ? *setup.company : Company{};
  const auto all = static_cast<double>(vertices);
  const double own = all / (setup.company != nullptr ? spec.space_ranks : 1);
  JobSpec least = spec; // --auto may drop G, and so may a simulation
  least.options.schedule = spec.automatic.on || setup.company == nullptr ? Schedule::sequential : spec.options.schedule;
  const double direct = direct_bytes({all, sizeof(double) * all}, least, company, setup.factor_bytes);
  const double iterative = std::max(iterative_bytes({own, sizeof(double) * own}, least, company),
                                    all * to_load * static_cast<double>(company.copies));
  const bool is_direct = spec.solver == Solver::direct;
  require_memory(is_direct          ? direct
                 : spec.iterative() ? iterative
                                    : std::min(direct, iterative),
                 "this mesh", remedy_for(!is_direct));
}

void require_room(const Setup& setup, const JobSpec& spec, const Company& company, double factor_bytes) {
  const Size size = size_of(setup);
  require_memory(
      spec.iterative() ? iterative_bytes(size, spec, company) : direct_bytes(size, spec, company, factor_bytes),
      "this run",
      spec.iterative() || factor_bytes > 0 ? remedy_for(spec.iterative())
                                           : "use --window, fewer slices or ranks per machine, or a smaller problem");
}

bool factors_fit(const Setup& setup, const JobSpec& spec, const Company& company) {
  if (!setup.sparse() || (setup.system && !setup.system->symmetric())) {
    return true;
  }
  const Size size = size_of(setup);
  const auto fit = [&](double factor_bytes) {
    constexpr double while_factorizing = 1.15;
    const double direct = direct_bytes(size, spec, company, while_factorizing * factor_bytes);
    return direct <= std::max(usable_memory(), iterative_bytes(size, spec, company));
  };
  const auto unknowns = static_cast<double>(setup.initial.size());
  const double most = setup.heat ? 4 * setup.factor_bytes : sizeof(double) * unknowns * unknowns;
  return fit(most) ||
         (fit(setup.factor_bytes) &&
          fit(setup.system ? static_cast<double>(sizeof(double) * setup.system->cholesky()->stored_values())
                           : 1.5 * setup.factor_bytes));
}

JobSpec computed_here(const Setup& setup, JobSpec spec) {
  spec.ranks = spec.time_ranks();
  spec.space_ranks = 1;
  spec.solver = Solver::direct;
  spec.solver = factors_fit(setup, spec, {}) ? Solver::direct : Solver::iterative;
  return spec;
}

} // namespace parareal
