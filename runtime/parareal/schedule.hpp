// The schedules, and the one table of what sets them apart. docs/schedules.md describes them.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace parareal {

enum class Schedule { sequential, sync, pipelined, async, eager, multilevel };

[[nodiscard]] std::string_view name_of(Schedule schedule);
/// Throws InputError, listing the known names.
[[nodiscard]] Schedule schedule_named(std::string_view name);

/// What the library and the command ask of a schedule, in place of its name. Programs have no need of it.
struct ScheduleRules {
  /// What a rank waits for before its next fine solve.
  enum class Pace {
    serial,      ///< nothing: one rank steps through all slices, and G is not used
    global_test, ///< its predecessor's iterate, and the verdict on the whole iteration
    in_order,    ///< its predecessor's iterate
    on_change,   ///< an input that has moved
    never_waits, ///< nothing: it solves again on whatever input it has
    v_cycle,     ///< a cycle through coarser levels, and the verdict on it
  };
  enum class Delivery {
    every,     ///< in order; the sender waits if it gets several messages ahead
    newest,    ///< a newer state replaces one that has not left or not been taken; the sender never waits
    addressed, ///< every state, and between any two ranks
  };
  /// When a slice whose input is final becomes final itself.
  enum class Finality {
    exact,   ///< once F has run on that very input
    settled, ///< once that input leaves it settled
  };

  Schedule schedule;
  std::string_view name;
  Pace pace;
  Delivery delivery;
  Finality finality;
  bool compared; ///< by `sweep` and `validate`, unless they are given a list

  [[nodiscard]] constexpr bool parallel() const { return pace != Pace::serial; }
  [[nodiscard]] constexpr bool never_waits() const { return pace == Pace::never_waits; }
  /// Whether its iterates are the same however long each step takes. The parts of a distributed state need that.
  [[nodiscard]] constexpr bool repeatable() const { return delivery != Delivery::newest; }
  [[nodiscard]] constexpr bool has_levels() const { return pace == Pace::v_cycle; }
};

/// In the order of `Schedule`. Each has its loop in a file of runtime/schedules.
inline constexpr auto schedule_table = [] {
  using enum ScheduleRules::Pace;
  using enum ScheduleRules::Delivery;
  using enum ScheduleRules::Finality;
  return std::to_array<ScheduleRules>({
      {Schedule::sequential, "sequential", serial, every, exact, false},
      {Schedule::sync, "sync", global_test, every, exact, true},
      {Schedule::pipelined, "pipelined", in_order, every, settled, true},
      {Schedule::async, "async", never_waits, newest, settled, true},
      {Schedule::eager, "eager", on_change, newest, settled, true},
      {Schedule::multilevel, "multilevel", v_cycle, addressed, exact, false},
  });
}();

[[nodiscard]] constexpr const ScheduleRules& rules_of(Schedule schedule) {
  return schedule_table.at(static_cast<std::size_t>(schedule));
}

} // namespace parareal
