#include "jobs/running/ranks/state_split.hpp"

#include "jobs/equations/problem_table.hpp"
#include "numerics/distributed/rank_space.hpp"
#include "numerics/problems/heat_subdomain.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/stage.hpp"
#include "runtime/support/text.hpp"

#include <numeric>

namespace parareal {

Split::Split(MPI_Comm world, int space_ranks)
    : world_(world), space_(space_of_one()), counts_(static_cast<std::size_t>(space_ranks)) {
  if (space_ranks > 1) {
    groups_.emplace(world, space_ranks);
  }
}

Setup Split::divide(const Setup& whole, const JobSpec& spec) {
  announce_stage("partitioning", whole.initial.size());
  SparseMatrix made;
  const SparseMatrix& pattern = whole.heat && whole.system ? whole.system->stiffness : made;
  together(world_, [&] {
    if (!whole.sparse()) {
      throw InputError("--space-ranks is for meshes and matrices, not for " + type_of(spec.problem).title);
    }
    if (whole.initial.size() < counts_.size()) {
      throw InputError(
          concat("--space-ranks: ", whole.initial.size(), " unknowns are too few for ", counts_.size(), " ranks"));
    }
    if (!whole.system) {
      couplings_of(*whole.heat).swap(made);
    } else if (!whole.heat) { // a file may have a zero on one side of the diagonal only
      made = whole.system->mass + whole.system->stiffness;
      made += SparseMatrix(made.transpose());
    }
    owners_ = rank_in(world_) == 0 ? find_owners(pattern, spec.space_ranks) : std::vector<int>(whole.initial.size());
  });
  MPI_Bcast(owners_.data(), static_cast<int>(owners_.size()), MPI_INT, 0, world_);
  std::ranges::for_each(owners_, [&](int owner) { ++counts_[static_cast<std::size_t>(owner)]; });
  std::optional<Subdomain> subdomain;
  Setup part;
  together(world_, [&] { part = setup_on(subdomain.emplace(pattern, owners_, rank_in(comms().space)), whole, spec); });
  space_ = space_of(comms().space, *subdomain);
  return part;
}

std::vector<std::uint32_t> Split::places(std::size_t size) const {
  std::vector<std::uint32_t> places;
  const int rank = divided() ? rank_in(comms().space) : 0;
  for (std::uint32_t place = 0; divided() && places.size() < size; ++place) {
    if (owners_[place] == rank) {
      places.push_back(place);
    }
  }
  return places;
}

Vector Split::whole(const Vector& part) {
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
