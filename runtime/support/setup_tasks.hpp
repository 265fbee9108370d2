// Lets code that knows no MPI divide an expensive set-up, such as factorizing matrices, among the ranks of a node.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <vector>

namespace parareal {

/// Copies results from the rank that computed them to the other ranks of its SetupRunner. Every rank must make the same
/// calls on it, in the same order.
struct Transfer {
  /// Writes the content of a block of memory, given its address.
  using Fill = std::function<void(std::byte*)>;

  bool receiving = false; ///< It is false on the rank that computed the results, and true on the others.
  /// Overwrites `bytes` bytes at `data` on each receiving rank with the sender's.
  std::function<void(void* data, std::size_t bytes)> copy;
  /// Gives every rank a read-only block of `bytes` bytes, which `fill` writes on the sender. It is meant for large data
  /// that never changes, since all ranks may get the same shared memory.
  std::function<std::shared_ptr<const std::byte>(std::size_t bytes, const Fill& fill)> place;

  /// Gives the receiving ranks the sender's values. Each must be trivially copyable, or be a vector of such values or
  /// of such vectors.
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

/// One independent piece of a set-up, which one rank computes for its whole SetupRunner.
struct SetupTask {
  std::function<void()> compute; ///< Does the work. It is called on only one rank.
  /// Then hands out the result. It is called on all ranks, if there are several.
  std::function<void(const Transfer&)> share;
};

/// A function that gets a list of tasks done, and may divide them among several ranks. When it returns, each of the
/// ranks has the results of all tasks.
using SetupRunner = std::function<void(std::vector<SetupTask>)>;

/// The SetupRunner of a single rank: it computes every task itself, and shares nothing.
inline void alone(const std::vector<SetupTask>& tasks) {
  for (const SetupTask& task : tasks) {
    task.compute();
  }
}

} // namespace parareal
