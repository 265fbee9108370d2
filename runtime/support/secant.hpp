// Secant acceleration, which lets Parareal converge in fewer iterations. docs/reference/coarse-solvers.md gives the
// method.
#pragma once

#include "runtime/support/component_tolerances.hpp"

#include <array>

namespace parareal {

/// What one slice has learnt about the *defect* D = F − G, the fine solver's result less the coarse solver's. Two
/// solves of the slice give a *pair*: the change Δx of the input, and the change ΔD of the defect. A least-squares fit
/// to the recent pairs then predicts how the defect changes for a new input.
class Secant {
public:
  static constexpr std::size_t most_pairs = 8; ///< The most pairs that are kept. A new one pushes out the oldest.
  /// On a ladder the fine solver runs only a few times, so its own secant keeps only this many pairs.
  static constexpr std::size_t most_upper_pairs = 3;

  /// Makes one that keeps at most `capacity` pairs, which may be fewer than `most_pairs` to save memory.
  explicit Secant(std::size_t capacity = most_pairs) : capacity_(capacity) {}

  /// A view of one finished solve: its input, and the coarse and the fine solver's results for that input.
  struct Solve {
    const Vector& input;
    const Vector& coarse;
    const Vector& fine;
  };
  /// What the secant arithmetic needs besides the pairs. All slices of a rank share one workspace.
  struct Workspace {
    Problem& problem; ///< Gives the coordinates in which differences are measured.
    /// Replaces each value by its sum over the parts of a distributed state. The default suits a whole state.
    std::function<void(std::span<double>)> sum = [](std::span<double>) {};
    Vector first{};                                  ///< Scratch space for a change of the input.
    Vector second{};                                 ///< Scratch space for a change of the defect.
    Vector third{};                                  ///< Scratch space for the error of a prediction.
    const ComponentTolerances* tolerances = nullptr; ///< If the run has them, they weigh the components.
  };

  /// Adds the pair that two solves give. It first forgets the older pairs if they predicted the new ΔD worse than no
  /// pairs would have, since they then describe another part of a nonlinear problem.
  void learn(Workspace& workspace, const Solve& newer, const Solve& older);
  /// Adds the predicted change of the defect, D(input) − D(solved), to `state`. `solved` is the input of the last
  /// solve.
  void extrapolate(Workspace& workspace, const Vector& input, const Vector& solved, Vector& state) const;
  /// Whether no pair has been learnt yet.
  [[nodiscard]] bool empty() const { return count_ == 0; }

private:
  /// One number for each pair.
  using Row = std::array<double, most_pairs>;
  /// The difference between two solves of the slice.
  struct Pair {
    Vector input;  ///< The change Δx of the input, after `to_coordinates`.
    Vector defect; ///< The change ΔD of the defect.
  };

  /// Converts a difference of states, in place, to the numbers in which the least squares are fitted.
  void to_coordinates(Workspace& workspace, Vector& difference) const;
  /// The dot products of a vector with each pair's Δx, over all parts of a distributed state. The last element is the
  /// vector's product with itself.
  [[nodiscard]] std::array<double, most_pairs + 1> products_with(Workspace& workspace, const Vector& vector) const;
  /// The weights with which the pairs' Δx best add up to a vector, by least squares. `products` comes from
  /// `products_with` for the vector. All weights are zero if any would not be finite.
  [[nodiscard]] Row weights_for(std::span<const double> products) const;
  /// Adds the weighted sum of the pairs' ΔD, times `sign`, to `state`.
  void add_defects(const Row& weights, double sign, Vector& state) const;
  /// Computes `factor_` from `gram_`, and passes over each pair whose Δx nearly depends on the newer ones.
  void factorize();

  std::size_t capacity_;
  /// With tolerances by component, what they allowed when the first pair was learnt. All pairs must be weighed alike.
  Vector units_;
  std::vector<Pair> pairs_; ///< The pairs, newest first. The elements from `count_` on are spare buffers.
  std::size_t count_ = 0;   ///< The number of pairs in use.
  std::vector<Row> gram_;   ///< The lower triangle of the Gram matrix, which holds the dot products of the Δx.
  /// The Gram matrix's Cholesky factor, with a zero column for each pair that is passed over.
  std::vector<Row> factor_;
};

} // namespace parareal
