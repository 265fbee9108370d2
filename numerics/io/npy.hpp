// NumPy's .npy files of real, complex or whole numbers.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

struct ArrayForm {
  std::vector<std::size_t> shape{};
  bool complex = false; ///< each element is then two numbers

  [[nodiscard]] std::string shape_text() const;
};

struct Array {
  ArrayForm form;
  std::vector<double> numbers; ///< with the last index running fastest
};

[[nodiscard]] bool is_npy(std::string_view bytes);
/// Throws InputError with the name and the cause, also for NaN or infinity.
[[nodiscard]] Array parse_npy(std::string_view bytes, const std::string& name);
/// In double precision.
[[nodiscard]] std::string npy_bytes(const ArrayForm& form, std::span<const double> numbers);

} // namespace parareal
