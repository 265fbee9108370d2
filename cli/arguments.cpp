#include "cli/arguments.hpp"

#include "jobs/equations/problems.hpp"
#include "numerics/formulas/language.hpp"
#include "numerics/io/config_file.hpp"
#include "numerics/io/markup.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/io/table_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <boost/program_options.hpp>
#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sstream>

namespace parareal::cli {
namespace {

namespace fs = std::filesystem;
namespace po = boost::program_options;

/// Returns the command's option with this name, or null if it takes no such option.
const Flag* find_option(const Command& command, const std::string& name) {
  for (const OptionGroup& group : command.groups) {
    if (const auto found = std::ranges::find(group.options, name, &Flag::name); found != group.options.end()) {
      return &*found;
    }
  }
  return nullptr;
}

/// Returns the names of all commands that take the option with this name.
std::vector<std::string> commands_taking(const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (find_option(command, name) != nullptr) {
      names.push_back(command.name);
    }
  }
  return names;
}

/// Describes the command's options to Boost.Program_options, which parses them and lays out their help.
po::options_description description_of(const Command& command) {
  constexpr unsigned width = 110;
  po::options_description all(width);
  for (const OptionGroup& group : command.groups) {
    po::options_description described(group.title, width);
    for (const Flag& option : group.options) {
      option.value.empty()
          ? described.add_options()(option.name.c_str(), option.help.c_str())
          : described.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.value),
                                    option.help.c_str());
    }
    all.add(described);
  }
  return all;
}

/// Appends a value to an option's `values`. Throws InputError if the option may not be repeated and has one already, or
/// if it needs a value and the text is empty.
void add(std::vector<Value>& values, const Flag& option, Value value) {
  if (!values.empty() && (option.kind == Flag::single || option.kind == Flag::path)) {
    value.fail("given more than once");
  }
  if (!option.value.empty() && value.text.empty()) {
    value.fail("needs a value");
  }
  values.push_back(std::move(value));
}

/// Returns the value `text` of the option `name`, with the path in it taken as relative to `directory`. Some options
/// take either a path or a number, a formula or a name, and those other values stay as they are.
std::string relative_to(const fs::path& directory, const std::string& name, const std::string& text) {
  std::error_code error;
  if (const std::size_t equals = text.find('='); name == "table") {
    return equals == std::string::npos
               ? text
               : text.substr(0, equals + 1) + (directory / trimmed(text.substr(equals + 1))).string();
  }
  const bool plain_name =
      name == "platform" && text.find_first_of("./") == std::string::npos && !fs::exists(directory / text, error);
  const bool number = name == "initial" &&
                      (to_real(trimmed(text)) || (looks_like_formula(text) && !fs::exists(directory / text, error)));
  return plain_name || number || text == "-" || text.empty() ? text : (directory / text).string();
}

} // namespace

std::string help_for(const Command& command) {
  std::ostringstream options;
  options << description_of(command);
  return fmt::format("Usage: parareal {} [OPTION]... {}\n\n{}\n{}\nExamples:\n  parareal {}\n", command.name,
                     command.operands, command.purpose, options.str(), fmt::join(command.examples, "\n  parareal "));
}

Arguments::Arguments(const Command& command, const std::vector<std::string>& words)
    : line_(fmt::format("parareal {} {}", command.name, command_line(words))) {
  for (const OptionGroup& group : command.groups) {
    for (const Flag& option : group.options) {
      if (option.names_files()) {
        path_options_.push_back(option.name);
      }
    }
  }
  read_flags(command, words);
  if (has("config")) {
    read_config(command, text("config"));
  }
}

void Arguments::read_flags(const Command& command, const std::vector<std::string>& words) {
  namespace style = po::command_line_style;
  const po::options_description description = description_of(command);
  std::vector<po::option> parsed;
  try {
    parsed = po::command_line_parser(words)
                 .options(description)
                 .allow_unregistered()
                 .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
                 .run()
                 .options;
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  for (const po::option& given : parsed) {
    const std::string& name = given.string_key;
    const std::string text = given.value.empty() ? "" : given.value[0];
    if (const Flag* option = find_option(command, name)) {
      if (text.starts_with("--")) {
        throw InputError(fmt::format("--{}: needs a value", name));
      }
      add(values_[name], *option, {text, "--" + name});
    } else if (name.empty() && !command.operands.empty()) {
      operands_.push_back(text);
    } else if (const auto others = commands_taking(name); !others.empty()) {
      throw InputError(
          fmt::format("--{} is not an option of {}, only of {}", name, command.name, fmt::join(others, ", ")));
    } else {
      throw InputError(fmt::format("{} {}; see 'parareal {} --help'",
                                   name.empty() && !text.starts_with('-') ? "unexpected argument" : "unknown option",
                                   shown(name.empty() ? text : "--" + name), command.name));
    }
  }
}

// One file may serve several commands, so a setting that only another command takes is passed over.
void Arguments::read_config(const Command& command, const std::string& path) {
  std::map<std::string, std::vector<Value>> from_file;
  const std::vector<Setting> settings = parse_config(load(path));
  if (std::ranges::none_of(settings, [&](const Setting& setting) { return find_option(command, setting.name); })) {
    warnings_.push_back(fmt::format("{} {}, so the defaults apply", path,
                                    settings.empty() ? "is empty, or has only comments"
                                                     : "has no setting that " + command.name + " takes"));
  }
  for (const Setting& setting : settings) {
    Value value{setting.value, setting.origin + ": " + setting.name};
    const Flag* option = find_option(command, setting.name);
    if (commands_taking(setting.name).empty() || setting.name == "config" || setting.name == "help") {
      throw InputError(setting.origin + ": unknown option " + shown(setting.name));
    }
    if (option == nullptr ||
        (option->value.empty() && value.choice({"false", "true", "no", "yes", "off", "on", "0", "1"}) % 2 == 0)) {
      continue;
    }
    if (option->names_files()) {
      value.text = relative_to(fs::path(path).parent_path(), setting.name, value.text);
    }
    const auto tag_of = [](const Value& each) {
      return std::string(trimmed(each.text.substr(0, each.text.find('='))));
    };
    if (has(setting.name) && option->value.find('=') != std::string::npos &&
        std::ranges::count(all(setting.name), tag_of(value), tag_of) == 0) {
      warnings_.push_back(fmt::format("{} for {} is not used, since --{} replaces all such lines", value.origin,
                                      shown(tag_of(value)), setting.name));
    }
    add(from_file[setting.name], *option, std::move(value));
  }
  values_.merge(from_file);
}

std::vector<Value> Arguments::paths_besides(const std::string& name) const {
  std::vector<Value> values;
  for (const std::string& option : path_options_) {
    for (const Value& value : option == name ? std::vector<Value>{} : all(option)) {
      values.push_back(
          {option == "table" ? split_column(value.text.substr(value.text.find('=') + 1)).first : value.text,
           value.origin});
    }
  }
  std::ranges::transform(operands_, std::back_inserter(values), [](const std::string& text) {
    return Value{text, "an input"};
  });
  for (const Value& value : std::vector(values)) {
    if (value.origin == "an input" || value.text == text("mesh")) {
      for (const std::string& part : tetgen_files(value.text)) {
        values.push_back({part, "a part of the mesh"});
      }
    }
  }
  for (const std::string option : {"fine-command", "coarse-command"}) {
    for (const std::string& file : files_named_in(text(option), "--" + option)) {
      values.push_back({file, "named in --" + option});
    }
  }
  return values;
}

Arguments Arguments::with(const std::string& name, const std::optional<Value>& value) const {
  Arguments changed = *this;
  changed.replace(name, value);
  return changed;
}

} // namespace parareal::cli
