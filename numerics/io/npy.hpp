// Reads and writes NumPy's .npy files of real or complex numbers. Files of integers can be read too.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// The shape of a NumPy array, and whether its elements are real or complex.
struct ArrayForm {
  std::vector<std::size_t> shape{}; ///< The length along each axis. It is empty for a scalar.
  bool complex = false;             ///< Whether each element is two numbers: a real part and then an imaginary part.

  /// Returns the shape as Python writes a tuple, such as "(3, 4)" or "(5,)".
  [[nodiscard]] std::string shape_text() const;
};

/// The content of a NumPy .npy file, converted to double precision.
struct NpyArray {
  ArrayForm form; ///< The array's shape, and whether it is complex.
  /// The elements in C order, with the last index running fastest. A complex element takes two numbers.
  std::vector<double> numbers;
};

/// Returns whether a file's content begins with the magic string of NumPy's .npy format.
[[nodiscard]] bool is_npy(std::string_view bytes);
/// Parses the content of a .npy file. Throws InputError, with the file's `name` and the cause, if it is malformed, has
/// an unsupported type, or holds NaN or infinity.
[[nodiscard]] NpyArray parse_npy(std::string_view bytes, const std::string& name);
/// Returns the content of a double-precision .npy file with the given shape. `numbers` are in C order, with two for
/// each complex element.
[[nodiscard]] std::string npy_bytes(const ArrayForm& form, std::span<const double> numbers);

} // namespace parareal
