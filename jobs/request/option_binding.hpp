// The parts that a row of the option table is made of.
#pragma once

#include "jobs/request/option_table.hpp"
#include "system/json.hpp"

namespace parareal::binding {

/// A record from before the option was added lacks the field, and gets its default.
template <class T> Binding::Field field(const char* json_name, T& target) {
  return {&target, [json_name, &target](const JsonNode& json) { json.if_stored(json_name, target); }};
}

/// The option sets one field.
template <class T, class Convert> Binding sets(const char* json_name, T& target, Convert convert) {
  return {{field(json_name, target)},
          [&target, convert](const Value& value) { target = static_cast<T>(std::invoke(convert, value)); }};
}
inline Binding sets(const char* json_name, std::string& target) { return sets(json_name, target, &Value::text); }
inline Binding sets(const char* json_name, bool& target) {
  return sets(json_name, target, [](const Value&) { return true; });
}

/// Each use of the option adds to a list.
template <class T, class Convert> Binding adds(const char* json_name, std::vector<T>& list, Convert convert) {
  return {{field(json_name, list)}, [&list, convert](const Value& value) { list.push_back(convert(value)); }};
}

inline auto counting(std::size_t least, std::size_t most) {
  return [=](const Value& value) { return value.count(least, most); };
}
inline auto within(double least, double most) {
  return [=](const Value& value) { return value.within(least, most); };
}
inline auto lasting(double least, double most) {
  return [=](const Value& value) { return value.time_within(least, most); };
}

} // namespace parareal::binding
