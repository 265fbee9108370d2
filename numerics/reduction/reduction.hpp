// Builds reduced numerics for a run, and grows them until they agree with themselves. docs/simulation.md has the
// method.
#pragma once

#include "numerics/reduction/history.hpp"
#include "numerics/reduction/krylov.hpp"
#include "numerics/reduction/modes.hpp"
#include "numerics/schemes/state_layout.hpp"

namespace parareal {

class Reduction {
public:
  /// The runs that the modes must be good for.
  struct Goal {
    Discretisation discretisation;
    std::size_t slices = 1; ///< at most
    ToleranceRule tolerance;
    double start = 0; ///< these two matter where the loads vary in time
    double end = 1;
  };

  /// M is trusted to be definite unless `check_mass`. The system and the initial state must outlive the reduction.
  Reduction(const LinearSystem& system, const Vector& initial, const Goal& goal, bool check_mass);

  /// Empty if the modes can stand in for the problem.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const Modes& modes() const { return modes_; }
  /// The unknowns that these weights of the modes stand for.
  [[nodiscard]] Vector state_of(const Vector& weights) const;
  /// The unknowns at the goal's end, by F alone.
  [[nodiscard]] Vector end_state() const;
  /// Gives the probes' samples within a slice, as a StateLayout has them, from the weights at its start.
  [[nodiscard]] std::function<Vector(Vector weights, const Slice&)> sampler(const std::vector<Probe>& probes) const;

private:
  /// The modes of one size of the basis, with no shapes yet.
  struct Level {
    Krylov::Ritz ritz;
    Modes modes;
  };
  /// The Ritz vectors' values under a linear function of the unknowns.
  [[nodiscard]] Vector projected(const Krylov::Ritz& ritz, const std::function<double(const Vector&)>& function) const;
  [[nodiscard]] LinearSystem modal_system(const Krylov::Ritz& ritz) const;
  [[nodiscard]] Level next_level(std::size_t size);
  [[nodiscard]] Modes sampled(const Level& level, const std::vector<std::size_t>& nodes) const;
  [[nodiscard]] Vector combination(const Vector& weights) const;
  [[nodiscard]] std::vector<std::size_t> peak_nodes() const;

  const LinearSystem& system_;
  const Vector& initial_;
  Goal goal_;
  Vector residual_; ///< f − K u₀
  std::unique_ptr<Krylov> krylov_;
  Level level_;
  Modes modes_;
  std::string obstacle_;
};

} // namespace parareal
