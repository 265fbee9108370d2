#pragma once

#include "parareal/problem.hpp"

#include <memory>

namespace parareal {

/// Learns the bytes that a factorization will take before it is computed, and may throw.
using Approval = std::function<void(std::size_t bytes)>;

/// Repeats the implicit step A u⁺ = B u + c with a factorization of A.
class Stepper {
public:
  virtual ~Stepper() = default;
  /// Takes `steps` steps from each state, in place, and polls between steps. Returns at once when told to.
  virtual void advance(std::span<Vector* const> states, std::size_t steps, Poll& poll) = 0;
  /// Allocates now what `advance` needs for up to this many states.
  virtual void reserve(std::size_t /*states*/) {}
  /// Whether several states take less time together than one after another.
  [[nodiscard]] virtual bool batches() const = 0;
  /// A stepper on the same factors whose solves may interleave with this one's; null if this one allows that itself.
  [[nodiscard]] virtual std::shared_ptr<Stepper> twin() const { return nullptr; }

  void advance_alone(Vector& state, std::size_t steps) {
    NoPoll poll;
    Vector* const states = &state;
    advance({&states, 1}, steps, poll);
  }
};

} // namespace parareal
