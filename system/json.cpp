#include "system/json.hpp"

#include "numerics/io/source.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <nlohmann/json.hpp>

namespace parareal {
namespace {

using Json = JsonNode::Json;

/// Returns the JSON document that the value describes.
Json written(const Described& value) {
  Json json;
  value({json, false});
  return json;
}

/// Fills `value` from a parsed document. Returns false if parsing had failed, or if the document does not fit.
bool read(Json json, const Described& value) {
  if (json.is_discarded()) {
    return false;
  }
  try {
    value({json, true});
    return true;
  } catch (const JsonNode::Fault&) {
    return false;
  }
}

/// Returns compact JSON text, in which bytes that are not UTF-8 are replaced.
std::string one_line(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

/// Appends the value to `out` as indented text. An array stays on one line unless it holds objects.
void append(std::string& out, const Json& value, const std::string& indent) {
  if (!value.is_structured() || value.empty() || (value.is_array() && !value[0].is_object())) {
    out += one_line(value);
    return;
  }
  const char* separator = value.is_array() ? "[\n" : "{\n";
  for (const auto& item : value.items()) {
    out += std::exchange(separator, ",\n") + indent + "  " + (value.is_array() ? "" : one_line(item.key()) + ": ");
    append(out, item.value(), indent + "  ");
  }
  out += "\n" + indent + (value.is_array() ? "]" : "}");
}

/// Parses a JSON file. Throws InputError, which says that it is not a `what`, if it is malformed or nested too deeply.
Json parsed_file(const std::string& path, const char* what) {
  constexpr int deepest = 32;
  try {
    return Json::parse(load(path).text, [&](int depth, Json::parse_event_t, Json&) {
      if (depth > deepest) {
        throw InputError(concat(path, ": not a ", what, ": it is nested too deeply"));
      }
      return true;
    });
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError(concat(path, ": not a ", what, ":", cause.substr(cause.find(']') + 1)));
  }
}

} // namespace

void JsonNode::fail(const std::string& cause) const { throw Fault{path_ + ' ' + cause}; }

JsonNode JsonNode::member(const std::string& key) const {
  if (!reading_) {
    return {(*json_)[key], false};
  }
  std::string path = path_.empty() ? key : path_ + '.' + key;
  if (!has(key)) {
    throw Fault{path + " is missing"};
  }
  return {json_->at(key), true, std::move(path)};
}

JsonNode JsonNode::element(std::size_t index) const {
  if (index >= json_->size()) {
    fail("is too short");
  }
  return {json_->at(index), reading_, reading_ ? path_ + '[' + std::to_string(index) + ']' : ""};
}

bool JsonNode::has(const std::string& key) const {
  if (reading_ && !json_->is_object()) {
    fail("is not an object");
  }
  return json_->contains(key);
}

void JsonNode::drop(const std::string& key) const { json_->erase(key); }
bool JsonNode::is_null() const { return json_->is_null(); }
bool JsonNode::is_text() const { return json_->is_string(); }

std::size_t JsonNode::size(std::size_t to_write) const {
  if (!reading_) {
    *json_ = Json::array_t(to_write);
  } else if (!json_->is_array()) {
    fail("is not a list");
  }
  return json_->size();
}

std::vector<std::string> JsonNode::keys() const {
  if (!reading_) {
    *json_ = Json::object();
  } else if (!json_->is_object()) {
    fail("is not an object");
  }
  std::vector<std::string> names;
  for (const auto& item : json_->items()) {
    names.push_back(item.key());
  }
  return names;
}

template <class T> void JsonNode::plain(T& value) const {
  if (!reading_) {
    *json_ = value;
    return;
  }
  const auto [fits, kind] = std::same_as<T, bool>           ? std::pair(json_->is_boolean(), "true or false")
                            : std::same_as<T, double>       ? std::pair(json_->is_number(), "a number")
                            : std::same_as<T, std::int64_t> ? std::pair(json_->is_number_integer(), "a whole number")
                                                            : std::pair(json_->is_string(), "text");
  if (!fits) {
    fail(concat("is not ", kind));
  }
  json_->get_to(value);
}
template void JsonNode::plain(bool&) const;
template void JsonNode::plain(double&) const;
template void JsonNode::plain(std::int64_t&) const;
template void JsonNode::plain(std::string&) const;

std::size_t JsonNode::choice(const std::vector<std::string>& names, std::size_t position) const {
  std::string name = reading_ ? "" : names.at(position);
  plain(name);
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    fail(concat("is ", shown(name), ", not ", alternatives(names)));
  }
  return static_cast<std::size_t>(found - names.begin());
}

void describe(const JsonNode& json, Schedule& schedule) { json.one_of(names_in(schedule_table), schedule); }

std::string json_text(const Described& value) {
  std::string out;
  append(out, written(value), "");
  return out + "\n";
}

std::string json_line(const Described& value) { return one_line(written(value)); }

std::string json_bytes(const Described& value) {
  std::string bytes;
  Json::to_cbor(written(value), bytes);
  return bytes;
}

bool read_json_line(std::string_view text, const Described& value) {
  return read(Json::parse(text, nullptr, false), value);
}

bool read_json_bytes(std::string_view bytes, const Described& value) {
  return read(Json::from_cbor(bytes, true, false), value);
}

void read_json_file(const std::string& path, const char* what, int newest_format,
                    const std::function<void(const JsonNode&)>& read) {
  Json json = parsed_file(path, what);
  if (!json.contains("format") || !json["format"].is_number_integer()) {
    throw InputError(concat(path, ": not a ", what, ": it has no format number"));
  }
  if (json["format"] > newest_format) {
    throw InputError(concat(path, " has format ", json["format"].dump(), ", which needs a newer parareal"));
  }
  try {
    read({json, true});
  } catch (const JsonNode::Fault& fault) {
    throw InputError(concat("a field is missing or wrong in ", path, ": ", fault.message));
  }
}

std::vector<std::pair<std::string, Cell>> plain_fields(const Described& value) {
  std::vector<std::pair<std::string, Cell>> fields;
  const Json json = written(value);
  for (const auto& item : json.items()) {
    if (const Json& field = item.value(); field.is_primitive()) {
      fields.emplace_back(item.key(), field.is_boolean()        ? Cell(field.get<bool>())
                                      : field.is_number_float() ? Cell(field.get<double>())
                                      : field.is_number()       ? Cell(field.get<std::int64_t>())
                                      : field.is_string()       ? Cell(field.get<std::string>())
                                                                : Cell());
    }
  }
  return fields;
}

} // namespace parareal
