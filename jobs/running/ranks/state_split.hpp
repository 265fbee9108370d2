// Divides a run's ranks between space and time, and each state among the ranks in space.
#pragma once

#include "jobs/equations/equations.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

class Space;

/// A run's ranks in space and in time, and the part of the state that each one owns. With one space rank, that part is
/// the whole state. The members that are not const are collective.
class StateSplit {
public:
  StateSplit(MPI_Comm world, int space_ranks);

  /// This rank's communicators in time and in space.
  [[nodiscard]] Communicators comms() const { return groups_ ? Communicators(*groups_) : world_; }
  /// Whether several ranks share each state.
  [[nodiscard]] bool divided() const { return groups_.has_value(); }
  /// The ranks that share a state, as the iterative solver sees them.
  [[nodiscard]] const std::shared_ptr<Space>& space() const { return space_; }

  /// Partitions the unknowns of sparse equations among the space ranks, and returns this rank's part of the equations,
  /// for a run that starts at `t_start`. All ranks throw if one does.
  [[nodiscard]] std::unique_ptr<Equations> divide(const Equations& whole, double t_start);
  /// Where each of this rank's unknowns is in the whole state, for `Checkpointing::places`. It is empty unless the
  /// state is divided.
  [[nodiscard]] std::vector<std::uint32_t> places() const;
  /// Gathers the whole state, on every space rank, from each one's `part`.
  [[nodiscard]] Vector whole(const Vector& part);

private:
  MPI_Comm world_;
  std::optional<SpaceTimeSplit> groups_;
  std::shared_ptr<Space> space_;
  std::vector<int> owners_; ///< For each unknown, the space rank that owns it.
  std::vector<int> counts_; ///< For each space rank, the number of unknowns that it owns.
};

} // namespace parareal
