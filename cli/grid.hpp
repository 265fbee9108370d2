// From lists of values to the arguments of each run. All of these throw InputError.
#pragma once

#include "cli/arguments.hpp"

namespace parareal::cli {

/// One copy of each of `bases` for each value of the option. `none` leaves the option out.
[[nodiscard]] std::vector<Arguments> vary(const std::vector<Arguments>& bases, const std::string& name,
                                          const std::vector<Value>& values);

/// The values of --space-ranks, rising and each once.
[[nodiscard]] std::vector<Value> space_ranks_from(const Arguments& arguments);

/// Whether any of them is above 1.
[[nodiscard]] bool splits_states(const Arguments& arguments);

/// Varies the split, and then the schedule: over those of --schedule, or else those that are usually compared; --auto
/// leaves none. Where the ranks are split, all runs get the same slices, and those that cannot be are left out.
[[nodiscard]] std::vector<Arguments> vary_split_and_schedule(const std::vector<Arguments>& bases,
                                                             const Arguments& arguments);

/// Adds sequential stepping on each of --space-ranks, up to the most ranks in `bases`.
void add_space_alone(std::vector<Arguments>& grid, const std::vector<Arguments>& bases, const Arguments& arguments);

} // namespace parareal::cli
