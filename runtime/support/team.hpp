// Dividing a set-up among the ranks of a node, for code that knows no MPI.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <vector>

namespace parareal {

/// Copies values from the rank that computed them to the others. All call it alike.
struct Transfer {
  using Fill = std::function<void(std::byte*)>;

  bool receiving = false;
  std::function<void(void* data, std::size_t bytes)> copy;
  /// For what is large and never changes: a block that the sender fills, and that may be the same memory on all.
  std::function<std::shared_ptr<const std::byte>(std::size_t bytes, const Fill& fill)> place;

  template <class... T> void operator()(T&... values) const { (pass(values), ...); }

private:
  template <class T> void pass(T& value) const {
    static_assert(std::is_trivially_copyable_v<T>);
    copy(&value, sizeof value);
  }
  template <class T> void pass(std::vector<T>& values) const {
    std::size_t size = values.size();
    pass(size);
    values.resize(size);
    if constexpr (std::is_trivially_copyable_v<T>) {
      copy(values.data(), size * sizeof(T));
    } else {
      for (T& value : values) {
        pass(value);
      }
    }
  }
};

struct Chore {
  std::function<void()> compute;              ///< on one rank
  std::function<void(const Transfer&)> share; ///< then on all, if there are several
};

using Team = std::function<void(std::vector<Chore>)>;

/// The team of one.
inline void alone(const std::vector<Chore>& chores) {
  for (const Chore& chore : chores) {
    chore.compute();
  }
}

} // namespace parareal
