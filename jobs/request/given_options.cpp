#include "jobs/request/given_options.hpp"

#include "parareal/errors.hpp"

#include <algorithm>

namespace parareal {

std::optional<Value> GivenOptions::get(const std::string& name) const {
  return has(name) ? std::optional(values_.at(name).back()) : std::nullopt;
}

Value GivenOptions::required(const std::string& name) const {
  if (!has(name)) {
    throw InputError("--" + name + " is required");
  }
  return values_.at(name).back();
}

std::string GivenOptions::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? required(name).text : otherwise;
}

std::optional<std::size_t> GivenOptions::count(const std::string& name, std::size_t least, std::size_t most) const {
  return has(name) ? std::optional(required(name).count(least, most)) : std::nullopt;
}

std::vector<Value> GivenOptions::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<Value>{};
}

std::vector<Value> GivenOptions::list(const std::string& name) const {
  std::vector<Value> values;
  for (const Value& value : all(name)) {
    std::ranges::copy(value.list(), std::back_inserter(values));
  }
  return values;
}

void GivenOptions::exclude(const std::string& name, const std::vector<std::string>& others) const {
  if (has(name)) {
    refuse(others, "contradicts " + required(name).origin);
  }
}

void GivenOptions::refuse(const std::vector<std::string>& names, const std::string& because) const {
  for (const std::string& name : names) {
    if (has(name)) {
      throw InputError(required(name).origin + " " + because);
    }
  }
}

void GivenOptions::require_both_or_neither(const std::string& one, const std::string& other) const {
  if (has(one) != has(other)) {
    throw InputError("--" + one + " and --" + other + " need each other");
  }
}

void GivenOptions::replace(const std::string& name, const std::optional<Value>& value) {
  values_.erase(name);
  if (value) {
    values_[name] = {*value};
  }
}

} // namespace parareal
