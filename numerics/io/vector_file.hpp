// Reads one list of numbers, or rows of them, from a file, as editors, spreadsheets and solvers save it.
#pragma once

#include "numerics/io/source.hpp"

#include <functional>
#include <vector>

namespace parareal {

/// Parses a file that holds one vector: a row or column in Matrix Market or CSV form, or plain numbers separated by
/// blanks or line ends. A CSV file may have a heading, and a first column headed `time` or `t` is left out. Throws
/// InputError with the line and the cause. `check_size` receives the vector's length, and may throw to reject it. It is
/// called before memory is allocated for a length that the file only claims.
[[nodiscard]] std::vector<double> parse_vector(const LoadedFile& file,
                                               const std::function<void(std::size_t)>& check_size);

/// Parses a file with a time and its values on each line, and calls `on_row` with each. All rows must be equally long,
/// and a heading is left out. Throws InputError with the line and the cause.
void parse_rows(const LoadedFile& file, const std::function<void(const std::vector<double>&)>& on_row);

/// Returns whether the file is a single line of values separated by commas or semicolons, with no heading.
[[nodiscard]] bool is_bare_row(const LoadedFile& file);

} // namespace parareal
