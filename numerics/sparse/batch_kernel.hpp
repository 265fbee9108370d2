// Implicit time steps for many states at once. The triangular solves are vectorised across the states (one for each
// time slice), with an instruction set that is chosen at run time.
#pragma once

#include "numerics/sparse/panels.hpp"

#include <string>

namespace parareal {

/// The largest number of states that the vectorised triangular solves advance together.
inline constexpr std::size_t widest_batch = 32;

/// Rounds a number of states up to a width that the vectorised solves support: 1, 2, 4, or a multiple of 8.
[[nodiscard]] constexpr std::size_t batch_width(std::size_t states) {
  return states <= 2 ? states : states <= 4 ? 4 : (states + 7) / 8 * 8;
}

/// Returns how many of `states` waiting states go into the next batch, which holds at most `widest`. The states are
/// shared about evenly among the batches, since a narrow batch takes nearly as long as one of eight.
[[nodiscard]] constexpr std::size_t first_batch(std::size_t states, std::size_t widest = widest_batch) {
  const std::size_t batches = (states + widest - 1) / widest;
  return std::min(states, batch_width((states + batches - 1) / batches));
}

/// A view of the work arrays of several states that take implicit steps A u⁺ = B u + c together. Each array has one row
/// per unknown, with the `width` states side by side in it, and is aligned to 64 bytes.
struct Batch {
  double* u = nullptr; ///< The states: unknown i of state s is at u[i * width + s].
  /// The half-finished next step, laid out like the states. For a Cholesky factor L it is L⁻¹(B u + c), and the
  /// backward solve sets it to zero as it uses it up. Other solvers keep data of their own here.
  double* y = nullptr;
  std::size_t width = 1; ///< The number of states side by side; a value that `batch_width` returns.
  std::size_t taken = 0; ///< The number of time steps that the states have completed since `Pass::begin`.
};

/// Selects which halves of an implicit time step to run on a batch of states. The first half computes the intermediate
/// `Batch::y` from the states, and the second the new states from it. To take n steps, run `begin` once, `step` n − 1
/// times, and `end` once.
enum class Pass {
  begin, ///< Runs the first half of the first step: computes y from the states u.
  step,  ///< Finishes one step and starts the next: computes the new u from y, and then the new y from u.
  end,   ///< Runs the second half of the last step: computes the final states u from y.
};

/// Runs the halves of the time step that `pass` selects on all states of `batch`, in place, with the Cholesky factor in
/// `step`. Throws InputError if the environment variable PARAREAL_SIMD has an unknown value.
void run_pass(const PanelStep& step, const Batch& batch, Pass pass);

/// Returns the name of the vector instruction set that the triangular solves use, such as "AVX-512", "AVX2" or
/// "baseline". The environment variable PARAREAL_SIMD (avx512, avx2 or baseline) sets an upper limit.
[[nodiscard]] std::string simd_level();

} // namespace parareal
