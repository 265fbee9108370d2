// Recognises the words and the numbers that data loggers write where they have no value.
#pragma once

#include <string_view>
#include <vector>

namespace parareal {

/// Returns whether a cell is empty, or holds a word such as "n/a" that marks its value as missing.
[[nodiscard]] bool is_missing_word(std::string_view cell);

/// The numbers of a column that may be a logger's codes. In a schedule or a material's curve, a peak is no surprise.
enum class Suspects {
  negative,          ///< Only negative numbers.
  negative_or_inner, ///< Also positive numbers that have ordinary values in some row above and in some row below.
  all                ///< Any number.
};
/// Looks for a logger's codes among a column's `values`, in which NaN stands for a missing one. With `remove_marks`, it
/// turns standard marks such as −9999 into NaN where they lie well outside the ordinary values. It returns the first
/// row whose number may also be a code, or the number of rows if there is none. That is a well-known code such as −127
/// well outside the ordinary values, or any number very far outside them. `suspects` says which numbers are looked at.
[[nodiscard]] std::size_t find_codes(std::vector<double>& values, Suspects suspects, bool remove_marks);

} // namespace parareal
