// The language in which users write formulas, built on the muParser library. docs/reference/heat.md describes it.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <string_view>

namespace mu {
class Parser;
}

namespace parareal {

/// The position, time and solution value at which a formula is evaluated.
struct EvaluationPoint {
  Point at{};   ///< The position, which formulas call x, y and z.
  double t = 0; ///< The time.
  double u = 0; ///< The value of the solution, such as the temperature, at this position and time.
};

/// Defines the formula language's constants, variables, functions and units of time in a muParser parser. The user's
/// tables are not defined. The parser reads t, x, y, z and u from `site`, which must outlive it.
void define_language(mu::Parser& parser, EvaluationPoint& site);
/// Gives a muParser parser the formula to evaluate. The unit `min` after a number is first respelled, because muParser
/// would take it for the function of that name.
void set_formula(mu::Parser& parser, const std::string& formula);

/// Cleans up the text of a formula: Unicode spaces and minus signs become ASCII ones, and blanks at the ends or before
/// an opening bracket are removed. The functions that check and parse formulas expect text in this form.
[[nodiscard]] std::string normalised(std::string_view formula);
/// Checks the text of a formula, and returns a message that says what is wrong and at which character, or an empty
/// string if it is valid. `variables` lists the one-letter variables that it may use, as in "txyz", and `tables` lists
/// the names of the tables that it may call.
[[nodiscard]] std::string formula_fault(const std::string& text, std::string_view variables,
                                        const std::vector<std::string>& tables);
/// Returns whether the user may give a table this name. It must be an identifier of fewer than 64 characters that is
/// not already a constant, variable, unit or function of the formula language.
[[nodiscard]] bool is_free_name(const std::string& name);
/// Guesses from the text alone whether an option's value is a formula rather than a file name, for options that accept
/// either.
[[nodiscard]] bool looks_like_formula(std::string_view text);

} // namespace parareal
