// A symmetric definite system on a growing Krylov basis, as independent modes of u − u₀.
#pragma once

#include "numerics/reduction/krylov.hpp"
#include "numerics/reduction/modes.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "runtime/support/tolerance.hpp"

namespace parareal {

/// The runs that modes must be good for.
struct Goal {
  Discretisation discretisation;
  std::size_t slices = 1; ///< at most
  ToleranceRule tolerance;
  double start = 0; ///< these two matter where the loads vary in time
  double end = 1;
  bool check_mass = false; ///< otherwise M is trusted to be definite
  bool accelerated = false;
  std::size_t copies = 1;     ///< of a reduced G, on one machine
  std::size_t coarsening = 4; ///< these two as in Options
  std::size_t window = 0;
  std::shared_ptr<Space> space{}; ///< for the iterative solver
};

class Projection {
public:
  static constexpr std::size_t most_signals = 12;

  /// The system and the initial state must outlive it.
  Projection(const LinearSystem& system, const Vector& initial, const Goal& goal);

  /// Why there is no basis, or empty.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const Goal& goal() const { return goal_; }
  [[nodiscard]] const Vector& initial() const { return initial_; }
  [[nodiscard]] const std::vector<Vector>& basis() const { return krylov_->basis(); }
  [[nodiscard]] std::vector<Vector> release_basis() && { return std::move(*krylov_).release_basis(); }
  [[nodiscard]] bool exhausted() const { return krylov_->exhausted(); }

  /// The modes of one size of the basis, with no shapes yet.
  struct Level {
    Krylov::Ritz ritz;
    Modes modes;
  };
  [[nodiscard]] Level grow(std::size_t size);

  /// The Ritz vectors' values under a linear function of the unknowns.
  [[nodiscard]] Vector projected(const Krylov::Ritz& ritz, const std::function<double(const Vector&)>& function) const;
  [[nodiscard]] LinearSystem modal_system(const Krylov::Ritz& ritz) const;
  /// The modes' relative error in the maximum norm, on a step that the basis holds exactly. It comes from rounding.
  [[nodiscard]] double rounding_error(const Krylov::Ritz& ritz) const;
  /// The modes' weights by F alone: after 1, 2, 4, … slices and at the end; where the loads vary, all along the run.
  [[nodiscard]] std::vector<Vector> fine_solutions(const Modes& modes) const;

private:
  const LinearSystem& system_;
  const Vector& initial_;
  Goal goal_;
  Vector residual_; ///< f − K u₀
  std::unique_ptr<Krylov> krylov_;
  std::string obstacle_;
};

} // namespace parareal
