#include "jobs/request/problem_options.hpp"

#include "numerics/formulas/language.hpp"
#include "numerics/formulas/tokens.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>

namespace parareal {

void describe(const JsonNode& json, Quantity& quantity) {
  (json.reading() ? json.is_text() : !quantity.formula.empty()) ? describe(json, quantity.formula)
                                                                : describe(json, quantity.number);
}

void describe(const JsonNode& json, Assignment& assignment) {
  json("tag", assignment.tag);
  json("value", assignment.value);
}

void describe(const JsonNode& json, Exchange& exchange) {
  json("tag", exchange.tag);
  json("coefficient", exchange.coefficient);
  json("ambient", exchange.ambient);
}

void describe(const JsonNode& json, TemperatureUnit& unit) { json.one_of({"celsius", "kelvin"}, unit); }

void describe(const JsonNode& json, TableSpec& table) {
  json("name", table.name);
  json("source", table.source);
  json.if_stored("time_format", table.time_format);
  json.if_stored("missing", table.missing);
}

void describe(const JsonNode& json, ProbeSpec& probe) {
  json("name", probe.name);
  json("at", probe.at);
}

namespace binding {
namespace {

/// Whether the text is meant as a number. NaN, infinity and a number with a decimal comma count too, so that they get a
/// number's error message and not a formula's.
bool is_number(const Value& value) {
  const std::string lower = lowered(trimmed(value.text));
  const std::string_view word = std::string_view(lower).substr(std::min(lower.find_first_not_of("+-"), lower.size()));
  return to_real(lower) || why_not_real(lower).ends_with("write a point") || word == "nan" || word == "inf" ||
         word == "infinity";
}

/// Reads a plain number with the function `number`, or else checks a formula that may use the letters in `variables`.
Quantity quantity(const Value& value, const ProblemRequest& problem, const char* variables,
                  const std::function<double(const Value&)>& number = &Value::real) {
  if (is_number(value)) {
    return number(value);
  }
  const std::string text = normalised(value.text);
  if (const std::string fault = formula_fault(text, variables, names_in(problem.tables)); !fault.empty()) {
    value.fail(fault);
  }
  return Quantity(text);
}

/// Splits TAG=VALUE at the last = that is not part of a comparison such as <=.
std::pair<Value, Value> tag_and_value(const Value& value, const char* form) {
  std::string masked = value.text;
  for (const std::string_view comparison : {"==", "<=", ">=", "!="}) {
    for (std::size_t at = 0; (at = masked.find(comparison, at)) != std::string::npos;) {
      masked.replace(at, 2, "..");
    }
  }
  return value.sides_at(masked.rfind('='), form);
}

/// Splits the text at the commas that stand outside all brackets, so that a formula's arguments stay together.
std::vector<Value> parts_of(const Value& value) {
  std::vector<Value> parts;
  std::size_t begin = 0;
  std::vector<std::size_t> ends = outer_signs(value.text, ",");
  ends.push_back(value.text.size());
  for (const std::size_t end : ends) {
    parts.push_back({std::string(trimmed(value.text.substr(begin, end - begin))), value.origin});
    begin = end + 1;
  }
  return parts;
}

/// Binds an option of the form NAME=TEXT to one `member` of the table with that name, which gets what `convert` makes
/// of the text. The row of --table stores the member, so the binding has no field of its own.
template <class T>
Binding table_setting(ProblemRequest& problem, const char* form, std::optional<T> TableSpec::*member,
                      T (*convert)(const Value&)) {
  return {{}, [=, &problem](const Value& value) {
            const auto [name, text] = value.sides_at(value.text.find('='), form);
            const auto table = std::ranges::find(problem.tables, name.text, &TableSpec::name);
            if (table == problem.tables.end()) {
              value.fail("no --table has the name " + shown(name.text));
            }
            if ((*table).*member) {
              value.fail("given more than once for " + shown(name.text));
            }
            (*table).*member = convert(text);
          }};
}

} // namespace

std::function<Assignment(const Value&)> assignment(const ProblemRequest& problem, const char* variables,
                                                   double (Value::*number)() const) {
  return [=, &problem](const Value& value) {
    const auto [tag, rest] = tag_and_value(value, "TAG=VALUE");
    return Assignment{tag.text, quantity(rest, problem, variables, number)};
  };
}

std::function<Exchange(const Value&)> exchange(const ProblemRequest& problem, const char* form, double most) {
  return [=, &problem](const Value& value) {
    const auto [tag, rest] = tag_and_value(value, form);
    const std::vector<Value> parts = parts_of(rest);
    if (parts.size() != 2) {
      value.fail(concat("expected ", form,
                        parts.size() > 2 ? ", with decimal points and not commas" : ", not " + shown(value.text)));
    }
    return Exchange{tag.text, quantity(parts[0], problem, "txyzu", within(0, most)),
                    quantity(parts[1], problem, "txyz")};
  };
}

std::function<std::vector<Quantity>(const Value&)> inputs(const ProblemRequest& problem) {
  return [&problem](const Value& value) {
    std::vector<Quantity> list;
    std::ranges::transform(parts_of(value), std::back_inserter(list),
                           [&](const Value& part) { return quantity(part, problem, "t"); });
    return list;
  };
}

std::function<TableSpec(const Value&)> table(const ProblemRequest& problem) {
  return [&problem](const Value& value) {
    const auto [name, source] = value.sides_at(value.text.find('='), "NAME=FILE[:COLUMN]");
    if (!is_free_name(name.text) || std::ranges::count(problem.tables, name.text, &TableSpec::name) > 0) {
      value.fail(shown(name.text) + (is_name(name.text)
                                         ? " already has a meaning in formulas; choose another name"
                                         : " is no name: use letters, digits and _, and begin with a letter"));
    }
    return TableSpec{name.text, source.text};
  };
}

std::string time_format(const Value& value) {
  if (const std::string fault = time_format_fault(value.text); !fault.empty()) {
    value.fail(fault);
  }
  return value.text;
}

std::vector<double> missing_numbers(const Value& value) {
  std::vector<double> numbers;
  if (!same_word(value.text, "none")) {
    std::ranges::transform(value.list(), std::back_inserter(numbers), &Value::real);
  }
  return numbers;
}

Binding table_time_format(ProblemRequest& problem) {
  return table_setting(problem, "NAME=FORMAT", &TableSpec::time_format, time_format);
}

Binding table_missing(ProblemRequest& problem) {
  return table_setting(problem, "NAME=VALUE,...", &TableSpec::missing, missing_numbers);
}

std::function<ProbeSpec(const Value&)> probe(const ProblemRequest& problem) {
  return [&problem](const Value& value) {
    const auto [name, place] = value.sides('=', "NAME=X,Y[,Z]");
    ProbeSpec result{name.text, {}};
    std::ranges::transform(place.list(), std::back_inserter(result.at), &Value::real);
    if (result.at.size() != 2 && result.at.size() != 3) {
      value.fail("expected NAME=X,Y[,Z], with decimal points and not commas");
    }
    if (same_word(name.text, "time") || std::ranges::count(problem.probes, name.text, &ProbeSpec::name) > 0) {
      value.fail("the name " + shown(name.text) + " is taken");
    }
    if (problem.probes.size() == limits::probes) {
      value.fail(concat("there are more probes than the limit of ", limits::probes));
    }
    return result;
  };
}

TemperatureUnit temperature_unit(const Value& value) {
  return static_cast<TemperatureUnit>(value.choice({"celsius", "kelvin"}));
}

Binding initial(ProblemRequest& problem) {
  return {{field("initial", problem.initial_values), field("initial_file", problem.initial_file)},
          [&](const Value& value) {
            std::error_code error;
            if (to_real(trimmed(value.text)) ||
                (!std::filesystem::exists(value.text, error) && (is_number(value) || looks_like_formula(value.text)))) {
              problem.initial_values = {quantity(value, problem, "txyz")};
            } else {
              problem.initial_file = value.text;
            }
          }};
}

} // namespace binding
} // namespace parareal
