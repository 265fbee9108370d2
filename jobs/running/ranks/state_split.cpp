#include "jobs/running/ranks/state_split.hpp"

#include "numerics/distributed/rank_space.hpp"
#include "numerics/sparse/subdomain.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stage.hpp"

#include <numeric>

namespace parareal {

StateSplit::StateSplit(MPI_Comm world, int space_ranks)
    : world_(world), space_(space_of_one()), counts_(static_cast<std::size_t>(space_ranks)) {
  if (space_ranks > 1) {
    groups_.emplace(world, space_ranks);
  }
}

std::unique_ptr<Equations> StateSplit::divide(const Equations& whole, double t_start) {
  announce_stage("partitioning", whole.initial.size());
  std::shared_ptr<const SparseMatrix> pattern;
  together(world_, [&] {
    pattern = whole.couplings();
    owners_ = rank_in(world_) == 0 ? find_owners(*pattern, static_cast<int>(counts_.size()))
                                   : std::vector<int>(whole.initial.size());
  });
  MPI_Bcast(owners_.data(), static_cast<int>(owners_.size()), MPI_INT, 0, world_);
  std::ranges::for_each(owners_, [&](int owner) { ++counts_[static_cast<std::size_t>(owner)]; });
  std::optional<Subdomain> subdomain;
  std::unique_ptr<Equations> part;
  together(world_,
           [&] { part = whole.part_on(subdomain.emplace(*pattern, owners_, rank_in(comms().space)), t_start); });
  space_ = space_of(comms().space, *subdomain);
  return part;
}

std::vector<std::uint32_t> StateSplit::places() const {
  std::vector<std::uint32_t> places;
  const int rank = divided() ? rank_in(comms().space) : 0;
  for (std::uint32_t place = 0; place < owners_.size(); ++place) {
    if (owners_[place] == rank) {
      places.push_back(place);
    }
  }
  return places;
}

Vector StateSplit::whole(const Vector& part) {
  if (!divided()) {
    return part;
  }
  std::vector<int> next(counts_.size());
  std::exclusive_scan(counts_.begin(), counts_.end(), next.begin(), 0);
  Vector by_rank(owners_.size());
  MPI_Allgatherv(part.data(), static_cast<int>(part.size()), MPI_DOUBLE, by_rank.data(), counts_.data(), next.data(),
                 MPI_DOUBLE, comms().space);
  Vector state(owners_.size());
  std::ranges::transform(owners_, state.begin(), [&](int owner) {
    return by_rank[static_cast<std::size_t>(next[static_cast<std::size_t>(owner)]++)];
  });
  return state;
}

} // namespace parareal
