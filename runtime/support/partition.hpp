// Says which rank works on which time slices.
#pragma once

#include <algorithm>
#include <cstddef>

namespace parareal {

/// Shares a range of slices out among ranks, in consecutive blocks that are as equal as possible. Earlier ranks get the
/// spare slices, since they finish first. All indices of slices count from the run's start.
struct Partition {
  std::size_t first = 0;  ///< The first slice of the range.
  std::size_t slices = 0; ///< The number of slices in the range.
  std::size_t ranks = 1;  ///< The number of ranks that get slices. Any higher rank gets none.

  /// The rank's first slice.
  [[nodiscard]] std::size_t begin(std::size_t rank) const {
    rank = std::min(rank, ranks);
    return first + rank * (slices / ranks) + std::min(rank, slices % ranks);
  }
  /// One past the rank's last slice.
  [[nodiscard]] std::size_t end(std::size_t rank) const { return begin(rank + 1); }
  /// The number of slices that the rank has.
  [[nodiscard]] std::size_t count(std::size_t rank) const { return end(rank) - begin(rank); }
  /// The rank that has this slice.
  [[nodiscard]] std::size_t owner(std::size_t slice) const {
    const std::size_t least = slices / ranks;
    return std::max((slice - first) / (least + 1), (slice - first - std::min(slice - first, slices % ranks)) / least);
  }
};

} // namespace parareal
