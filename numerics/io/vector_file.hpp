// One list of numbers, as editors, spreadsheets and solvers save it.
#pragma once

#include "numerics/io/source.hpp"

#include <functional>
#include <vector>

namespace parareal {

/// A row or a column, of Matrix Market or CSV, or plain numbers separated by blanks or line ends. A CSV file may have
/// a heading, and a first column that is headed `time` is left out. Throws InputError with the line and the cause.
/// `check_size` may throw. It is asked before a size that the file only claims is allocated.
[[nodiscard]] std::vector<double> parse_vector(const Source& file, const std::function<void(std::size_t)>& check_size);

/// Whether the file is one line of CSV with no heading.
[[nodiscard]] bool is_bare_row(const Source& file);

} // namespace parareal
