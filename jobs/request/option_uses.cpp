// The functions that are derived from the rows of the option table: lists of flags, a request's JSON, and messages.
#include "jobs/request/option_table.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

namespace parareal {

std::vector<Flag> flags_where(const std::function<bool(const OptionRow&)>& wanted) {
  static Request unused;
  static const std::vector<OptionRow> rows = option_table(unused);
  std::vector<Flag> flags;
  for (const OptionRow& option : rows) {
    if (wanted(option)) {
      flags.push_back(option.flag);
    }
  }
  return flags;
}

std::vector<Flag> flags_of(const std::vector<Topic>& topics) {
  return flags_where([&](const OptionRow& option) { return std::ranges::count(topics, option.topic) > 0; });
}

void describe(const JsonNode& json, Request& request) {
  for (const OptionRow& option : option_table(request)) {
    for (const Binding::Field& field : option.binding.fields) {
      field.describe(json);
    }
  }
}

std::string choices_text(std::vector<std::string> names) {
  names.front() += " (default)";
  return alternatives(names);
}

std::string with_flag_names(std::string message) {
  constexpr std::string_view mark = "Options::";
  for (std::size_t at = 0; (at = message.find(mark, at)) != std::string::npos; ++at) {
    const std::size_t begin = at + mark.size();
    std::string path = message.substr(begin, message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_.", begin) - begin);
    path.erase(path.find_last_not_of('.') + 1);
    std::string name = path.substr(path.rfind('.') + 1);
    std::ranges::replace(name, '_', '-');
    if (!flags_where([&](const OptionRow& option) { return option.flag.name == name; }).empty()) {
      message.replace(at, mark.size() + path.size(), "--" + name);
    }
  }
  return message;
}

} // namespace parareal
