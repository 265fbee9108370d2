// Converters for the options that describe a problem, for use in the option table. Each refers to the ProblemRequest
// that is being filled, so that a formula may call the tables that have been read by then.
#pragma once

#include "jobs/request/option_binding.hpp"

namespace parareal {

/// Reads or writes a quantity as a number, or as the text of its formula.
void describe(const JsonNode& json, Quantity& quantity);
void describe(const JsonNode& json, Assignment& assignment);
void describe(const JsonNode& json, Exchange& exchange);
void describe(const JsonNode& json, TemperatureUnit& unit);
void describe(const JsonNode& json, TableSpec& table);
void describe(const JsonNode& json, ProbeSpec& probe);

namespace binding {

/// Returns a converter for TAG=VALUE, where the value is a number or a formula. `variables` lists the letters that a
/// formula may use, as in "txyz". `number` reads a value that is a plain number, and may limit its range.
[[nodiscard]] std::function<Assignment(const Value&)> assignment(const ProblemRequest& problem, const char* variables,
                                                                 double (Value::*number)() const = &Value::real);
/// Returns a converter for TAG=COEFFICIENT,AMBIENT, as --robin and --radiation take it. Both parts may be formulas. A
/// coefficient that is a plain number must be from 0 to `most`. `form` shows the user what is expected.
[[nodiscard]] std::function<Exchange(const Value&)> exchange(const ProblemRequest& problem, const char* form,
                                                             double most);
/// Returns a converter for --input-values, which is a list of numbers or formulas of t, with commas between them.
[[nodiscard]] std::function<std::vector<Quantity>(const Value&)> inputs(const ProblemRequest& problem);
/// Returns a converter for --table NAME=FILE[:COLUMN]. It refuses a name that already has a meaning in formulas.
[[nodiscard]] std::function<TableSpec(const Value&)> table(const ProblemRequest& problem);
/// Reads the format of a table's times, and refuses letters that the reader of tables does not know.
[[nodiscard]] std::string time_format(const Value& value);
/// Reads the numbers that mean "no value" in a table, with commas between them. The word "none" gives an empty list.
[[nodiscard]] std::vector<double> missing_numbers(const Value& value);
/// Binds --time-format NAME=FORMAT to the table with that name, which --table must have declared.
[[nodiscard]] Binding table_time_format(ProblemRequest& problem);
/// Binds --missing NAME=VALUE,... to the table with that name, which --table must have declared.
[[nodiscard]] Binding table_missing(ProblemRequest& problem);
/// Returns a converter for --probe NAME=X,Y[,Z]. It refuses a name that is taken, and more probes than the limit.
[[nodiscard]] std::function<ProbeSpec(const Value&)> probe(const ProblemRequest& problem);
/// Reads "celsius" or "kelvin".
[[nodiscard]] TemperatureUnit temperature_unit(const Value& value);
/// Binds --initial, whose value is a number, a formula or the path of a file. An existing file wins over a formula with
/// the same text, but not over a number.
[[nodiscard]] Binding initial(ProblemRequest& problem);

} // namespace binding
} // namespace parareal
