// Helpers that bind a row of the option table to the request's fields, and that convert the option's text.
#pragma once

#include "jobs/request/option_table.hpp"
#include "system/json.hpp"

namespace parareal::binding {

/// Describes one field of the request, which is stored as the JSON member `json_name`. A record from before the option
/// was added lacks the member, and the field then keeps its default.
template <class T> Binding::Field field(const char* json_name, T& target) {
  return {&target, [json_name, &target](const JsonNode& json) { json.if_stored(json_name, target); }};
}

/// Binds an option to one field. `convert` turns the option's Value into what `target` gets.
template <class T, class Convert> Binding sets(const char* json_name, T& target, Convert convert) {
  return {{field(json_name, target)},
          [&target, convert](const Value& value) { target = static_cast<T>(std::invoke(convert, value)); }};
}
/// Binds an option to an optional number.
template <class Convert> Binding sets(const char* json_name, std::optional<int>& target, Convert convert) {
  return {{field(json_name, target)},
          [&target, convert](const Value& value) { target = static_cast<int>(convert(value)); }};
}
/// Binds an option to a field that takes its text as it is.
inline Binding sets(const char* json_name, std::string& target) { return sets(json_name, target, &Value::text); }
/// Binds a switch, which has no value, to a field that becomes true if the switch is given.
inline Binding sets(const char* json_name, bool& target) {
  return sets(json_name, target, [](const Value&) { return true; });
}

/// Binds a repeatable option to a list. Each use appends what `convert` makes of its Value.
template <class T, class Convert> Binding adds(const char* json_name, std::vector<T>& list, Convert convert) {
  return {{field(json_name, list)}, [&list, convert](const Value& value) { list.push_back(convert(value)); }};
}

/// Returns a converter that reads a whole number from `least` to `most`.
inline auto counting(std::size_t least, std::size_t most) {
  return [=](const Value& value) { return value.count(least, most); };
}
/// Returns a converter that reads a real number from `least` to `most`.
inline auto within(double least, double most) {
  return [=](const Value& value) { return value.within(least, most); };
}
/// Returns a converter that reads a time from `least` to `most` seconds, which may have the unit s, min, h or d.
inline auto lasting(double least, double most) {
  return [=](const Value& value) { return value.time_within(least, most); };
}

} // namespace parareal::binding
