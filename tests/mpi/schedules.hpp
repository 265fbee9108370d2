// The tests take their schedules from the library's table, so that they cover a new one at once.
#pragma once

#include <parareal/schedule.hpp>
#include <vector>

namespace parareal {

/// Returns the library's schedules. If `only_parallel` is set, it leaves out the sequential one.
inline std::vector<Schedule> listed_schedules(bool only_parallel) {
  std::vector<Schedule> schedules;
  for (const ScheduleRules& rules : schedule_table) {
    if (rules.parallel() || !only_parallel) {
      schedules.push_back(rules.schedule);
    }
  }
  return schedules;
}

inline const std::vector<Schedule> parallel_schedules = listed_schedules(true);
inline const std::vector<Schedule> all_schedules = listed_schedules(false);

} // namespace parareal
