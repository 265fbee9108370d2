#pragma once

#include <algorithm>
#include <cstddef>

namespace parareal {

/// Consecutive slices shared out among ranks. Earlier ranks get the spare ones, since they finish first.
struct Partition {
  std::size_t first = 0;
  std::size_t slices = 0;
  std::size_t ranks = 1; ///< ranks from this one up get nothing

  [[nodiscard]] std::size_t begin(std::size_t rank) const {
    rank = std::min(rank, ranks);
    return first + rank * (slices / ranks) + std::min(rank, slices % ranks);
  }
  [[nodiscard]] std::size_t end(std::size_t rank) const { return begin(rank + 1); }
  [[nodiscard]] std::size_t count(std::size_t rank) const { return end(rank) - begin(rank); }
  [[nodiscard]] std::size_t owner(std::size_t slice) const {
    const std::size_t least = slices / ranks;
    return std::max((slice - first) / (least + 1), (slice - first - std::min(slice - first, slices % ranks)) / least);
  }
};

} // namespace parareal
