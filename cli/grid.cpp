#include "cli/grid.hpp"

#include "cli/console.hpp"
#include "jobs/request/request.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <set>

namespace parareal::cli {
namespace {

/// Returns the option `name` of one point of the grid as a positive whole number, or `otherwise` if it is not given.
std::size_t count_of(const Arguments& point, const char* name, std::size_t otherwise) {
  return point.count(name, 1, limits::slices).value_or(otherwise);
}

/// Returns --ranks divided by --space-ranks. It returns 0 if --ranks is not given, or is no multiple of --space-ranks.
std::size_t time_ranks_of(const Arguments& point) {
  const std::size_t ranks = count_of(point, "ranks", 0);
  const std::size_t space_ranks = count_of(point, "space-ranks", 1);
  return ranks % space_ranks == 0 ? ranks / space_ranks : 0;
}

/// Returns the fewest ranks in time with which the rank that --slow-rank names exists, or 1 without that option.
std::size_t ranks_needed_for_slow_rank(const Arguments& point) {
  const std::optional<Value> slow = point.get("slow-rank");
  return slow ? 1 + slow->sides('=', "RANK=FACTOR").first.count(0, limits::ranks) : 1;
}

/// Whether --space-ranks divides the point's ranks into a usable number of ranks in time. If not, it warns, since that
/// may be a slip of the user's.
bool has_fitting_ranks(const Arguments& point) {
  const std::size_t ranks = time_ranks_of(point);
  const char* obstacle = !point.has("ranks") ? nullptr
                         : ranks == 0        ? "does not divide them"
                         : ranks > std::min(count_of(point, "slices", SIZE_MAX), count_of(point, "window", SIZE_MAX))
                             ? "leaves more ranks in time than slices"
                         : ranks < ranks_needed_for_slow_rank(point) ? "leaves too few ranks in time for --slow-rank"
                                                                     : nullptr;
  if (obstacle != nullptr) {
    warn(concat("on ", point.text("ranks"), " ranks, --space-ranks ", point.text("space-ranks"), " is left out: it ",
                obstacle));
  }
  return obstacle == nullptr;
}

/// Whether a point of the grid can run with its number of space ranks. The ranks must fit, and several space ranks rule
/// out a reduced coarse solver and the schedules whose iterates depend on timing.
bool is_possible_run(const Arguments& point) {
  const auto is_named = [&](const ScheduleRules& rules) { return same_word(point.text("schedule"), rules.name); };
  const auto* rules = std::ranges::find_if(schedule_table, is_named);
  const bool needs_whole =
      (rules != schedule_table.end() && !rules->repeatable()) || same_word(point.text("coarse"), "reduced");
  return has_fitting_ranks(point) && (!needs_whole || count_of(point, "space-ranks", 1) == 1);
}

/// Returns the names of the schedules for which `wanted` is true, as values of --schedule.
std::vector<Value> schedules_where(const std::function<bool(const ScheduleRules&)>& wanted) {
  std::vector<Value> values;
  for (const std::string& name : names_in(schedule_table, wanted)) {
    values.push_back({name, "--schedule"});
  }
  return values;
}

} // namespace

std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                            const std::vector<Value>& values) {
  if (values.empty()) {
    return bases;
  }
  if (bases.size() * values.size() > limits::sweep_runs) {
    values[0].fail(concat("the grid has more runs than the limit of ", limits::sweep_runs));
  }
  std::vector<Arguments> varied;
  for (const Arguments& base : bases) {
    for (const Value& value : values) {
      varied.push_back(base.with(name, same_word(value.text, "none") ? std::nullopt : std::optional(value)));
    }
  }
  return varied;
}

std::vector<Value> space_ranks_from(const Arguments& arguments) {
  std::map<std::size_t, Value> by_count;
  for (const Value& value : arguments.list("space-ranks")) {
    by_count.emplace(value.count(1, limits::ranks), value);
  }
  std::vector<Value> values;
  std::ranges::transform(by_count, std::back_inserter(values), [](const auto& entry) { return entry.second; });
  return values;
}

std::vector<Value> iterations_from(const Arguments& arguments) {
  std::set<std::size_t> counts;
  for (const Value& value : arguments.list("iterations")) {
    const auto [low, high] =
        value.text.find(':') == std::string::npos ? std::pair(value, value) : value.sides(':', "K or LOW:HIGH");
    const std::size_t least = low.count(1, limits::slices);
    const std::size_t most = high.count(1, limits::slices);
    if (least > most) {
      value.fail("a range must begin with its lower end, as in 3:6");
    }
    for (std::size_t count = least; count <= most; ++count) {
      counts.insert(count);
    }
  }
  std::vector<Value> values;
  for (const std::size_t count : counts) {
    values.push_back({concat(count), arguments.required("iterations").origin});
  }
  return values;
}

bool splits_states(const Arguments& arguments) {
  const std::vector<Value> values = space_ranks_from(arguments);
  return !values.empty() && values.back().count(1, limits::ranks) > 1;
}

std::vector<Arguments> vary_split_and_schedule(const std::vector<Arguments>& bases, const Arguments& arguments) {
  const bool given = arguments.has("schedule") || arguments.has("auto");
  const std::vector<Arguments> splits = vary(bases, "space-ranks", space_ranks_from(arguments));
  if (!splits_states(arguments)) {
    return vary(splits, "schedule", given ? arguments.list("schedule") : schedules_where(&ScheduleRules::compared));
  }
  std::vector<Arguments> all;
  for (const Arguments& split : splits) {
    const auto usual = schedules_where([&](const ScheduleRules& rules) {
      return rules.repeatable() && rules.parallel() == (time_ranks_of(split) != 1);
    });
    std::ranges::copy(vary({split}, "schedule", given ? arguments.list("schedule") : usual), std::back_inserter(all));
  }
  std::vector<Arguments> grid;
  std::ranges::copy_if(all, std::back_inserter(grid), is_possible_run);
  if (grid.empty()) {
    return all; // No run is possible. Reading the request of the first will tell the user why.
  }
  const std::size_t slices =
      std::max<std::size_t>(Request().slices, time_ranks_of(std::ranges::max(grid, {}, time_ranks_of)));
  return arguments.has("slices") ? grid : vary(grid, "slices", {{concat(slices), "--slices"}});
}

void add_space_alone(std::vector<Arguments>& grid, const std::vector<Arguments>& bases, const Arguments& arguments) {
  std::size_t most = 0;
  std::ranges::for_each(bases,
                        [&](const Arguments& base) { most = std::max(most, count_of(base, "ranks", SIZE_MAX)); });
  const std::optional<Value> slices = grid.at(0).get("slices");
  for (const Value& ranks : splits_states(arguments) ? space_ranks_from(arguments) : std::vector<Value>{}) {
    for (const Arguments& base : ranks.count(1, limits::ranks) <= most ? bases : std::vector<Arguments>{}) {
      if (ranks_needed_for_slow_rank(base) == 1) {
        const Arguments alone = base.with("ranks", ranks).with("space-ranks", ranks).with("slices", slices);
        grid.push_back(alone.with("schedule", Value{"sequential", "--schedule"}).with("coarse", {}));
      }
    }
  }
}

} // namespace parareal::cli
