#include "numerics/reduction/reduced_coarse.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/stopwatch.hpp"

namespace parareal {
namespace {

/// Returns the fine solution's change from the initial state at some slice ends, as coefficients of the basis vectors.
std::vector<Vector> solutions_of(const Projection& projection, const Projection::BasisModes& level) {
  std::vector<Vector> solutions = projection.fine_solutions(level.modes);
  for (Vector& weights : solutions) {
    weights = combination(level.ritz.vectors, weights);
  }
  return solutions;
}

/// Returns whether two sizes of the basis give the same solution, within half the tolerance in the maximum norm.
/// `larger` holds the larger basis's results from `solutions_of`, and `differences` arrives with the smaller one's.
/// Only two times are compared: the first slice end, and the one where they differ most in the norm of the mass matrix.
bool agree(const Projection& projection, const std::vector<Vector>& larger, std::vector<Vector> differences) {
  for (std::size_t i = 0; i < larger.size(); ++i) {
    differences[i].resize(larger[i].size());
    view(differences[i]) -= view(larger[i]);
  }
  const auto worst = std::ranges::max_element(differences, {}, [](const Vector& each) { return view(each).norm(); });
  const auto largest = [](const auto& values) { return values.template lpNorm<Eigen::Infinity>(); };
  double size = largest(view(projection.initial()));
  double change = 0;
  for (const std::size_t i : std::set{std::size_t{0}, static_cast<std::size_t>(worst - differences.begin())}) {
    const Vector moved = combination(projection.basis(), larger[i]);
    size = std::max(size, largest(view(moved) + view(projection.initial())));
    change = std::max(change, largest(view(moved)));
    const double allowed = std::max(projection.target().tolerance.at(size, change) / 2, 1e-11 * change);
    if (!(largest(view(combination(projection.basis(), differences[i]))) <= allowed)) {
      return false;
    }
  }
  return true;
}

/// The reduced coarse solver at work on states of the full system.
struct Propagator {
  CoarseModes modes; ///< The basis, its modes, and the fine solver's effect on them.
  SparseMatrix mass; ///< The mass matrix M, which defines the projection on the basis.
  Vector initial;    ///< The run's initial state. The basis describes changes from it.
  /// The solvers for the part of a state outside the basis, by the number of slices spanned. The fine solver of each is
  /// one backward Euler step with no load. Empty if the basis has settled; that part is then dropped.
  std::map<std::size_t, LinearProblem> outside{};
  Vector change = initial;   ///< Scratch space for the state minus the initial state.
  Vector weighted = initial; ///< Scratch space for M times `change`.

  /// Advances `state` in place over `stride` slices, from slice `slice.index`.
  void advance(Vector& state, const Slice& slice, std::size_t stride) {
    view(change) = view(state) - view(initial);
    view(weighted).noalias() = mass.transpose() * view(change);
    Vector in_basis = products_with(modes.basis, weighted);
    std::ranges::copy(initial, state.begin());
    add_combination(modes.basis, modes.advanced(in_basis, slice.index, stride), state);
    if (!outside.empty()) {
      view(in_basis) *= -1;
      add_combination(modes.basis, in_basis, change);
      outside.at(stride).fine_alone(change, slice);
      view(state) += view(change);
    }
  }
};

} // namespace

ReducedCoarse size_basis(Projection& projection, std::size_t most) {
  if (!projection.obstacle().empty()) {
    throw InputError("a reduced coarse solver does not apply, since " + projection.obstacle() +
                     "; use --coarse fitted");
  }
  const double begin = wall_seconds();
  std::vector<Vector> smaller;
  for (std::size_t size = 8;; size += std::max<std::size_t>(4, size / 6)) {
    size = std::min(size, most);
    const std::size_t numbers = (projection.target().copies + 1) * size * projection.initial().size();
    require_memory(static_cast<double>(numbers * sizeof(double)), "the reduced basis", "use --coarse fitted");
    Projection::BasisModes level = projection.grow(size);
    std::vector<Vector> solutions = solutions_of(projection, level);
    const bool settled = projection.exhausted() || (!smaller.empty() && agree(projection, solutions, smaller));
    if (settled || size + 4 > most) { // Sizes that differ by less than 4 would agree too easily.
      return {{{}, std::move(level.ritz.vectors), fine_map(level.modes, projection.target().discretisation)},
              {projection.basis().size(), settled, wall_seconds() - begin}};
    }
    smaller = std::move(solutions);
  }
}

SetupTask basis_task(ReducedCoarse& result, const LinearSystem& system, const Vector& initial,
                     const SolverTarget& target, std::size_t most) {
  return {[&, target, most] {
            Projection projection(system, initial, target);
            result = size_basis(projection, most);
            result.modes.basis = std::move(projection).release_basis();
          },
          [&](const Transfer& transfer) {
            fields(transfer, result.modes);
            transfer(result.facts);
          }};
}

void set_reduced_coarse(LinearProblem& problem, ReducedCoarse reduced, const LinearSystem& system,
                        const Vector& initial, double slice_length, std::set<std::size_t> strides,
                        const std::optional<IterativeSettings>& iteration) {
  const auto propagator = std::make_shared<Propagator>(Propagator{std::move(reduced.modes), system.mass, initial});
  strides.insert(1);
  for (const std::size_t stride : strides) {
    if (!reduced.facts.settled) {
      const LinearSystem unloaded{system.mass, system.stiffness, Vector(initial.size()), {}, system.analysed};
      propagator->outside.try_emplace(
          stride, unloaded, Discretisation{{}, {}, static_cast<double>(stride) * slice_length, CoarseKind::none},
          std::vector<Probe>{}, MemoryCheck{}, alone, iteration);
    }
    problem.set_coarse(
        stride, [propagator, stride](Vector& state, const Slice& slice) { propagator->advance(state, slice, stride); });
  }
}

} // namespace parareal
