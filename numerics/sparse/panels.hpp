// A Cholesky factor repacked for the batch kernel. docs/performance.md explains the layout.
#pragma once

#include "numerics/sparse/pages.hpp"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace parareal {

/// Columns per panel. Six columns of four vectors, with their operands, fill AVX-512's 32 registers.
inline constexpr std::size_t panel_columns = 6;

/// A few columns of L. Its values are the diagonal triangle, row by row and with reciprocals on the diagonal, then
/// the rows below it that are not all zero.
struct Panel {
  std::uint32_t first = 0;
  std::uint32_t columns = 0;
  std::size_t rows = 0;
  std::size_t row_offset = 0;
  std::size_t value_offset = 0;
};

/// Part of a pass over the factor, on the panels from `begin` to before `end`.
struct Visit {
  bool backward = false; ///< solve with Lᵀ; otherwise form the right-hand side and solve with L
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// The step A u⁺ = B u + c + D w, all in the factor's ordering. It holds no address within itself, so that its arrays
/// can move into memory that several ranks share.
struct PanelStep {
  std::span<const std::uint32_t> ordering; ///< element i is the unknown that comes i-th
  std::span<const Panel> panels;
  std::span<const double> values;
  std::span<const std::uint32_t> rows;

  /// One step's backward solve interleaved with the next one's forward solve, depth first through the elimination
  /// tree, so that each subtree is read the second time from cache.
  std::span<const Visit> tour;

  std::span<const std::uint32_t> b_starts; ///< B and then D, row by row
  std::span<const std::uint32_t> b_columns;
  std::span<const double> b_values;
  std::span<const double> c;

  std::shared_ptr<const void> storage; ///< of all those
};

} // namespace parareal
