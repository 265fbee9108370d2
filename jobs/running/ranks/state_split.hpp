#pragma once

#include "jobs/equations/equations.hpp"
#include "parareal/communicators.hpp"

namespace parareal {

/// A job's ranks in space and time, and each one's part of the state. With one space rank, that is all of it.
/// The members that are not const are collective.
class Split {
public:
  Split(MPI_Comm world, int space_ranks);

  [[nodiscard]] Communicators comms() const { return groups_ ? Communicators(*groups_) : world_; }
  [[nodiscard]] bool divided() const { return groups_.has_value(); }
  /// For the iterative solver.
  [[nodiscard]] const std::shared_ptr<Space>& space() const { return space_; }

  /// Gives each of several space ranks its unknowns. All ranks throw if one does.
  [[nodiscard]] Setup divide(const Setup& whole, const JobSpec& spec);
  /// For `Checkpointing::places`, where this rank's state has this size.
  [[nodiscard]] std::vector<std::uint32_t> places(std::size_t size) const;
  /// The state that the ranks of this space have the parts of.
  [[nodiscard]] Vector whole(const Vector& part);

private:
  MPI_Comm world_;
  std::optional<SpaceTimeSplit> groups_;
  std::shared_ptr<Space> space_;
  std::vector<int> owners_; ///< of each unknown
  std::vector<int> counts_; ///< of each rank's unknowns
};

} // namespace parareal
