// The triangular solves, vectorised across time slices, with the instruction set chosen at run time.
#pragma once

#include "numerics/sparse/panels.hpp"

#include <string>

namespace parareal {

inline constexpr std::size_t widest_batch = 32;

/// The batch width that holds this many states: 1, 2, 4, or a multiple of 8.
[[nodiscard]] constexpr std::size_t batch_width(std::size_t states) {
  return states <= 2 ? states : states <= 4 ? 4 : (states + 7) / 8 * 8;
}

/// How many of these states go into the next batch: even shares, since a narrow one takes nearly as long as eight.
[[nodiscard]] constexpr std::size_t first_batch(std::size_t states, std::size_t widest = widest_batch) {
  const std::size_t batches = (states + widest - 1) / widest;
  return std::min(states, batch_width((states + batches - 1) / batches));
}

/// `width` states side by side, one row per unknown, aligned to 64 bytes.
struct Batch {
  double* u = nullptr; ///< the states
  double* y = nullptr; ///< L⁻¹(B u + c); zero where it has been used up
  std::size_t width = 1;
  std::size_t taken = 0; ///< the steps since `Pass::begin` that u has behind it
};

enum class Pass {
  begin, ///< y from u
  step,  ///< the next u from y, and the next y from that
  end,   ///< the next u from y
};

void run_pass(const PanelStep& step, const Batch& batch, Pass pass);

/// AVX-512, AVX2 and so on. The environment variable PARAREAL_SIMD (avx512, avx2 or baseline) sets an upper limit.
[[nodiscard]] std::string simd_level();

} // namespace parareal
