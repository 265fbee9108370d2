#pragma once

#include "numerics/formulas/language.hpp"
#include "numerics/formulas/quantity.hpp"

#include <limits>
#include <memory>
#include <optional>

namespace parareal {

struct Tables;

/// The values that make sense for a quantity.
struct Allowed {
  double least = std::numeric_limits<double>::lowest();
  double most = std::numeric_limits<double>::max();
  const char* rule = "a finite number"; ///< completes "it must be"

  [[nodiscard]] bool operator()(double value) const { return value >= least && value <= most; }
};

/// A number or a formula, ready to be evaluated. Copies are cheap, and threads may share them.
class Formula {
public:
  Formula(double value = 0) : constant_(value) {}
  /// `name` says in messages what it stands for. Throws DataError for a constant that is not allowed.
  Formula(const Quantity& quantity, const std::shared_ptr<Tables>& tables, std::string name, Allowed allowed = {});

  [[nodiscard]] bool constant() const { return !parsed_; }
  [[nodiscard]] bool in_time() const { return in_time_; }
  [[nodiscard]] bool in_space() const { return in_space_; }
  [[nodiscard]] bool in_u() const { return in_u_; }

  /// Throws DataError, with the complaint, for a value that is not allowed.
  [[nodiscard]] double operator()(const Site& site) const;
  [[nodiscard]] double unchecked(const Site& site) const;
  [[nodiscard]] bool allows(double value) const;
  /// Names the formula, the place, and its value there.
  [[nodiscard]] std::string complaint(const Site& site) const;

  /// As a sum of products g(t) b(x), if its text shows that it is one.
  struct Product;
  [[nodiscard]] std::optional<std::vector<Product>> products() const;

  /// Values of a variable where the formula may jump or peak, in order: its numbers and its tables' arguments, and
  /// their sums and differences.
  [[nodiscard]] std::vector<double> landmarks() const;

  [[nodiscard]] std::string name() const;
  /// Changes with the text and with the tables that it calls.
  [[nodiscard]] std::string fingerprint() const;

private:
  struct Parsed;
  double constant_ = 0;
  std::shared_ptr<Parsed> parsed_;
  bool in_time_ = false;
  bool in_space_ = false;
  bool in_u_ = false;
};

struct Formula::Product {
  Formula in_time;
  Formula in_space;
};

} // namespace parareal
