// Lists the schedules, and holds the one table of what sets them apart. docs/reference/schedules.md describes them.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace parareal {

/// The variant of Parareal to run. A schedule decides when a rank solves, sends, waits and stops.
enum class Schedule {
  sequential, ///< Runs only the fine solver, slice after slice, on one rank. This is the reference answer.
  sync,       ///< Classical Parareal, with a global test of convergence after each iteration.
  pipelined,  ///< Computes the iterates of `sync`, but each rank stops on its own, with no global test.
  async,      ///< Never waits, and solves again on the newest input that has arrived.
  eager,      ///< Like `async`, but passes corrections on at once, and solves only slices whose input has moved.
  multilevel, ///< Replaces the serial coarse sweep by a cycle of multigrid reduction in time (MGRIT).
};

/// The schedule's name as users write it, such as "pipelined".
[[nodiscard]] std::string_view name_of(Schedule schedule);
/// Finds the schedule that has this name. If there is none, it throws an InputError that lists the known names.
[[nodiscard]] Schedule schedule_named(std::string_view name);

/// The properties of one schedule, which the library and the command test in place of the schedule's name. A user's
/// program has no need of this type.
struct ScheduleRules {
  /// What a rank waits for before its next fine solve.
  enum class Pace {
    serial,      ///< It waits for nothing: one rank steps through all slices, and the coarse solver is not used.
    global_test, ///< It waits for its predecessor's next iterate, and for the global test of convergence.
    in_order,    ///< It waits for its predecessor's next iterate.
    on_change,   ///< It waits until its input has moved by the tolerance or more.
    never_waits, ///< It waits for nothing, and solves again on whatever input it has.
    v_cycle,     ///< It waits for a cycle through the coarser levels, and for the global test of convergence.
  };
  /// How states travel between ranks.
  enum class Delivery {
    every,     ///< The next rank gets every state, in order. The sender waits if it gets several messages ahead.
    newest,    ///< A newer state replaces one that has not left or has not been taken. The sender never waits.
    addressed, ///< Every state arrives, and any rank may send to any other.
  };
  /// When a slice needs no more fine solves, given that its input will not change again.
  enum class Finality {
    exact,   ///< The fine solver must have run on exactly the final input.
    settled, ///< It is enough that the fine solver has run on an input within the tolerance of the final one.
  };

  Schedule schedule;
  std::string_view name; ///< The name that users write, such as "pipelined".
  Pace pace;
  Delivery delivery;
  Finality finality;
  bool compared; ///< The commands `sweep` and `validate` include this schedule, unless they are given a list.

  /// Whether the schedule runs Parareal iterations, as all but `sequential` do.
  [[nodiscard]] constexpr bool parallel() const { return pace != Pace::serial; }
  /// Whether a rank solves again without waiting for new input, as under `async`.
  [[nodiscard]] constexpr bool never_waits() const { return pace == Pace::never_waits; }
  /// Whether the iterates are the same however long each step takes. A state that is distributed in space needs this.
  [[nodiscard]] constexpr bool repeatable() const { return delivery != Delivery::newest; }
  /// Whether all ranks test for convergence together, and so end their loops together.
  [[nodiscard]] constexpr bool has_global_test() const { return pace == Pace::global_test || pace == Pace::v_cycle; }
  /// Whether the schedule uses coarser levels in time, as `multilevel` does.
  [[nodiscard]] constexpr bool has_levels() const { return pace == Pace::v_cycle; }
  /// The schedule under which a ladder's middle rung runs. A global test takes a whole coarse sweep, which is too long
  /// for such cheap rounds, so `sync` makes it only between the rounds of the fine solver.
  [[nodiscard]] constexpr Schedule for_cheap_rounds() const {
    return pace == Pace::global_test ? Schedule::pipelined : schedule;
  }
};

/// The rules of every schedule, in the order of `Schedule`. Each schedule has its loop in a file of runtime/schedules.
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

/// The schedule's row of `schedule_table`.
[[nodiscard]] constexpr const ScheduleRules& rules_of(Schedule schedule) {
  return schedule_table.at(static_cast<std::size_t>(schedule));
}

} // namespace parareal
