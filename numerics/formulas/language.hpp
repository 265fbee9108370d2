// The language of formulas, on muParser. docs/heat.md describes it.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <string_view>

namespace mu {
class Parser;
}

namespace parareal {

/// What a formula may depend on.
struct Site {
  Point at{};
  double t = 0;
  double u = 0;
};

/// Teaches a parser all but the tables. It reads its variables from the site.
void define_language(mu::Parser& parser, Site& site);
void set_formula(mu::Parser& parser, const std::string& formula);

/// With plain blanks and minus signs. The other functions expect such a text.
[[nodiscard]] std::string normalised(std::string_view formula);
/// Why the text is no formula of these one-letter variables and these tables, with the place; empty if it is one.
[[nodiscard]] std::string formula_fault(const std::string& text, std::string_view variables,
                                        const std::vector<std::string>& tables);
/// Whether a table may have this name.
[[nodiscard]] bool is_free_name(const std::string& name);
/// For an option that takes a formula or a file.
[[nodiscard]] bool looks_like_formula(std::string_view text);

} // namespace parareal
