#include "jobs/footprint.hpp"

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

double bytes_of(const Setup& setup, const JobSpec& spec, const Company& company, double factor_bytes) {
  const double states = static_cast<double>(company.states) * static_cast<double>(setup.state_bytes(spec));
  const auto copies = static_cast<double>(company.copies);
  if (spec.iterative() && setup.sparse()) {
    const double rows = setup.system
                            ? static_cast<double>(setup.system->mass.nonZeros() + setup.system->stiffness.nonZeros()) /
                                  (2 * solid_entries)
                            : 2 * static_cast<double>(setup.initial.size());
    return rows * (to_step * copies + multigrid * coarse_copies(spec, company, false)) + states;
  }
  const bool shared = setup.system && 2.5 * factor_bytes < company.shared_bytes && setup.system->symmetric();
  return factor_bytes * ((shared ? 1 : copies) + coarse_copies(spec, company, shared)) + states;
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
  const double all = static_cast<double>(vertices) * static_cast<double>(setup.neighbours);
  const double direct = all * to_load + (spec.parallel() ? 2 : 1) * setup.factor_bytes;
  const double iterative = all * std::max(to_load, (to_step + (spec.parallel() ? multigrid : 0)) / spec.space_ranks);
  if (spec.solver == Solver::direct) {
    require_memory(direct, "the direct solver on this mesh", "use --solver iterative, or a smaller mesh");
  }
  require_memory(std::min(direct, iterative), "this mesh", "use fewer ranks per machine, or a smaller mesh");
}

void require_room(const Setup& setup, const JobSpec& spec, const Company& company, double factor_bytes) {
  require_memory(
      bytes_of(setup, spec, company, factor_bytes), "this run",
      factor_bytes > 0   ? "use --solver iterative, --window, fewer slices or ranks per machine, or a smaller problem"
      : spec.iterative() ? "use more --space-ranks, --window, fewer slices or ranks per machine, or a smaller problem"
                         : "use --window, fewer slices or ranks per machine, or a smaller problem");
}

bool factors_fit(const Setup& setup, const JobSpec& spec, const Company& company) {
  const auto fit = [&](double factor_bytes) { return bytes_of(setup, spec, company, factor_bytes) <= usable_memory(); };
  const auto unknowns = static_cast<double>(setup.initial.size());
  const double most = setup.heat ? 4 * setup.factor_bytes : sizeof(double) * unknowns * unknowns;
  if (!setup.sparse() || fit(most) || (setup.system && !setup.system->symmetric())) {
    return true;
  }
  return fit(setup.factor_bytes) &&
         fit(setup.system ? static_cast<double>(sizeof(double) * setup.system->cholesky()->stored_values())
                          : 1.5 * setup.factor_bytes);
}

JobSpec computed_here(const Setup& setup, JobSpec spec) {
  spec.ranks = spec.time_ranks();
  spec.space_ranks = 1;
  spec.solver = Solver::direct;
  spec.solver = factors_fit(setup, spec, {}) ? Solver::direct : Solver::iterative;
  return spec;
}

} // namespace parareal
