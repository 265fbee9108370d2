#include "simulator/clusters/host_list.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal {
namespace {

/// The longest name that a host can have.
constexpr std::size_t longest_host_name = 255;

/// Returns the numbers that the text between two brackets stands for, with their leading zeros. It returns none if the
/// text is malformed, and stops once it has more than a platform may have hosts.
std::vector<std::string> numbers_in(std::string_view ranges) {
  std::vector<std::string> numbers;
  for (const std::string& range : split(ranges, ',')) {
    const std::vector<std::string> ends = split(range, '-');
    const std::int64_t first = to_integer(ends.front()).value_or(-1);
    const std::int64_t last = to_integer(ends.back()).value_or(-1);
    if (ends.size() > 2 || first < 0 || last < first || std::max(ends.front().size(), ends.back().size()) > 18) {
      return {};
    }
    for (std::int64_t number = first; number <= last && numbers.size() <= limits::hosts; ++number) {
      const std::string digits = std::to_string(number);
      numbers.push_back(std::string(ends[0].size() - std::min(ends[0].size(), digits.size()), '0') + digits);
    }
  }
  return numbers;
}

} // namespace

std::vector<std::string> expand_host_list(const std::string& list, const std::string& place) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(concat(place, "the list ", shown(list), ' ', cause));
  };
  std::vector<std::string> names;
  std::vector<std::string> open{""}; // The names that the present item of the list stands for so far.
  for (std::size_t at = 0; at <= list.size(); ++at) {
    if (at == list.size() || list[at] == ',') {
      std::ranges::remove_copy(open, std::back_inserter(names), "");
      open = {""};
      continue;
    }
    std::vector<std::string> parts{std::string(1, list[at])};
    if (list[at] == '[') {
      const std::size_t end = list.find(']', at);
      parts = end == std::string::npos ? std::vector<std::string>{} : numbers_in(list.substr(at + 1, end - at - 1));
      at = end;
    }
    if (parts.empty() || parts[0] == "]" || open[0].size() > longest_host_name) {
      fail("is malformed or cut short; it should look like node[01-16,20]");
    }
    if (names.size() + open.size() * parts.size() > limits::hosts) {
      fail(concat("has more hosts than the limit of ", limits::hosts));
    }
    std::vector<std::string> longer;
    for (const std::string& name : open) {
      std::ranges::transform(parts, std::back_inserter(longer), [&](const std::string& part) { return name + part; });
    }
    open = std::move(longer);
  }
  return names;
}

} // namespace parareal
