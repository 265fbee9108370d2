#include "numerics/formulas/formula.hpp"

#include "numerics/formulas/tables.hpp"
#include "numerics/formulas/tokens.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>
#include <span>

namespace parareal {

/// The parser of a non-constant formula and its state, which all copies of the formula share.
struct Formula::Parsed {
  std::string text;               ///< The formula as it was written.
  std::string name;               ///< What error messages call the formula.
  AllowedRange allowed;           ///< The range of valid values.
  std::shared_ptr<Tables> tables; ///< The tables that the formula may call. Their mutex also guards the parser.
  std::string fingerprint = text; ///< The formula's text, followed by a hash of each table that it calls.
  mu::Parser parser{};
  EvaluationPoint site{}; ///< The values of t, x, y, z and u that the parser reads.
  /// The last result, which is reused while a formula of t alone is asked for the same time.
  std::optional<double> value{};
};

Formula::Formula(const Quantity& quantity, const std::shared_ptr<Tables>& tables, std::string name,
                 AllowedRange allowed)
    : constant_(quantity.number), in_time_(mentions(quantity.formula, "t")),
      in_space_(mentions(quantity.formula, "xyz")), in_u_(mentions(quantity.formula, "u")) {
  if (!quantity.formula.empty()) {
    parsed_ = std::make_shared<Parsed>(Parsed{quantity.formula, name, allowed, tables});
    define_language(parsed_->parser, parsed_->site);
    std::vector<std::string> known;
    const std::vector<std::string_view> tokens = tokens_of(quantity.formula);
    for (NamedTable& table : tables->all) {
      if (std::ranges::count(tokens, table.spec.name) > 0) {
        const auto call = [](void* called, double argument) { return (*static_cast<NamedTable*>(called))(argument); };
        parsed_->parser.DefineFunUserData(known.emplace_back(table.spec.name), +call, &table, false);
        parsed_->fingerprint += ' ' + parareal::fingerprint(table.series.arguments, table.series.values);
        table.used = true;
      }
    }
    if (const std::string fault = formula_fault(quantity.formula, "txyzu", known); !fault.empty()) {
      throw InputError(name + ": " + fault);
    }
    set_formula(parsed_->parser, quantity.formula);
  }
  if (!in_time_ && !in_space_ && !in_u_) {
    constant_ = unchecked({});
    parsed_.reset();
    if (!allowed(constant_)) {
      throw DataError(fmt::format("{} is {}, but it must be {}", name, constant_, allowed.rule));
    }
  }
}

double Formula::unchecked(const EvaluationPoint& site) const {
  if (!parsed_) {
    return constant_;
  }
  const std::scoped_lock lock(parsed_->tables->mutex);
  if (in_space_ || in_u_ || site.t != parsed_->site.t || !parsed_->value) {
    parsed_->site = site;
    parsed_->value.reset();
    parsed_->value = parsed_->parser.Eval();
  }
  return *parsed_->value;
}

bool Formula::allows(double value) const { return !parsed_ || parsed_->allowed(value); }

double Formula::operator()(const EvaluationPoint& site) const {
  const double value = unchecked(site);
  return allows(value) ? value : throw DataError(complaint(site));
}

std::string Formula::complaint(const EvaluationPoint& site) const {
  const double value = unchecked(site);
  const bool placed = in_space_ || in_u_;
  return fmt::format("{} is {}{}{}{}, but it must be {}", name(),
                     std::isnan(value) ? "NaN" : fmt::format("{:.6g}", value),
                     in_time_ || in_u_ ? fmt::format(" at t = {:.9g}", site.t) : "",
                     placed ? fmt::format(" at ({:.6g})", fmt::join(site.at, ", ")) : "",
                     in_u_ ? fmt::format(", where u = {:.6g}", site.u) : "", parsed_->allowed.rule);
}

std::optional<std::vector<Formula::Product>> Formula::products() const {
  if (!in_u_ && !(in_time_ && in_space_)) {
    return std::vector{in_time_ ? Product{*this, 1} : Product{1, *this}};
  }
  const auto parts = in_u_ ? std::nullopt : separate(parsed_->text);
  if (!parts) {
    return std::nullopt;
  }
  std::vector<Product> list;
  for (const SeparatedTerm& part : *parts) {
    const std::string factor = "a factor of " + name();
    list.push_back(
        {{Quantity(part.in_time), parsed_->tables, factor}, {Quantity(part.in_space), parsed_->tables, factor}});
  }
  return list;
}

std::vector<double> Formula::landmarks() const {
  constexpr std::size_t most_pairs = 20'000;
  if (!parsed_) {
    return {};
  }
  std::vector<double> numbers{0};
  std::vector<double> rows;
  const std::vector<std::string_view> tokens = tokens_of(parsed_->text);
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (const std::optional<double> number = to_real(tokens[i])) {
      const double value = *number * (i + 1 < tokens.size() ? seconds_in(tokens[i + 1]).value_or(1) : 1);
      numbers.insert(numbers.end(), {value, -value});
    }
  }
  for (const NamedTable& table : parsed_->tables->all) {
    if (std::ranges::count(tokens, table.spec.name) > 0) {
      rows.insert(rows.end(), table.series.arguments.begin(), table.series.arguments.end());
    }
  }
  rows.insert(rows.end(), numbers.begin(), numbers.end());
  std::vector<double> list;
  for (const double shift : std::span(numbers).first(rows.size() * numbers.size() > most_pairs ? 1 : numbers.size())) {
    std::ranges::transform(rows, std::back_inserter(list), [=](double row) { return row + shift; });
  }
  std::ranges::sort(list);
  list.erase(std::unique(list.begin(), list.end()), list.end());
  return list;
}

std::string Formula::name() const { return parsed_ ? parsed_->name : fmt::format("{}", constant_); }
std::string Formula::fingerprint() const { return parsed_ ? parsed_->fingerprint : name(); }

} // namespace parareal
