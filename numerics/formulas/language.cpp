#include "numerics/formulas/language.hpp"

#include "numerics/formulas/tokens.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <muParser.h>
#include <numbers>
#include <span>

namespace parareal {
namespace {

constexpr std::string_view all_variables = "txyzu";

/// Returns whether `name` is one of the one-letter variables listed in `variables`.
bool is_variable(std::string_view name, std::string_view variables = all_variables) {
  return name.size() == 1 && variables.find(name[0]) != std::string_view::npos;
}

/// Lists the one-letter variables as alternatives, for an error message.
std::string variables_text(std::string_view variables) {
  std::vector<std::string> names;
  std::ranges::transform(variables, std::back_inserter(names), [](char name) { return std::string(1, name); });
  return alternatives(names);
}

/// Returns whether the token at `index` continues a comparison with < or >, as the second sign in a < b < c does.
bool follows_comparison(const std::vector<std::string_view>& tokens, std::size_t index) {
  for (int depth = 0; index > 0 && depth >= 0; --index) {
    const std::string_view token = tokens[index - 1];
    depth += token == ")" ? 1 : token == "(" ? -1 : 0;
    if (depth == 0 && token.find_first_of("<>&|?:,") == 0) {
      return token == "<" || token == ">";
    }
  }
  return false;
}

/// If the token at `index` and its neighbours spell a Fortran number such as 1.5d-2, returns the signed exponent.
std::string fortran_exponent(const std::vector<std::string_view>& tokens, std::size_t index) {
  if (index + 2 >= tokens.size() || !same_word(tokens[index], "d") ||
      (index + 3 < tokens.size() && seconds_in(tokens[index + 3]))) {
    return "";
  }
  const std::string_view sign = tokens[index + 1];
  const std::string_view digits = tokens[index + 2];
  const bool joined = tokens[index - 1].end() == tokens[index].begin() && tokens[index].end() + 1 == digits.begin();
  return joined && (sign == "-" || sign == "+") && digits.size() <= 3 && to_integer(digits) ? concat(sign, digits) : "";
}

/// Returns the least or the greatest of `count` values, or NaN if any of them is NaN.
template <bool greatest> double extreme(const double* values, int count) {
  double result = values[0];
  for (const double value : std::span(values, static_cast<std::size_t>(count))) {
    result = std::isnan(value) || (greatest ? value > result : value < result) ? value : result;
  }
  return result;
}

/// Returns what is wrong with the formula's token at `index`, given its neighbours, or an empty string if nothing is.
/// `parser` supplies the known functions, and `variables` lists the one-letter variables that are allowed.
std::string token_fault(const std::vector<std::string_view>& tokens, std::size_t index, const mu::Parser& parser,
                        std::string_view variables) {
  const std::string token(tokens[index]);
  const std::string_view before = index > 0 ? tokens[index - 1] : "";
  const std::string_view after = index + 1 < tokens.size() ? tokens[index + 1] : "";
  if (token == "=" && after != "=" && before.find_first_of("<>=!") != 0) {
    return "write == to compare";
  }
  if ((token == "<" || token == ">") && follows_comparison(tokens, index)) {
    return "comparisons do not chain; write a < b && b < c";
  }
  if (token == "*" && after == "*") {
    return "write ^ for a power";
  }
  const bool after_number = to_real(before).has_value();
  if (const std::string exponent = after_number ? fortran_exponent(tokens, index) : ""; !exponent.empty()) {
    return concat(before, token, exponent, " has two readings: write ", before, 'e', exponent, " for the number, or ",
                  before, "d ", exponent[0], ' ', exponent.substr(1), " for days");
  }
  if (!is_name(token) || (after_number && seconds_in(token))) {
    return "";
  }
  const auto is_known = [&](const std::string& name) {
    return name == "pi" || is_variable(name, variables) || parser.GetFunDef().contains(name);
  };
  if (is_known(token)) {
    return after_number ? "write * between a number and " + shown(token)
           : parser.GetFunDef().contains(token) && after != "("
               ? concat(shown(token), " needs an argument, as in ", token, "(t)")
               : "";
  }
  if (is_variable(token)) {
    return concat("this value may depend on ", variables_text(variables), ", but not on ", token);
  }
  return "unknown name " + shown(token) +
         (token == "T"               ? "; the time is t, and the temperature is u"
          : is_known(lowered(token)) ? "; write " + lowered(token)
          : after == "("             ? "; it is neither a function nor a --table"
                                     : concat("; the variables are ", variables_text(variables)));
}

/// Translates a muParser error into a message for the user.
std::string parser_fault(const mu::ParserError& error) {
  switch (error.GetCode()) {
  case mu::ecUNEXPECTED_EOF:
  case mu::ecEMPTY_EXPRESSION:
    return "the formula ends too early";
  case mu::ecMISSING_PARENS:
    return "a closing bracket is missing";
  case mu::ecTOO_MANY_PARAMS:
  case mu::ecTOO_FEW_PARAMS:
    return "the wrong number of arguments for " + shown(error.GetToken());
  case mu::ecMISSING_ELSE_CLAUSE:
  case mu::ecMISPLACED_COLON:
    return "a choice is written CONDITION ? A : B";
  default:
    return error.GetToken().empty() ? "this cannot be read" : "unexpected " + shown(trimmed(error.GetToken()));
  }
}

} // namespace

void define_language(mu::Parser& parser, EvaluationPoint& site) {
  using Unary = double (*)(double);
  using Binary = double (*)(double, double);
  parser.ClearConst();
  parser.DefineConst("pi", std::numbers::pi);
  for (const auto& [name, value] :
       {std::pair{"t", &site.t}, {"x", site.at.data()}, {"y", &site.at[1]}, {"z", &site.at[2]}, {"u", &site.u}}) {
    parser.DefineVar(name, value);
  }
  for (const auto& [name, function] : std::initializer_list<std::pair<const char*, Unary>>{
           {"log", std::log},
           {"floor", std::floor},
           {"ceil", std::ceil},
           {"erf", std::erf},
           {"erfc", std::erfc},
           {"asinh", std::asinh},
           {"acosh", std::acosh},
           {"atanh", std::atanh},
           {"sign", [](double value) { return value > 0   ? 1
                                              : value < 0 ? -1
                                                          : value + 0.0; }}}) {
    parser.DefineFun(name, function);
  }
  parser.DefineFun("min", extreme<false>);
  parser.DefineFun("max", extreme<true>);
  parser.DefineFun("pow", Binary{std::pow});
  parser.DefineFun("mod", Binary{[](double a, double b) { return a - b * std::floor(a / b); }});
  parser.DefinePostfixOprt("s", [](double value) { return value; });
  parser.DefinePostfixOprt("mnt", [](double value) { return 60 * value; });
  parser.DefinePostfixOprt("h", [](double value) { return 3600 * value; });
  parser.DefinePostfixOprt("d", [](double value) { return 86400 * value; });
}

void set_formula(mu::Parser& parser, const std::string& formula) {
  std::string text = formula;
  const std::vector<std::string_view> tokens = tokens_of(formula);
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i] == "min" && to_real(tokens[i - 1])) { // muParser lets no unit have a function's name.
      text.replace(static_cast<std::size_t>(tokens[i].data() - formula.data()), 3, "mnt");
    }
  }
  // muParser's optimiser multiplies brackets out and turns divisions into products. That loses digits of a long time,
  // and moves the jumps of a rounding function. It stays on for other formulas, whose values checkpoints must agree on.
  const auto rounds = [](std::string_view token) {
    return token == "floor" || token == "ceil" || token == "rint" || token == "mod" || token == "sign";
  };
  parser.EnableOptimizer(!mentions(formula, "t") && std::ranges::none_of(tokens, rounds));
  parser.SetExpr(text);
}

std::string normalised(std::string_view formula) {
  std::string text;
  for (std::size_t at = 0; at < formula.size();) {
    constexpr std::string_view minus = "\u2212";
    const std::size_t blank = blank_at(formula, at);
    const bool typeset = formula.substr(at).starts_with(minus);
    text += blank > 0 ? ' ' : typeset ? '-' : formula[at];
    at += blank > 0 ? blank : typeset ? minus.size() : 1;
  }
  // muParser accepts no blank between a function's name and its opening bracket.
  for (std::size_t at = 0; (at = text.find(" (", at)) != std::string::npos;) {
    text.erase(at, 1);
    at -= at > 0 ? 1 : 0;
  }
  return std::string(trimmed(text));
}

std::string formula_fault(const std::string& text, std::string_view variables, const std::vector<std::string>& tables) {
  if (text.size() > limits::formula_characters) {
    return concat("the formula's ", text.size(), " characters are past the limit of ", limits::formula_characters);
  }
  const auto at = [&](std::size_t position, const std::string& cause) {
    const std::size_t begin = position > 40 ? std::min(position, text.size()) - 40 : 0;
    return concat(cause, " (at character ", std::min(position + 1, text.size()), " of ", begin > 0 ? "..." : "",
                  shown(text.substr(begin)), ')');
  };
  EvaluationPoint site;
  mu::Parser parser;
  define_language(parser, site);
  for (const std::string& name : tables) {
    parser.DefineFun(
        name, +[](double) { return 1.0; }, false);
  }
  const std::vector<std::string_view> tokens = tokens_of(text);
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (const std::string fault = token_fault(tokens, i, parser, variables); !fault.empty()) {
      return at(static_cast<std::size_t>(tokens[i].data() - text.data()), fault);
    }
  }
  if (const std::vector<std::size_t> commas = outer_signs(text, ","); !commas.empty()) {
    return at(commas[0], "a comma separates only a function's arguments; write a decimal point");
  }
  try {
    set_formula(parser, text);
    (void)parser.Eval();
  } catch (const mu::ParserError& error) {
    return at(error.GetPos() < 0 ? text.size() : static_cast<std::size_t>(error.GetPos()), parser_fault(error));
  }
  return "";
}

bool is_free_name(const std::string& name) {
  EvaluationPoint site;
  mu::Parser parser;
  define_language(parser, site);
  return is_name(name) && name.size() < 64 && name != "pi" && name != "mnt" && !is_variable(name) &&
         !seconds_in(name) && !parser.GetFunDef().contains(name);
}

bool looks_like_formula(std::string_view text) {
  const std::vector<std::string_view> tokens = tokens_of(text);
  const bool has_extension = tokens.size() > 1 && is_name(tokens.back()) && tokens[tokens.size() - 2].ends_with('.');
  const auto fits = [](std::string_view token) { return !is_name(token) || token == "pi" || is_variable(token); };
  return !has_extension && !text.starts_with('/') &&
         (text.find_first_of("(*+^?") != text.npos || std::ranges::all_of(tokens, fits));
}

} // namespace parareal
