// Functions that a user's solver may call while it runs: to hand over output, and to count its work.
// docs/reference/emit.md describes the output.
#pragma once

#include "parareal/problem.hpp"
#include "parareal/state.hpp"

#include <string>

namespace parareal {

/// Appends one row of output to a list of rows. A row is stored as its time, its number of values, and those values.
void add_row(Vector& rows, double time, std::span<const double> values);
/// Calls `visit(time, values)` for each row of a list that `add_row` has made.
void for_each_row(std::span<const double> rows, const std::function<void(double, std::span<const double>)>& visit);
/// Puts a list of rows in the order of their times. Rows of the same time keep their order.
void sort_rows(Vector& rows);
/// Returns why a row of this time does not belong to the slice, or an empty string if it does. A time may lie outside
/// by the rounding error of a sum of many steps.
[[nodiscard]] std::string fault_of_row(double time, const Slice& slice);

namespace detail {

/// While it exists, `emit`, `emitting` and `count_steps` on this thread refer to one call of a user's solver. Calls may
/// nest, since the coarse solver runs inside the fine solver's polls.
class SolverCall {
public:
  /// What the user's code is being called as.
  enum class Role {
    fine,  ///< The fine solver on one slice.
    batch, ///< A fine solver that takes several slices at once.
    rung,  ///< A stepper or an adaptive solver on a cheaper rung. Its rows are dropped.
    coarse ///< A coarse solver of the user's own, which may not emit.
  };

  /// `outputs` receive the rows of each of the `slices`. If there are none, rows are checked and then dropped.
  SolverCall(Problem& problem, Role role, std::span<const Slice> slices = {},
             std::span<FineOutput* const> outputs = {});
  SolverCall(const SolverCall&) = delete;
  SolverCall& operator=(const SolverCall&) = delete;
  ~SolverCall();

  /// Does the work of `emit`. `slice` is null if the caller has named none.
  static void emit(const Slice* slice, double time, std::span<const double> values);
  /// Does the work of `emitting`.
  [[nodiscard]] static bool keeps_rows();
  /// Does the work of `count_steps`.
  static void count(double steps);

private:
  Problem& problem_;
  Role role_;
  std::span<const Slice> slices_;
  std::span<FineOutput* const> outputs_;
  SolverCall* outer_; ///< The call that this one interrupts, or null.
};

/// Copies a user's state into a new vector of doubles.
template <State T> Vector packed(const T& state) {
  Vector numbers(StateTraits<T>::size(state));
  StateTraits<T>::pack(state, numbers);
  return numbers;
}

} // namespace detail

/// Hands over one row of output from within the fine solver: a time within its slice, and values of any state type.
/// The run keeps the rows of each slice's last fine solve. Throws DataError outside the fine solver or its slice.
template <State T = Vector> void emit(double time, const T& values) {
  detail::SolverCall::emit(nullptr, time, detail::packed(values));
}
/// The form of `emit` for a fine solver that takes a batch, which must say to which of its slices the row belongs.
template <State T = Vector> void emit(const Slice& slice, double time, const T& values) {
  detail::SolverCall::emit(&slice, time, detail::packed(values));
}

/// Whether the running call is a fine solve whose rows may be kept. A solver that also runs on cheaper rungs, or
/// outside a run, can ask this before it spends work on its output.
[[nodiscard]] inline bool emitting() { return detail::SolverCall::keeps_rows(); }

/// Lets an adaptive solver report that it has taken so many more steps, in any unit of work. The counts then place the
/// slices, and `Costs::step` is charged for each. Outside a solver's call it does nothing.
inline void count_steps(double steps) { detail::SolverCall::count(steps); }

} // namespace parareal
