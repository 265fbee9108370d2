// Loads a problem on real MPI ranks, answers the questions of planning there, and makes each rank's solvers.
#pragma once

#include "jobs/planning/run_site.hpp"
#include "jobs/running/propagators.hpp"
#include "jobs/running/ranks/node_memory.hpp"
#include "jobs/running/ranks/state_split.hpp"

namespace parareal {

/// The real ranks of one run. Those of a node divide the factorizations and the basis among them and share the factors,
/// so no solver may outlive the site. All ranks must call its members together, and all of them throw if one does.
class RankSite final : public RunSite {
public:
  /// Loads the equations of the draft plan on every rank.
  RankSite(MPI_Comm world, const Plan& draft);

  [[nodiscard]] bool fits_factors(const Plan& plan) override;
  [[nodiscard]] double room_for_states(const Plan& plan) override;
  /// It makes the plan's solvers along with the basis, and keeps them for `propagators_for`.
  [[nodiscard]] BasisFacts build_basis(const Plan& plan, std::size_t most_modes) override;

  /// Divides the equations among the space ranks if there are several, and returns this rank's solvers for the plan.
  /// Call it once, after `make_plan`.
  [[nodiscard]] Propagators propagators_for(const Plan& plan);
  /// Makes further solvers on the same ranks, for a plan with other steps.
  [[nodiscard]] Propagators make(const Plan& plan, std::size_t most_modes = most_coarse_modes);
  /// Frees the matrices, which the solvers have replaced. `make` cannot be called afterwards.
  void free_matrices();

  /// The equations of the whole problem. Once they are divided or freed, they serve only rank 0, and only for results.
  [[nodiscard]] const Equations& whole() const { return *whole_; }
  /// The equations that this rank's solvers are made from, which are the whole ones unless the state is divided.
  [[nodiscard]] const Equations& own() const { return part_ ? *part_ : *whole_; }
  [[nodiscard]] StateSplit& split() { return split_; }
  /// The real seconds that have gone into building bases, including any that was given up.
  [[nodiscard]] double basis_seconds() const { return basis_seconds_; }

private:
  /// What the ranks of this node will keep in memory under the plan.
  [[nodiscard]] MachineUse use_of_node(const Plan& plan) const;
  void free_whole();

  MPI_Comm world_;
  NodeMemory memory_;
  MPI_Comm node_ = memory_.comm();
  StateSplit split_;
  std::unique_ptr<Equations> whole_;
  std::unique_ptr<Equations> part_; ///< It is null unless the state is divided.
  Propagators with_basis_;          ///< The solvers from the last call of `build_basis`.
  double basis_seconds_ = 0;
};

} // namespace parareal
