// Builds reduced numerics for a run, and grows them until they agree with themselves. docs/simulation.md has the
// method.
#pragma once

#include "numerics/reduction/history.hpp"
#include "numerics/reduction/krylov.hpp"
#include "numerics/reduction/modes.hpp"

namespace parareal {

class Reduction {
public:
  /// The runs that the modes must be good for.
  struct Goal {
    Discretisation discretisation;
    std::size_t slices = 1; ///< at most
    ToleranceRule tolerance;
  };

  /// M is trusted to be definite unless `check_mass`. The system and the initial state must outlive the reduction.
  Reduction(const LinearSystem& system, const Vector& initial, const Goal& goal, bool check_mass);

  /// Empty if the modes can stand in for the problem.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const Modes& modes() const { return modes_; }
  /// The unknowns that these weights of the modes stand for.
  [[nodiscard]] Vector state_of(const Vector& weights) const;

private:
  [[nodiscard]] Modes sampled(const Krylov::Ritz& ritz, const std::vector<std::size_t>& nodes) const;
  [[nodiscard]] Vector combination(const Vector& weights) const;
  [[nodiscard]] std::vector<std::size_t> peak_nodes(const Goal& goal) const;

  const Vector& initial_;
  std::unique_ptr<Krylov> krylov_;
  Krylov::Ritz ritz_;
  Modes modes_;
  std::string obstacle_;
};

} // namespace parareal
