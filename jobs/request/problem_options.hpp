// How the options that describe a problem are read. Their formulas may call the tables that it has by then.
#pragma once

#include "jobs/request/option_binding.hpp"

namespace parareal {

void describe(const JsonNode& json, Quantity& quantity);
void describe(const JsonNode& json, Assignment& assignment);
void describe(const JsonNode& json, Exchange& exchange);
void describe(const JsonNode& json, TemperatureUnit& unit);
void describe(const JsonNode& json, TableSpec& table);
void describe(const JsonNode& json, ProbeSpec& probe);

namespace binding {

/// `variables` are those that a formula may use. `number` reads a value that is a plain number.
[[nodiscard]] std::function<Assignment(const Value&)> assignment(const ProblemRequest& problem, const char* variables,
                                                                 double (Value::*number)() const = &Value::real);
[[nodiscard]] std::function<Exchange(const Value&)> exchange(const ProblemRequest& problem, const char* form,
                                                             double most);
[[nodiscard]] std::function<std::vector<Quantity>(const Value&)> inputs(const ProblemRequest& problem);
[[nodiscard]] std::function<TableSpec(const Value&)> table(const ProblemRequest& problem);
[[nodiscard]] std::function<ProbeSpec(const Value&)> probe(const ProblemRequest& problem);
[[nodiscard]] TemperatureUnit temperature_unit(const Value& value);
[[nodiscard]] Binding initial(ProblemRequest& problem);

} // namespace binding
} // namespace parareal
