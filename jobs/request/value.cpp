#include "jobs/request/value.hpp"

#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <map>

namespace parareal {
namespace {

/// Reads a number that is not negative and its unit, and returns the number times the unit's factor in `units`.
/// `example` goes into the error message.
double with_unit(const Value& value, const std::map<std::string, double>& units, const char* example) {
  const std::size_t end = value.text.find_last_of("0123456789.") + 1;
  const auto unit = units.find(std::string(trimmed(value.text.substr(end))));
  if (end == 0 || unit == units.end()) {
    value.fail(fmt::format("expected a number with a unit, such as {}, in that letter case, not {}", example,
                           shown(value.text)));
  }
  return Value{value.text.substr(0, end), value.origin}.within(0, 1e15) * unit->second;
}

} // namespace

void Value::fail(const std::string& cause) const { throw InputError(origin + ": " + cause); }

double Value::real() const {
  const std::optional<double> number = to_real(trimmed(text));
  if (!number) {
    fail(why_not_real(text));
  }
  return *number;
}

double Value::positive() const {
  if (!(real() > 0)) {
    fail("must be positive, not " + text);
  }
  return real();
}

double Value::within(double least, double most) const {
  if (real() < least || real() > most) {
    fail(fmt::format("must be from {} to {}, not {}", least, most, text));
  }
  return real();
}

std::size_t Value::count(std::size_t least, std::size_t most) const {
  if (text.find(',') != std::string::npos) {
    fail("takes one whole number, without commas, not " + shown(text));
  }
  const double number = real();
  if (number != std::floor(number) || number < static_cast<double>(least)) {
    fail(fmt::format("must be a {}whole number{}, not {}", least == 1 ? "positive " : "",
                     least == 1 ? "" : fmt::format(" from {} up", least), text));
  }
  if (number > static_cast<double>(most)) {
    fail(fmt::format("{} is past the limit of {}", text, most));
  }
  return static_cast<std::size_t>(number);
}

std::size_t Value::choice(const std::vector<std::string>& choices) const {
  const auto found =
      std::ranges::find_if(choices, [&](std::string_view name) { return same_word(name, trimmed(text)); });
  if (found == choices.end()) {
    fail(fmt::format("unknown value {}; use one of {}", shown(text), fmt::join(choices, ", ")));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

double Value::time() const {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const std::string unit = lowered(trimmed(text.substr(end)));
  if (end == 0 || unit.empty()) {
    return real();
  }
  if (!seconds_in(unit)) {
    fail(why_not_real(text) + ", or one with the unit s, min, h or d");
  }
  return Value{text.substr(0, end), origin}.within(-1e300, 1e300) * *seconds_in(unit);
}

double Value::time_within(double least, double most) const {
  return Value{fmt::format("{}", time()), origin}.within(least, most);
}

double Value::seconds() const {
  return with_unit(*this, {{"", 1}, {"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}}, "1.5us");
}

double Value::bandwidth() const {
  std::map<std::string, double> units{{"", 1}};
  for (const auto& [prefix, factor] :
       std::map<std::string, double>{{"", 1}, {"k", 1e3}, {"M", 1e6}, {"G", 1e9}, {"T", 1e12}}) {
    units[prefix + "Bps"] = units[prefix + "B/s"] = factor;
    units[prefix + "bps"] = units[prefix + "b/s"] = units[prefix + "bit/s"] = factor / 8;
  }
  const double rate = with_unit(*this, units, "100Gbps or 12.5GBps");
  if (rate == 0) {
    fail("must be positive, not " + text);
  }
  return rate;
}

std::vector<Value> Value::list() const {
  std::vector<Value> values;
  for (std::string& part : split(text, ',')) {
    values.push_back({std::move(part), origin});
  }
  return values;
}

std::pair<Value, Value> Value::sides(char separator, const char* form) const {
  return sides_at(text.rfind(separator), form);
}

std::pair<Value, Value> Value::sides_at(std::size_t at, const char* form) const {
  if (at == std::string::npos || at == 0 || at + 1 == text.size()) {
    fail(fmt::format("expected {}, not {}", form, shown(text)));
  }
  return {{std::string(trimmed(text.substr(0, at))), origin}, {std::string(trimmed(text.substr(at + 1))), origin}};
}

} // namespace parareal
