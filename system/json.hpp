// Typed values to and from JSON. A type's one `describe` function lists its fields, and serves both directions.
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

/// A place in a document that is being read or written. While writing, it lasts until its parent gets another member.
class JsonNode {
public:
  using Json = nlohmann::ordered_json;
  /// What reading throws, with the place and the cause.
  struct Fault {
    std::string message;
  };

  JsonNode(Json& json, bool reading, std::string path = "") : json_(&json), reading_(reading), path_(std::move(path)) {}
  [[nodiscard]] bool reading() const { return reading_; }

  /// A member that is always there.
  template <class T> void operator()(const std::string& key, T& value) const { describe(member(key), value); }
  /// A member that a file may lack. An empty optional is not written.
  template <class T> void if_stored(const std::string& key, T& value) const {
    bool wanted = true;
    if constexpr (requires { value.has_value(); }) {
      wanted = value.has_value();
    }
    if (reading_ ? has(key) : wanted) {
      (*this)(key, value);
    }
  }
  /// A member that follows from others, and is only written.
  template <class T> void derived(const std::string& key, T value) const {
    if (!reading_) {
      (*this)(key, value);
    }
  }
  /// An array of these values.
  template <class... T> void tuple(T&... values) const {
    std::size_t index = 0;
    (void)size(sizeof...(values));
    (describe(element(index++), values), ...);
  }
  /// One of these names, as its position among them.
  template <class T> void one_of(const std::vector<std::string>& names, T& position) const {
    position = static_cast<T>(choice(names, static_cast<std::size_t>(position)));
  }

  [[nodiscard]] JsonNode member(const std::string& key) const;
  [[nodiscard]] JsonNode element(std::size_t index) const;
  [[nodiscard]] bool has(const std::string& key) const;
  /// Takes back a member that was written.
  void drop(const std::string& key) const;
  /// These make the node an array or an object if it is being written, and return what it has then.
  [[nodiscard]] std::size_t size(std::size_t to_write) const;
  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_text() const;
  [[noreturn]] void fail(const std::string& cause) const;

  /// For bool, double, std::int64_t and std::string.
  template <class T> void plain(T& value) const;

private:
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& names, std::size_t position) const;

  Json* json_;
  bool reading_;
  std::string path_;
};

inline void describe(const JsonNode& json, bool& value) { json.plain(value); }
inline void describe(const JsonNode& json, double& value) { json.plain(value); }
inline void describe(const JsonNode& json, std::string& value) { json.plain(value); }
inline void describe(const JsonNode& json, const char*& text) {
  std::string value = text;
  json.plain(value);
}
void describe(const JsonNode& json, Schedule& schedule);

template <std::integral T> void describe(const JsonNode& json, T& value) {
  auto wide = static_cast<std::int64_t>(value);
  json.plain(wide);
  if (json.reading() && !std::in_range<T>(wide)) {
    json.fail("is out of range");
  }
  value = static_cast<T>(wide);
}

/// Empty is null.
template <class T> void describe(const JsonNode& json, std::optional<T>& value) {
  if (json.reading() && !json.is_null()) {
    value = T{};
  }
  if (value) {
    describe(json, *value);
  }
}

template <class T> void describe(const JsonNode& json, std::vector<T>& values) {
  values.resize(json.size(values.size()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if constexpr (std::floating_point<T>) {
      if (json.reading() && json.element(i).is_null()) { // JSON has no infinity
        values[i] = std::numeric_limits<T>::infinity();
        continue;
      }
    }
    describe(json.element(i), values[i]);
  }
}

template <class A, class B> void describe(const JsonNode& json, std::pair<A, B>& pair) {
  json.tuple(pair.first, pair.second);
}

/// An object if the keys are strings, and otherwise an array of pairs.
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

/// A value with its type erased. It refers to the value, which changes only if it is read.
class Described {
public:
  template <class T> Described(const T& value) requires requires(const JsonNode& json, T& target) {
    describe(json, target);
  } : describe_([&value](const JsonNode& json) { describe(json, const_cast<T&>(value)); }) {
  }
  void operator()(const JsonNode& json) const { describe_(json); }

private:
  std::function<void(const JsonNode&)> describe_;
};

/// Valid JSON even if a name in it is not UTF-8. Short values and lists of numbers stay on one line.
[[nodiscard]] std::string json_text(const Described& value);
[[nodiscard]] std::string json_line(const Described& value);
/// As CBOR, which keeps infinities, and paths that are not UTF-8.
[[nodiscard]] std::string json_bytes(const Described& value);

/// These return false if the input is damaged, or is not such a value.
[[nodiscard]] bool read_json_line(std::string_view text, const Described& value);
[[nodiscard]] bool read_json_bytes(std::string_view bytes, const Described& value);

/// Reads a stored object, and refuses one of a later `format` than `newest_format`. `what` names its kind.
/// Throws InputError.
void read_json_file(const std::string& path, const char* what, int newest_format,
                    const std::function<void(const JsonNode&)>& read);

/// A plain value. The first alternative is null.
using Cell = std::variant<std::monostate, bool, std::int64_t, double, std::string>;
/// An object's members that are neither arrays nor objects.
[[nodiscard]] std::vector<std::pair<std::string, Cell>> plain_fields(const Described& value);

} // namespace parareal
