// The layout of a Cholesky factor for the vectorised solves: narrow groups of columns, called panels.
// docs/reference/sparse-solvers.md explains why it is fast.
#pragma once

#include "numerics/sparse/pages.hpp"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace parareal {

/// The largest number of columns in one panel of a Cholesky factor. Six columns of four SIMD vectors each, with their
/// operands, fill the 32 registers of AVX-512.
inline constexpr std::size_t panel_columns = 6;

/// Describes a few consecutive columns of a Cholesky factor L, which the solves treat as one dense block. Its values
/// are first the diagonal triangle, row by row and with reciprocals on the diagonal, and then the rows below the
/// triangle that are not all zero.
struct Panel {
  std::uint32_t first = 0;      ///< The index in the factor L of the panel's first column.
  std::uint32_t columns = 0;    ///< The number of columns in the panel, from 1 to `panel_columns`.
  std::size_t rows = 0;         ///< The number of stored rows below the panel's diagonal triangle.
  std::size_t row_offset = 0;   ///< The position in `PanelStep::rows` at which the panel's row indices begin.
  std::size_t value_offset = 0; ///< The position in `PanelStep::values` at which the panel's entries begin.
};

/// One piece of a triangular solve with a Cholesky factor L: a range of its panels (groups of columns), and the
/// direction in which to solve them.
struct PanelSweep {
  bool backward = false; ///< True to solve with Lᵀ; false to form the right-hand side and solve with L.
  std::size_t begin = 0; ///< The index of the first panel in the range.
  std::size_t end = 0;   ///< The index one past the last panel in the range.
};

/// All data of the implicit time step A u⁺ = B u + c + D w in the form that the vectorised solves read: the Cholesky
/// factor L of A, and the right-hand side, with the unknowns in the factor's ordering. The arrays hold offsets and no
/// pointers, so that they can move into memory that several ranks share.
struct PanelStep {
  std::span<const std::uint32_t> ordering; ///< Element i is the unknown that comes i-th in the factor.
  std::span<const Panel> panels;           ///< The factor's groups of columns, from the first column to the last.
  std::span<const double> values;          ///< The factor's entries, one panel after another.
  std::span<const std::uint32_t> rows;     ///< The indices of the rows below each panel's diagonal triangle.

  /// The order of work that interleaves one step's backward solve with the next step's forward solve. It goes depth
  /// first through the elimination tree, so that each subtree is read the second time from cache.
  std::span<const PanelSweep> sweeps;

  /// The offset at which each row of the right-hand matrix [B D] begins in `b_columns` and `b_values`, followed by the
  /// number of entries.
  std::span<const std::uint32_t> b_starts;
  std::span<const std::uint32_t> b_columns; ///< The column of each entry of the right-hand matrix [B D].
  std::span<const double> b_values;         ///< The entries of the right-hand matrix [B D], row by row.
  std::span<const double> c;                ///< The constant load that each step adds to its right-hand side.

  std::shared_ptr<const void> storage; ///< Keeps alive the memory that all the spans of this struct point to.
};

} // namespace parareal
