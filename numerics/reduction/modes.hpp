// A small stand-in for a large symmetric linear problem. The solution is the initial state plus a weighted sum of
// modes, and each mode's weight follows its own scalar equation w' = −rate × w + load, from w = 0.
#pragma once

#include "numerics/schemes/discretised_problem.hpp"

#include <map>

namespace parareal {

/// Returns the dot product of `vector` with each of `vectors`.
[[nodiscard]] Vector products_with(std::span<const Vector> vectors, const Vector& vector);
/// Adds Σ weights[i] × vectors[i] to `sum`. Vectors beyond the number of weights are ignored, and `sum` may be longer
/// than the vectors.
void add_combination(std::span<const Vector> vectors, const Vector& weights, Vector& sum);
/// Returns Σ weights[i] × vectors[i]. Vectors beyond the number of weights are ignored.
[[nodiscard]] Vector combination(std::span<const Vector> vectors, const Vector& weights);

/// The effect of a fine or coarse solve on the weights of independent modes: each weight w becomes factor × w + offset.
struct ModalMap {
  Vector factors{}; ///< The factor by which each mode's weight is multiplied.
  /// What the loads add to each mode's weight, indexed by slice and then by mode. If the loads are constant, a single
  /// vector serves all slices.
  std::vector<Vector> offsets{};

  /// Advances the modes' weights, in place, by the solve that begins at the slice with the index `slice`.
  void advance(Vector& weights, std::size_t slice) const;
};

/// The data of a reduced coarse solver, which projects a state on a small basis, and advances the modes of that basis
/// just as the fine solver would.
struct CoarseModes {
  std::vector<Vector> basis{};   ///< The basis vectors, orthonormal in the inner product of the mass matrix M.
  std::vector<Vector> vectors{}; ///< The shape of each mode, as coefficients of the basis vectors.
  ModalMap map{};                ///< What the fine solver does to the modes' weights over one slice.

  /// Advances a state, given as coefficients of the basis vectors, over `stride` slices from the slice with the index
  /// `slice`. Returns the new coefficients.
  [[nodiscard]] Vector advanced(const Vector& in_basis, std::size_t slice, std::size_t stride) const;
};

/// A linear problem reduced to independent modes, whose weights follow w' = −rate × w + load from w = 0. It holds all
/// that is needed to run Parareal on the weights alone. Norms are taken on a sample of the full problem's unknowns, the
/// sample nodes, which include those where Parareal's updates peak.
struct Modes {
  Vector rates;  ///< The decay rate of each mode, per unit of time.
  Vector loads;  ///< The constant load on each mode.
  Vector shapes; ///< The value of each mode at each sample node, mode after mode.
  Vector start;  ///< The full problem's initial state at the sample nodes.
  /// The weights that the fine solver reaches from w = 0 in each slice, indexed by slice and then by mode. It is filled
  /// only if the loads vary in time, and is then used in place of `loads`.
  std::vector<Vector> fine_offsets{};
  /// The weights that each of the cheaper solvers reaches from w = 0, if the loads vary in time. The value is indexed
  /// by the solve's first slice. It is empty at a slice where none begins.
  std::map<CoarseSolve, std::vector<Vector>> coarse_offsets{};
  /// The reduced coarse solver, if the run has one. Its basis vectors are given as weights of this struct's modes.
  CoarseModes coarse{};
  /// The rows of a matrix R for which ‖R w‖ is the Euclidean norm, over all unknowns of the full problem, of the modes'
  /// sum with weights w. It is filled only for runs with `Options::accelerate`.
  std::vector<Vector> metric{};

  /// Returns the number of sample nodes: the unknowns of the full problem at which the modes' shapes are stored.
  [[nodiscard]] std::size_t nodes() const { return shapes.size() / rates.size(); }
  /// Sets `values` to the weighted sum of the modes at each sample node. The initial state is not added.
  void evaluate(std::span<const double> weights, Vector& values) const;
};

/// Passes every member of a reduced coarse solver to `archive`, which writes or reads them.
template <class Archive> void fields(Archive& archive, CoarseModes& c) {
  archive(c.basis, c.vectors, c.map.factors, c.map.offsets);
}
/// Passes every member of the modes to `archive`, which writes or reads them.
template <class Archive> void fields(Archive& archive, Modes& m) {
  archive(m.rates, m.loads, m.shapes, m.start, m.fine_offsets, m.coarse_offsets, m.coarse, m.metric);
}

/// Returns what the fine solver does to the modes' weights over one slice.
[[nodiscard]] ModalMap fine_map(const Modes& modes, const Discretisation& discretisation);

/// A Parareal problem whose state is the weights of a few modes. It converges like the large linear problem that the
/// modes come from, at a tiny cost, so simulations run it in that problem's place.
class ModalProblem final : public DiscretisedProblem {
public:
  /// Takes the modes, which must outlive the problem, and the time steps of the fine and the coarse solver.
  ModalProblem(const Modes& modes, const Discretisation& discretisation);

  /// Advances each state's weights over its slice as the fine solver would. It first polls as often as the full problem
  /// would, but fewer than 128 times, and leaves the states unchanged if a poll returns false.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  /// Advances the weights from the slice `interval.index` on, as that solver of the full problem would.
  void advance_coarsely(Vector& state, const Slice& interval, const CoarseSolve& solve) override;
  [[nodiscard]] bool batches() const override { return !has_ladder(); }
  [[nodiscard]] bool has_plain_components() const override { return false; }
  /// Returns the largest difference, at the sample nodes, between the full states that two sets of weights stand for.
  double distance(std::span<const double> a, std::span<const double> b) override;
  /// Returns the largest absolute value, at the sample nodes, of the full state that the weights stand for.
  double magnitude(std::span<const double> state) override;
  /// Returns the least and the greatest value, at the sample nodes, of the full state that the weights stand for.
  std::pair<double, double> value_range(std::span<const double> state) override;
  /// Turns a difference of weights into numbers with the Euclidean norm of the full states' difference, so that
  /// acceleration acts as it would on the full problem.
  void to_coordinates(Vector& difference) override { difference = products_with(modes_.metric, difference); }

private:
  const Modes& modes_;
  std::size_t polls_; ///< The number of parts into which polls divide a fine solve: its steps, but at most 128.
  ModalMap fine_;     ///< What the fine solver does to the weights over one slice.
  /// What each of the cheaper solvers does to the weights. Each map is computed on first use. A reduced coarse solver
  /// does not use them.
  std::map<CoarseSolve, ModalMap> coarse_;
  Vector difference_; ///< Scratch space for the difference of two sets of weights.
  Vector values_;     ///< Scratch space for values at the sample nodes.
};

} // namespace parareal
