// Expands options that take lists of values into the arguments of each single run, for `sweep`, `validate` and
// `calibrate`. All of these functions throw InputError for a bad value.
#pragma once

#include "cli/arguments.hpp"

namespace parareal::cli {

/// Returns a copy of each of the `bases` for each of the `values`, with the option `name` set to that value. The value
/// `none` removes the option. If there are no values, it returns the bases as they are.
[[nodiscard]] std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                                          const std::vector<Value>& values);

/// Returns the values of --space-ranks in rising order, each once. The list is empty if the option was not given.
[[nodiscard]] std::vector<Value> space_ranks_from(const Arguments& arguments);

/// Returns each number that --iterations stands for. It takes one number, a range such as 3:6, or a list of those.
[[nodiscard]] std::vector<Value> iterations_from(const Arguments& arguments);

/// Whether any value of --space-ranks is above 1, so that some run divides each state among several ranks.
[[nodiscard]] bool splits_states(const Arguments& arguments);

/// Returns a copy of each of the `bases` for each value of --space-ranks and each schedule. The schedules are those of
/// --schedule, or else those that are usually compared, except that --auto is left to choose its own. If any run has
/// several space ranks, all runs get the same number of slices, and impossible combinations are left out.
[[nodiscard]] std::vector<Arguments> vary_split_and_schedule(const std::vector<Arguments>& bases,
                                                             const Arguments& arguments);

/// Appends to the `grid` the runs that are parallel in space only, as a reference: sequential stepping on each value of
/// --space-ranks, up to the most ranks in `bases`. It adds nothing unless some value is above 1.
void add_space_alone(std::vector<Arguments>& grid, const std::vector<Arguments>& bases, const Arguments& arguments);

} // namespace parareal::cli
