// Reduces a large linear problem to a few hundred modes, on which a simulated run computes in its place.
// docs/reference/simulation.md describes the method.
#pragma once

#include "numerics/reduction/reduced_coarse.hpp"
#include "runtime/iteration/history.hpp"

namespace parareal {

/// Finds modes on which Parareal converges as it does on a large symmetric linear system, and translates their weights
/// back into that system's states. It adds modes until two successive numbers of them give the same results.
class Reduction {
public:
  /// Builds the modes for the run that `target` describes; check `obstacle()` afterwards. The system and the initial
  /// state must outlive the reduction. Throws InputError if the run asks for a reduced coarse solver that cannot be
  /// built.
  Reduction(const LinearSystem& system, const Vector& initial, const SolverTarget& target);

  /// Returns the reason why the modes cannot stand in for the full problem, or an empty string if they can.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  /// Returns the modes, from which a ModalProblem can be made. They are usable only if `obstacle()` is empty.
  [[nodiscard]] const Modes& modes() const { return modes_; }
  /// Returns the summary of the reduced coarse solver's basis, if the run has one. That basis is built as a real run
  /// builds it, and forms the first part of the basis of the modes.
  [[nodiscard]] const BasisFacts& coarse_facts() const { return coarse_.facts; }
  /// Returns the state of the full system that the modes' `weights` stand for: the initial state plus their sum.
  [[nodiscard]] Vector state_of(const Vector& weights) const;
  /// Returns the full system's state at the run's end, as a sequential run of the fine solver on the modes gives it.
  [[nodiscard]] Vector end_state() const;
  /// Returns a function that computes the probes' values within a slice from the modes' weights at the slice's start.
  /// The values are laid out as the fine solver lays out `FineOutput::samples`.
  [[nodiscard]] std::function<Vector(Vector weights, const Slice&)> sampler(const std::vector<Probe>& probes) const;

private:
  using BasisModes = Projection::BasisModes;
  /// Grows the basis to `size` vectors and returns its modes, with the reduced coarse solver and the norm for
  /// acceleration expressed in them, where the run uses those.
  [[nodiscard]] BasisModes next_level(std::size_t size);
  /// Returns the modes of `level`, completed with their shapes and the initial state at the unknowns in `nodes`.
  [[nodiscard]] Modes sampled(const BasisModes& level, const std::vector<std::size_t>& nodes) const;
  /// Returns the weighted sum of the modes at all unknowns of the full system, without the initial state.
  [[nodiscard]] Vector change_of(const Vector& weights) const;
  /// Chooses the unknowns over which maximum norms are taken: an even sample, the peaks of the first 128 basis vectors,
  /// the solution's extremes, and the peaks of Parareal's largest updates.
  [[nodiscard]] std::vector<std::size_t> peak_nodes() const;

  Projection projection_; ///< The full system with its growing Krylov basis.
  std::string obstacle_;  ///< The reason why the modes cannot stand in for the full problem, or empty.
  ReducedCoarse coarse_;  ///< The reduced coarse solver, without its basis vectors. Empty unless the run uses one.
  /// The dot products of the basis vectors: element [i][j] is basis[i] · basis[j], for j ≤ i. Only accelerated runs
  /// need them.
  std::vector<Vector> gram_;
  BasisModes level_; ///< The modes of the largest basis so far, with their shapes as coefficients of the basis vectors.
  Modes modes_;      ///< The modes of `level_`, completed with their values at the sample nodes.
};

} // namespace parareal
