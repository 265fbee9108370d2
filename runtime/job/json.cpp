#include "job/json.hpp"

#include "base/text.hpp"
#include "io/source.hpp"
#include "parareal/errors.hpp"

namespace parareal {
namespace {

std::string one_line(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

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

} // namespace

std::string json_text(const Json& value) {
  std::string out;
  append(out, value, "");
  return out + "\n";
}

Json read_json(const std::string& path, const char* what, int newest_format) {
  constexpr int deepest = 32;
  Json value;
  try {
    value = Json::parse(load(path).text, [&](int depth, Json::parse_event_t, Json&) {
      if (depth > deepest) {
        throw InputError(concat(path, ": not a ", what, ": it is nested too deeply"));
      }
      return true;
    });
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError(concat(path, ": not a ", what, ":", cause.substr(cause.find(']') + 1)));
  }
  if (!value.contains("format") || !value["format"].is_number_integer()) {
    throw InputError(concat(path, ": not a ", what, ": it has no format number"));
  }
  if (value["format"] > newest_format) {
    throw InputError(concat(path, " has format ", value["format"].dump(), ", which needs a newer parareal"));
  }
  return value;
}

} // namespace parareal
