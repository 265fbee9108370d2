// Secant acceleration: what one slice learns about D = F − G from its own solves. docs/convergence.md has the method.
#pragma once

#include "parareal/problem.hpp"

#include <array>

namespace parareal {

class Secant {
public:
  static constexpr std::size_t most_pairs = 8;

  /// A finished solve: its input, and G and F of that.
  struct Solve {
    const Vector& input;
    const Vector& coarse;
    const Vector& fine;
  };
  /// What the slices of one rank share.
  struct Workspace {
    Problem& problem;
    /// Adds each value up over the parts of a distributed state.
    std::function<void(std::span<double>)> sum = [](std::span<double>) {};
    Vector first{}; ///< these three are scratch
    Vector second{};
    Vector third{};
  };

  /// Keeps the differences Δx and ΔD between two solves. It first forgets the older pairs if they foretold this ΔD
  /// worse than none would have: they then describe another part of a nonlinear problem.
  void learn(Workspace& workspace, const Solve& newer, const Solve& older);
  /// Adds the estimate of D(input) − D(solved) to `state`.
  void extrapolate(Workspace& workspace, const Vector& input, const Vector& solved, Vector& state) const;
  [[nodiscard]] bool empty() const { return count_ == 0; }

private:
  using Row = std::array<double, most_pairs>;
  struct Pair {
    Vector input;  ///< Δx, in the problem's coordinates
    Vector defect; ///< ΔD
  };

  /// This vector's products with each Δx, and last with itself.
  [[nodiscard]] std::array<double, most_pairs + 1> products_with(Workspace& workspace, const Vector& vector) const;
  /// The least-squares weights of the pairs, from a vector's products with them.
  [[nodiscard]] Row weights_for(std::span<const double> products) const;
  void add_defects(const Row& weights, double sign, Vector& state) const;
  void factorize();

  std::vector<Pair> pairs_; ///< newest first; those past the count are spare buffers
  std::size_t count_ = 0;
  std::vector<Row> gram_;   ///< the products of the Δx
  std::vector<Row> factor_; ///< its Cholesky factor, with a zero column for each pair that is passed over
};

} // namespace parareal
