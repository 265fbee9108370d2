// Reads matrices in the Matrix Market format.
#pragma once

#include "numerics/io/source.hpp"

#include <cstdint>
#include <vector>

namespace parareal {

/// A matrix that was read from a Matrix Market file, as a list of its non-zero entries. Both triangles of a symmetric
/// matrix are listed, and entries that the file repeats are summed.
struct MatrixEntries {
  /// One non-zero entry of a matrix. Its column and row are counted from 0.
  struct Entry {
    std::uint32_t column;
    std::uint32_t row;
    double value;
  };
  std::size_t rows = 0;       ///< The number of rows of the matrix.
  std::size_t columns = 0;    ///< The number of columns of the matrix.
  std::vector<Entry> entries; ///< The non-zero entries, sorted by column and then by row.
  std::string format;         ///< The file's format in words, such as "Matrix Market coordinate real general".
  /// The line on which the file gives the matrix's size, counted from 1, for error messages.
  std::size_t size_line = 0;
};

/// Parses a real Matrix Market file, in coordinate or array form. Throws InputError, with the file, the line and the
/// cause, if it is malformed or unsupported.
[[nodiscard]] MatrixEntries parse_matrix_market(const LoadedFile& file);

} // namespace parareal
