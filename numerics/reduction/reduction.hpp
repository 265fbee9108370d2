// Builds reduced numerics for a run, and grows them until they agree with themselves. docs/simulation.md has the
// method.
#pragma once

#include "numerics/reduction/reduced_coarse.hpp"
#include "runtime/iteration/history.hpp"

namespace parareal {

class Reduction {
public:
  /// The system and the initial state must outlive the reduction.
  Reduction(const LinearSystem& system, const Vector& initial, const Goal& goal);

  /// Empty if the modes can stand in for the problem.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const Modes& modes() const { return modes_; }
  /// Of a reduced G, which is built as a real run builds it, and is then a part of these modes.
  [[nodiscard]] const BasisFacts& coarse_facts() const { return coarse_.facts; }
  /// The unknowns that these weights of the modes stand for.
  [[nodiscard]] Vector state_of(const Vector& weights) const;
  /// The unknowns at the goal's end, by F alone.
  [[nodiscard]] Vector end_state() const;
  /// Gives the probes' samples within a slice, as the fine solver hands them back, from the weights at its start.
  [[nodiscard]] std::function<Vector(Vector weights, const Slice&)> sampler(const std::vector<Probe>& probes) const;

private:
  using Level = Projection::Level;
  [[nodiscard]] Level next_level(std::size_t size);
  [[nodiscard]] Modes sampled(const Level& level, const std::vector<std::size_t>& nodes) const;
  [[nodiscard]] Vector change_of(const Vector& weights) const;
  [[nodiscard]] std::vector<std::size_t> peak_nodes() const;

  Projection projection_;
  std::string obstacle_;
  ReducedCoarse coarse_;
  std::vector<Vector> gram_; ///< the Euclidean products of the basis vectors: row i up to the diagonal
  Level level_;
  Modes modes_;
};

} // namespace parareal
