// Converts typed values to and from JSON. A type has one `describe` function, which lists its fields and serves for
// both reading and writing.
#pragma once

#include "parareal/schedule.hpp"

#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace parareal {

/// A place in a JSON document that is being read or written. A `describe` function binds its value's fields to it.
/// While writing, a node is valid only until its parent gets another member.
class JsonNode {
public:
  using Json = nlohmann::ordered_json;
  /// The exception for a document that does not fit the value that is read from it.
  struct Fault {
    std::string message; ///< The place in the document and the cause, such as "cost.fine is missing".
  };

  /// Refers to `json`, which must outlive the node. `path` names the place in error messages.
  JsonNode(Json& json, bool reading, std::string path = "") : json_(&json), reading_(reading), path_(std::move(path)) {}
  /// Whether values are filled from the document. Otherwise the document is filled from values.
  [[nodiscard]] bool reading() const { return reading_; }

  /// Reads or writes `value` as the member `key`. Reading fails if the member is missing.
  template <class T> void operator()(const std::string& key, T& value) const { describe(member(key), value); }
  /// Reads or writes `value` as the member `key`, which a document may lack. A missing member leaves the value as it
  /// is, and an empty optional is not written.
  template <class T> void if_stored(const std::string& key, T& value) const {
    bool wanted = true;
    if constexpr (requires { value.has_value(); }) {
      wanted = value.has_value();
    }
    if (reading_ ? has(key) : wanted) {
      (*this)(key, value);
    }
  }
  /// Writes `value` as the member `key`, and does nothing while reading. It is for members that follow from others.
  template <class T> void derived(const std::string& key, T value) const {
    if (!reading_) {
      (*this)(key, value);
    }
  }
  /// Reads or writes this node as an array with one element for each of the `values`.
  template <class... T> void tuple(T&... values) const {
    std::size_t index = 0;
    (void)size(sizeof...(values));
    (describe(element(index++), values), ...);
  }
  /// Reads or writes this node as one of the `names`. `position` is the name's index, and is usually an enumerator.
  template <class T> void one_of(const std::vector<std::string>& names, T& position) const {
    position = static_cast<T>(choice(names, static_cast<std::size_t>(position)));
  }

  /// Returns the member `key` of this object. Writing creates it, and reading fails if it is missing.
  [[nodiscard]] JsonNode member(const std::string& key) const;
  /// Returns an element of this array, and fails if the array is too short. Call `size` first.
  [[nodiscard]] JsonNode element(std::size_t index) const;
  /// Whether this object has the member `key`. While reading, it throws Fault if the node is not an object.
  [[nodiscard]] bool has(const std::string& key) const;
  /// Removes a member that has been written.
  void drop(const std::string& key) const;
  /// Returns the length of this array. Writing first makes the node an array of `to_write` nulls, and reading fails if
  /// it is not an array.
  [[nodiscard]] std::size_t size(std::size_t to_write) const;
  /// Returns the names of this object's members. Writing first makes the node an empty object, and reading fails if it
  /// is not an object.
  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_text() const;
  /// Throws a Fault. `cause` continues a sentence that begins with the node's path, as "is out of range" does.
  [[noreturn]] void fail(const std::string& cause) const;

  /// Reads or writes this node as a single value. T must be bool, double, std::int64_t or std::string.
  template <class T> void plain(T& value) const;

private:
  /// Writes the name at `position`, or reads one of the `names`. Returns the index of the name in the document.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& names, std::size_t position) const;

  Json* json_;
  bool reading_;
  std::string path_; ///< The node's place, such as "timelines[0].events". It is kept only while reading.
};

inline void describe(const JsonNode& json, bool& value) { json.plain(value); }
inline void describe(const JsonNode& json, double& value) { json.plain(value); }
inline void describe(const JsonNode& json, std::string& value) { json.plain(value); }
/// Writes a constant text. Reading only checks that the node is text, and does not change the pointer.
inline void describe(const JsonNode& json, const char*& text) {
  std::string value = text;
  json.plain(value);
}
/// Reads or writes a schedule by its name.
void describe(const JsonNode& json, Schedule& schedule);

/// Reads or writes an integer. Reading fails if the number does not fit in T.
template <std::integral T> void describe(const JsonNode& json, T& value) {
  auto wide = static_cast<std::int64_t>(value);
  json.plain(wide);
  if (json.reading() && !std::in_range<T>(wide)) {
    json.fail("is out of range");
  }
  value = static_cast<T>(wide);
}

/// Reads or writes an optional value. An empty one is null in JSON.
template <class T> void describe(const JsonNode& json, std::optional<T>& value) {
  if (json.reading() && !json.is_null()) {
    value = T{};
  }
  if (value) {
    describe(json, *value);
  }
}

/// Reads or writes a vector as an array. In a vector of real numbers, null is read as infinity.
template <class T> void describe(const JsonNode& json, std::vector<T>& values) {
  values.resize(json.size(values.size()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if constexpr (std::floating_point<T>) {
      if (json.reading() && json.element(i).is_null()) { // JSON has no infinity, so it was written as null.
        values[i] = std::numeric_limits<T>::infinity();
        continue;
      }
    }
    describe(json.element(i), values[i]);
  }
}

/// Reads or writes a pair as an array of two elements.
template <class A, class B> void describe(const JsonNode& json, std::pair<A, B>& pair) {
  json.tuple(pair.first, pair.second);
}

/// Reads or writes a map: as an object if its keys are strings, and otherwise as an array of pairs.
template <class Key, class T> void describe(const JsonNode& json, std::map<Key, T>& values) {
  if constexpr (std::same_as<Key, std::string>) {
    for (const std::string& key : json.keys()) {
      values.try_emplace(key);
    }
    for (auto& [key, value] : values) {
      json(key, value);
    }
  } else {
    std::vector<std::pair<Key, T>> pairs(values.begin(), values.end());
    describe(json, pairs);
    values = {pairs.begin(), pairs.end()};
  }
}

/// A reference to any value that has a `describe` function, so that the functions below need not be templates. Reading
/// changes the value, although it is bound as const. Writing leaves it as it is.
class Described {
public:
  template <class T> Described(const T& value) requires requires(const JsonNode& json, T& target) {
    describe(json, target);
  } : describe_([&value](const JsonNode& json) { describe(json, const_cast<T&>(value)); }) {
  }
  /// Reads the value from the node, or writes it there.
  void operator()(const JsonNode& json) const { describe_(json); }

private:
  std::function<void(const JsonNode&)> describe_;
};

/// Returns the value as indented JSON, for a file. Lists of numbers stay on one line. The result is valid JSON even if
/// a string in the value is not UTF-8.
[[nodiscard]] std::string json_text(const Described& value);
/// Returns the value as JSON on a single line, with no line break at the end.
[[nodiscard]] std::string json_line(const Described& value);
/// Returns the value as CBOR, a binary form of JSON. Unlike text, it keeps infinities and paths that are not UTF-8.
[[nodiscard]] std::string json_bytes(const Described& value);

/// Fills `value` from JSON text. Returns false if the text is damaged, or does not fit the value's type.
[[nodiscard]] bool read_json_line(std::string_view text, const Described& value);
/// Fills `value` from the result of `json_bytes`. Returns false if the bytes are damaged, or do not fit the value's
/// type.
[[nodiscard]] bool read_json_bytes(std::string_view bytes, const Described& value);

/// Parses a JSON file and hands its top object to `read`. Throws InputError if the file is damaged, if `read` fails, or
/// if its member `format` is missing or above `newest_format`. `what` names the kind of file in messages.
void read_json_file(const std::string& path, const char* what, int newest_format,
                    const std::function<void(const JsonNode&)>& read);

/// A single JSON value that is neither an array nor an object, as in a cell of a table. `std::monostate` is null.
using Cell = std::variant<std::monostate, bool, std::int64_t, double, std::string>;
/// Returns the names and values of those members of the value's JSON object that are neither arrays nor objects.
[[nodiscard]] std::vector<std::pair<std::string, Cell>> plain_fields(const Described& value);

} // namespace parareal
