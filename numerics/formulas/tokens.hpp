// What can be told from a formula's text alone.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Numbers, names and single signs, as parts of the text.
[[nodiscard]] std::vector<std::string_view> tokens_of(std::string_view formula);
[[nodiscard]] bool is_name(std::string_view token);
/// Whether any of these one-letter variables occurs.
[[nodiscard]] bool mentions(std::string_view formula, std::string_view variables);
/// The positions of these signs outside all brackets.
[[nodiscard]] std::vector<std::size_t> outer_signs(std::string_view formula, std::string_view signs);

/// Two formulas: one without x, y and z, and one without t.
struct Separated {
  std::string in_time;
  std::string in_space;
};
/// A formula without u as a short sum of such products, if its own sums and products show that it is one.
[[nodiscard]] std::optional<std::vector<Separated>> separate(std::string_view formula);

} // namespace parareal
