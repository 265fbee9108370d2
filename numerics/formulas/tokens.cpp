#include "numerics/formulas/tokens.hpp"

#include "numerics/io/words.hpp"

#include <algorithm>
#include <charconv>

namespace parareal {
namespace {

/// A formula as a sum of products g(t) b(x), or nothing if it could not be split in that way.
using SeparatedSum = std::optional<std::vector<SeparatedTerm>>;
/// The most terms g(t) b(x) into which a formula is split.
constexpr std::size_t most_products = 32;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

/// Returns the length of the number, name or single character with which the non-empty text `rest` begins.
std::size_t token_length(std::string_view rest) {
  if (is_digit(rest[0]) || rest[0] == '.') {
    double unused = 0;
    return std::max<std::size_t>(
        1, static_cast<std::size_t>(std::from_chars(rest.data(), rest.data() + rest.size(), unused).ptr - rest.data()));
  }
  const auto* end = std::ranges::find_if_not(rest, [](char c) { return is_letter(c) || is_digit(c); });
  return std::max<std::size_t>(1, static_cast<std::size_t>(end - rest.begin()));
}

/// Returns the text of `left` times or divided by `right`, as `sign` says, leaving out needless factors of 1.
std::string joined(const std::string& left, char sign, const std::string& right) {
  return right == "1" ? left : left == "1" && sign == '*' ? right : '(' + left + ')' + sign + '(' + right + ')';
}

/// Multiplies out two sums of terms g(t) b(x), or divides them if `sign` is '/'. Returns nothing if either is missing,
/// if the divisor has several terms, or if the result would have too many.
SeparatedSum product(const SeparatedSum& left, char sign, const SeparatedSum& right) {
  if (!left || !right || (sign == '/' && right->size() > 1) || left->size() * right->size() > most_products) {
    return std::nullopt;
  }
  std::vector<SeparatedTerm> terms;
  for (const SeparatedTerm& a : *left) {
    for (const SeparatedTerm& b : *right) {
      terms.push_back({joined(a.in_time, sign, b.in_time), joined(a.in_space, sign, b.in_space)});
    }
  }
  return terms;
}

/// Adds two sums of terms g(t) b(x), or subtracts them if `sign` is '-'. Returns nothing if either is missing, or if
/// the result would have too many terms.
SeparatedSum sum(SeparatedSum left, char sign, const SeparatedSum& right) {
  const SeparatedSum signed_right = product(std::vector<SeparatedTerm>{{"1", sign == '-' ? "-1" : "1"}}, '*', right);
  if (!left || !signed_right || left->size() + signed_right->size() > most_products) {
    return std::nullopt;
  }
  left->insert(left->end(), signed_right->begin(), signed_right->end());
  return left;
}

} // namespace

std::vector<std::string_view> tokens_of(std::string_view formula) {
  std::vector<std::string_view> tokens;
  for (formula = trimmed(formula); !formula.empty(); formula = trimmed(formula.substr(tokens.back().size()))) {
    tokens.push_back(formula.substr(0, token_length(formula)));
  }
  return tokens;
}

bool is_name(std::string_view token) {
  return !token.empty() && is_letter(token[0]) && token_length(token) == token.size();
}

bool mentions(std::string_view formula, std::string_view variables) {
  return std::ranges::any_of(tokens_of(formula), [&](std::string_view token) {
    return token.size() == 1 && variables.find(token[0]) != std::string_view::npos;
  });
}

std::vector<std::size_t> outer_signs(std::string_view formula, std::string_view signs) {
  std::vector<std::size_t> positions;
  int depth = 0;
  for (const std::string_view token : tokens_of(formula)) {
    depth += token == "(" ? 1 : token == ")" ? -1 : 0;
    if (depth <= 0 && token.size() == 1 && signs.find(token[0]) != std::string_view::npos) {
      positions.push_back(static_cast<std::size_t>(token.data() - formula.data()));
    }
  }
  return positions;
}

SeparatedSum separate(std::string_view formula) {
  formula = trimmed(formula);
  if (const bool in_time = mentions(formula, "t"); !in_time || !mentions(formula, "xyz")) {
    return std::vector{in_time ? SeparatedTerm{std::string(formula), "1"} : SeparatedTerm{"1", std::string(formula)}};
  }
  if (!outer_signs(formula, "?<>=&|").empty()) {
    return std::nullopt;
  }
  std::vector<std::size_t> sums = outer_signs(formula, "+-");
  std::erase_if(sums, [&](std::size_t at) { // Drop the unary signs, which do not separate two terms.
    const std::string_view before = trimmed(formula.substr(0, at));
    return before.empty() || std::string_view("+-*/^").find(before.back()) != std::string_view::npos;
  });
  if (const std::vector<std::size_t> signs = sums.empty() ? outer_signs(formula, "*/") : sums; !signs.empty()) {
    const SeparatedSum left = separate(formula.substr(0, signs.back()));
    const SeparatedSum right = separate(formula.substr(signs.back() + 1));
    return (sums.empty() ? product(left, formula[signs.back()], right) : sum(left, formula[signs.back()], right));
  }
  if (formula[0] == '-' || formula[0] == '+') {
    return sum(std::vector<SeparatedTerm>{}, formula[0], separate(formula.substr(1)));
  }
  const bool bracketed = formula[0] == '(' && outer_signs(formula, ")") == std::vector{formula.size() - 1};
  return bracketed ? separate(formula.substr(1, formula.size() - 2)) : std::nullopt;
}

} // namespace parareal
