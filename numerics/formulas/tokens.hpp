// Splits the text of a formula into tokens, and analyses it without evaluating it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace parareal {

/// Splits a formula into its numbers, names and single other characters, and drops the blanks. The tokens are views
/// into `formula`.
[[nodiscard]] std::vector<std::string_view> tokens_of(std::string_view formula);
/// Returns whether the token is an identifier: a letter or underscore, then any letters, digits and underscores.
[[nodiscard]] bool is_name(std::string_view token);
/// Returns whether the formula uses any of the one-letter variables listed in `variables`, such as "xyz".
[[nodiscard]] bool mentions(std::string_view formula, std::string_view variables);
/// Returns the offsets in the formula of those characters in `signs`, such as "+-", that stand outside all brackets.
/// The sign of a number's exponent does not count.
[[nodiscard]] std::vector<std::size_t> outer_signs(std::string_view formula, std::string_view signs);

/// The text of one product g(t) b(x), in a formula that is split into factors of time and factors of space.
struct SeparatedTerm {
  std::string in_time;  ///< The text of the factor g(t), which does not use x, y or z.
  std::string in_space; ///< The text of the factor b(x), which does not use t.
};
/// Rewrites the text of a formula as a sum of at most 32 products g(t) b(x) of a factor in time and a factor in space.
/// Returns nothing unless the formula's own sums, products and quotients show such a form. The formula must not use the
/// solution u.
[[nodiscard]] std::optional<std::vector<SeparatedTerm>> separate(std::string_view formula);

} // namespace parareal
