#pragma once

#include "numerics/io/source.hpp"

#include <cstdint>
#include <vector>

namespace parareal {

/// A matrix as its non-zero entries, by column and then row, with symmetry expanded and repeated entries summed.
struct MatrixEntries {
  struct Entry {
    std::uint32_t column;
    std::uint32_t row;
    double value;
  };
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<Entry> entries;
  std::string format;
  std::size_t size_line = 0; ///< where the file gives the sizes
};

/// Throws InputError with the file, the line and the cause.
[[nodiscard]] MatrixEntries parse_matrix_market(const Source& file);

} // namespace parareal
