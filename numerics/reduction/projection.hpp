// Projects a large symmetric positive definite system on a growing Krylov basis, which turns it into independent modes.
#pragma once

#include "numerics/reduction/krylov.hpp"
#include "numerics/reduction/modes.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// Describes the run for which a linear system is reduced to modes. It decides how the basis is built, and how accurate
/// the modes must be.
struct SolverTarget {
  Discretisation discretisation; ///< The slice length, and the time steps of the fine and the coarse solver.
  std::size_t slices = 1;        ///< The largest number of slices for which the modes will be used.
  ToleranceRule tolerance;       ///< Gives Parareal's tolerance, against which the modes' errors are judged.
  double start = 0;              ///< The time at which the run starts. It matters only if the loads vary in time.
  double end = 1;                ///< The time at which the run ends. It matters only if the loads vary in time.
  bool check_mass = false;       ///< Whether to test that the mass matrix is positive definite, rather than trust it.
  bool accelerated = false;      ///< Whether the run uses `Options::accelerate`.
  std::size_t copies = 1;        ///< How many copies of a reduced coarse solver must fit into one machine's memory.
  std::size_t coarsening = 4;    ///< The factor by which the step grows from each level of `multilevel` to the next.
  std::size_t window = 0;        ///< The number of slices in each successive Parareal solve; 0 means all at once.
  /// The ranks that share the unknowns, if linear systems are solved iteratively. Null if they are factorized.
  std::shared_ptr<Space> space{};
};

/// Approximates a large symmetric system M u' = −K u + f(t) on a Krylov basis that can be grown. For each size of the
/// basis it gives independent modes, whose weighted sum is the change u − u₀ from the initial state. Check `obstacle()`
/// before using the basis.
class Projection {
public:
  /// The largest number of distinct functions of time that the loads may have. With more, no basis is built.
  static constexpr std::size_t most_signals = 12;

  /// Prepares the solvers for a basis that is still empty. The system and the initial state must outlive the
  /// projection.
  Projection(const LinearSystem& system, const Vector& initial, const SolverTarget& target);

  /// Returns the reason why no basis can be built for this system, or an empty string if one can.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const SolverTarget& target() const { return target_; }
  /// Returns the full system's initial state u₀.
  [[nodiscard]] const Vector& initial() const { return initial_; }
  /// Returns the basis vectors so far, each with one value per unknown of the full system.
  [[nodiscard]] const std::vector<Vector>& basis() const { return krylov_->basis(); }
  /// Moves the basis vectors out, to keep them without a copy once the projection is no longer needed.
  [[nodiscard]] std::vector<Vector> release_basis() && { return std::move(*krylov_).release_basis(); }
  /// Returns whether the basis cannot grow any more, because it already spans the whole solution.
  [[nodiscard]] bool exhausted() const { return krylov_->exhausted(); }

  /// The modes that one size of the basis gives.
  struct BasisModes {
    Krylov::Ritz ritz; ///< The modes' decay rates, and their shapes as coefficients of the basis vectors.
    Modes modes;       ///< The modes' equations. Their values at sample nodes (`shapes` and `start`) are not filled in.
  };
  /// Extends the basis to `size` vectors, or as far as it can grow, and returns its modes.
  [[nodiscard]] BasisModes grow(std::size_t size);

  /// Returns the value of a linear `function` of the full system's unknowns for the shape of each mode in `ritz`.
  [[nodiscard]] Vector projected(const Krylov::Ritz& ritz, const std::function<double(const Vector&)>& function) const;
  /// Returns the small system that the modes' weights obey. Its mass matrix is the identity, its stiffness matrix has
  /// the decay rates on its diagonal, and its loads are the projections of f − K u₀ and of the varying loads.
  [[nodiscard]] LinearSystem modal_system(const Krylov::Ritz& ritz) const;
  /// Measures how much rounding has spoilt the modes. Returns their relative error, in the maximum norm, on one
  /// backward Euler step whose exact result is a basis vector.
  [[nodiscard]] double rounding_error(const Krylov::Ritz& ritz) const;
  /// Returns the modes' weights at some slice ends of a sequential run of the fine solver. With constant loads they are
  /// taken after 1, 2, 4, … slices, and otherwise at up to about 64 evenly spaced ones. The last is at the run's end.
  [[nodiscard]] std::vector<Vector> fine_solutions(const Modes& modes) const;

private:
  const LinearSystem& system_;
  const Vector& initial_;
  SolverTarget target_;
  Vector residual_;                ///< The constant load f − K u₀ that drives the change from the initial state.
  std::unique_ptr<Krylov> krylov_; ///< The basis. Null if none can be built.
  std::string obstacle_;           ///< The reason why no basis can be built, or empty.
};

} // namespace parareal
