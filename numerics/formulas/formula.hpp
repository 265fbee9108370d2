// Evaluates the numbers and formulas that users give for a problem's data, and checks their values.
#pragma once

#include "numerics/formulas/language.hpp"
#include "numerics/formulas/quantity.hpp"

#include <limits>
#include <memory>
#include <optional>

namespace parareal {

struct Tables;

/// The closed range of values that make sense for a physical quantity, such as a conductivity. By default it holds
/// every finite number.
struct AllowedRange {
  double least = std::numeric_limits<double>::lowest(); ///< The smallest allowed value.
  double most = std::numeric_limits<double>::max();     ///< The largest allowed value.
  /// The range in words, for error messages. It completes the sentence "it must be ...".
  const char* rule = "a finite number";

  /// Returns whether the value lies in the allowed range. NaN never does.
  [[nodiscard]] bool operator()(double value) const { return value >= least && value <= most; }
};

/// A number, or a user's formula of the time t, the position (x, y, z) and the solution u, ready to be evaluated.
/// Copies are cheap, and threads may share them.
class Formula {
public:
  /// Makes a formula that has the given value everywhere and at all times.
  Formula(double value = 0) : constant_(value) {}
  /// Parses the user's number or formula, which may call the `tables` by name. `name` says in error messages what the
  /// formula stands for, and `allowed` is the range of its valid values. Throws InputError if the text is not a valid
  /// formula, and DataError if it is a constant outside the allowed range.
  Formula(const Quantity& quantity, const std::shared_ptr<Tables>& tables, std::string name, AllowedRange allowed = {});

  /// Returns whether the formula is a plain number, which depends on none of t, x, y, z and u.
  [[nodiscard]] bool constant() const { return !parsed_; }
  /// Returns whether the formula's text uses the time t.
  [[nodiscard]] bool in_time() const { return in_time_; }
  /// Returns whether the formula's text uses any of the coordinates x, y and z.
  [[nodiscard]] bool in_space() const { return in_space_; }
  /// Returns whether the formula's text uses the solution u, such as the temperature.
  [[nodiscard]] bool in_u() const { return in_u_; }

  /// Evaluates the formula at the position, time and solution value in `site`. Throws DataError, with the message from
  /// complaint(), if the result is outside the formula's allowed range.
  [[nodiscard]] double operator()(const EvaluationPoint& site) const;
  /// Evaluates the formula at the position, time and solution value in `site`, without checking the result against the
  /// allowed range. It still throws DataError if a table with time stamps is called outside the times that it covers.
  [[nodiscard]] double unchecked(const EvaluationPoint& site) const;
  /// Returns whether `value` is in the formula's allowed range. A constant formula, which is checked only when it is
  /// made, accepts any value.
  [[nodiscard]] bool allows(double value) const;
  /// Returns the error message for a value outside the allowed range. The message names the formula, its value at
  /// `site`, the time and place, and the rule that it breaks. The formula must not be a constant.
  [[nodiscard]] std::string complaint(const EvaluationPoint& site) const;

  /// One term g(t) b(x) of a formula that is split into factors of time and factors of space.
  struct Product;
  /// Splits the formula into a sum of products g(t) b(x), each with one factor that depends only on time and one that
  /// depends only on position. Returns nothing if the formula uses the solution u, or if its text does not show such a
  /// form.
  [[nodiscard]] std::optional<std::vector<Product>> products() const;

  /// Returns the values of a variable, such as t or u, at which the formula may jump or peak, so that sampling does not
  /// miss them. They are guessed from the numbers in its text, the arguments in the rows of the tables that it calls,
  /// and their sums and differences. The list is sorted, and is empty for a constant.
  [[nodiscard]] std::vector<double> landmarks() const;

  /// Returns what error messages call the formula. For a constant, this is its value as text.
  [[nodiscard]] std::string name() const;
  /// Returns a string that identifies the formula. It changes whenever the formula's text changes, or the data of a
  /// table that the formula calls.
  [[nodiscard]] std::string fingerprint() const;

private:
  /// The parser and its state, which all copies of a formula share.
  struct Parsed;
  double constant_ = 0;            ///< The formula's value, if it depends on no variable.
  std::shared_ptr<Parsed> parsed_; ///< The parsed formula, or null for a constant.
  bool in_time_ = false;           ///< Whether the text uses the time t.
  bool in_space_ = false;          ///< Whether the text uses x, y or z.
  bool in_u_ = false;              ///< Whether the text uses the solution u.
};

/// One term g(t) b(x) of a formula that is split into factors of time and factors of space.
struct Formula::Product {
  Formula in_time;  ///< The factor g(t), which does not depend on position.
  Formula in_space; ///< The factor b(x), which does not depend on time.
};

} // namespace parareal
