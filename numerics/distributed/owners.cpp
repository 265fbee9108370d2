#include "numerics/distributed/rank_space.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/held_signal.hpp"

#include <metis.h>

namespace parareal {

std::vector<int> find_owners(const SparseMatrix& pattern, int ranks) {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  neighbours.reserve(static_cast<std::size_t>(pattern.nonZeros()) + 1);
  for (Eigen::Index column = 0; column < pattern.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(pattern, column); entry; ++entry) {
      if (entry.row() != column) {
        neighbours.push_back(static_cast<idx_t>(entry.row()));
      }
    }
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  auto unknowns = static_cast<idx_t>(pattern.cols());
  idx_t parts = ranks;
  std::vector<idx_t> found(starts.size() - 1);
  // METIS prints complaints about very small parts, so such systems are divided into consecutive ranges below.
  if (constexpr idx_t least_share = 8; unknowns / parts >= least_share) {
    // METIS would take a SIGTERM for an error of its own.
    const HeldSignal held(SIGTERM);
    idx_t constraints = 1;
    idx_t cut = 0;
    if (METIS_PartGraphKway(&unknowns, &constraints, starts.data(), neighbours.data(), nullptr, nullptr, nullptr,
                            &parts, nullptr, nullptr, nullptr, &cut, found.data()) != METIS_OK) {
      throw RunError("METIS could not divide the unknowns; it may be out of memory");
    }
  }
  std::vector<int> owners(found.begin(), found.end());
  std::vector<bool> has_some(static_cast<std::size_t>(ranks));
  std::ranges::for_each(owners, [&](int owner) { has_some[static_cast<std::size_t>(owner)] = true; });
  if (std::count(has_some.begin(), has_some.end(), false) > 0) {
    for (std::size_t unknown = 0; unknown < owners.size(); ++unknown) {
      owners[unknown] = static_cast<int>(unknown * has_some.size() / owners.size());
    }
  }
  return owners;
}

} // namespace parareal
