// What follows from the rows of the option table.
#include "jobs/equations/problem_table.hpp"
#include "jobs/request/option_table.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

namespace parareal {

std::vector<Flag> flags_where(const std::function<bool(const JobOption&)>& wanted) {
  static JobSpec unused;
  static const std::vector<JobOption> rows = option_table(unused);
  std::vector<Flag> flags;
  for (const JobOption& option : rows) {
    if (wanted(option)) {
      flags.push_back(option.flag);
    }
  }
  return flags;
}

std::vector<Flag> flags_of(const std::vector<Topic>& topics) {
  return flags_where([&](const JobOption& option) { return std::ranges::count(topics, option.topic) > 0; });
}

void describe(const JsonNode& json, JobSpec& job) {
  for (const JobOption& option : option_table(job)) {
    for (const Binding::Field& field : option.binding.fields) {
      field.describe(json);
    }
  }
  if (std::ranges::count(problem_table(), job.problem.name, &ProblemType::name) == 0) {
    json.member("problem").fail("is not " + alternatives(names_in(problem_table())));
  }
}

OptionValues program_options(JobSpec job, const std::function<bool(const std::string&)>& given) {
  std::vector<const void*> set_by_flags;
  for (const JobOption& option : option_table(job)) {
    if (option.transport == Transport::program && given(option.flag.name)) {
      std::ranges::transform(option.binding.fields, std::back_inserter(set_by_flags), &Binding::Field::address);
    }
  }
  const OptionValues defaults = values_of({});
  OptionValues values = values_of(job.options);
  detail::each_option(job.options, [&](const char* name, const auto& value, detail::Ranks) {
    if (values.at(name) == defaults.at(name) && std::ranges::count(set_by_flags, &value) == 0) {
      values.erase(name);
    }
  });
  return values;
}

std::string in_flags(std::string message) {
  constexpr std::string_view mark = "Options::";
  for (std::size_t at = 0; (at = message.find(mark, at)) != std::string::npos; ++at) {
    const std::size_t begin = at + mark.size();
    std::string path = message.substr(begin, message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_.", begin) - begin);
    path.erase(path.find_last_not_of('.') + 1);
    std::string name = path.substr(path.rfind('.') + 1);
    std::ranges::replace(name, '_', '-');
    if (!flags_where([&](const JobOption& option) { return option.flag.name == name; }).empty()) {
      message.replace(at, mark.size() + path.size(), "--" + name);
    }
  }
  return message;
}

} // namespace parareal
