// A union-find structure, for finding connected components.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace parareal {

/// A union-find structure: the numbers from 0 to size − 1, divided into sets that can be merged. A set is identified by
/// its smallest member.
class DisjointSets {
public:
  /// Starts with each number from 0 to size − 1 in a set of its own.
  explicit DisjointSets(std::size_t size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  /// Returns the smallest member of the set that holds `member`, which identifies that set.
  [[nodiscard]] std::size_t set_of(std::size_t member) {
    while (parents_[member] != member) {
      member = parents_[member] = parents_[parents_[member]];
    }
    return member;
  }
  /// Merges the set that holds `a` with the set that holds `b`.
  void join(std::size_t a, std::size_t b) {
    a = set_of(a);
    b = set_of(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

private:
  /// For each number, a smaller member of its set, or the number itself if it is the smallest.
  std::vector<std::size_t> parents_;
};

} // namespace parareal
