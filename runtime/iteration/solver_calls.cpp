#include "parareal/solver_calls.hpp"

#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <utility>

namespace parareal {
namespace {

/// The innermost call of a user's solver on this thread, or null. Each simulated rank of a user's program has a thread.
thread_local detail::SolverCall* running_call = nullptr;

} // namespace

void add_row(Vector& rows, double time, std::span<const double> values) {
  rows.insert(rows.end(), {time, static_cast<double>(values.size())});
  rows.insert(rows.end(), values.begin(), values.end());
}

void for_each_row(std::span<const double> rows, const std::function<void(double, std::span<const double>)>& visit) {
  while (!rows.empty()) {
    if (rows.size() < 2 || !(rows[1] >= 0 && rows[1] <= static_cast<double>(rows.size() - 2))) {
      throw RunError("a list of emitted rows is damaged");
    }
    const auto count = static_cast<std::size_t>(rows[1]);
    visit(rows[0], rows.subspan(2, count));
    rows = rows.subspan(2 + count);
  }
}

void sort_rows(Vector& rows) {
  using Row = std::pair<double, std::span<const double>>;
  std::vector<Row> listed;
  for_each_row(rows, [&](double time, std::span<const double> values) { listed.emplace_back(time, values); });
  if (std::ranges::is_sorted(listed, {}, &Row::first)) {
    return;
  }
  std::ranges::stable_sort(listed, {}, &Row::first);
  Vector sorted;
  for (const auto& [time, values] : listed) {
    add_row(sorted, time, values);
  }
  rows = std::move(sorted);
}

std::string fault_of_row(double time, const Slice& slice) {
  const double length = slice.end - slice.start;
  const double rounding = 1e3 * std::numeric_limits<double>::epsilon() * std::max(-slice.start, slice.end);
  const double slack = std::clamp(rounding, 1e-8 * length, 1e-2 * length);
  if (time >= slice.start - slack && time <= slice.end + slack) {
    return {};
  }
  return concat(std::setprecision(15), "the fine solver emitted a row for t = ", time, ", which is outside its slice ",
                slice.index, ", from ", slice.start, " to ", slice.end);
}

namespace detail {

SolverCall::SolverCall(Problem& problem, Role role, std::span<const Slice> slices, std::span<FineOutput* const> outputs)
    : problem_(problem), role_(role), slices_(slices), outputs_(outputs), outer_(std::exchange(running_call, this)) {}

SolverCall::~SolverCall() { running_call = outer_; }

void SolverCall::emit(const Slice* slice, double time, std::span<const double> values) {
  const SolverCall* call = running_call;
  if (call == nullptr) {
    throw DataError("emit was called outside the fine solver of a run, or on another thread; a solver that also runs "
                    "alone can ask emitting first");
  }
  if (call->role_ == Role::rung) {
    return;
  }
  if (call->role_ == Role::coarse) {
    throw DataError("emit was called in the coarse solver, but only the fine solver may emit; code that serves as both "
                    "can ask emitting first");
  }
  if (slice == nullptr && call->role_ == Role::batch) {
    throw DataError("a fine solver that takes a batch must name the row's slice, as in emit(slice, time, values)");
  }
  const auto own =
      slice == nullptr ? call->slices_.begin() : std::ranges::find(call->slices_, slice->index, &Slice::index);
  if (own == call->slices_.end()) {
    throw DataError(concat("emit was given slice ", slice->index, ", which the fine solver is not working on"));
  }
  if (const std::string fault = fault_of_row(time, *own); !fault.empty()) {
    throw DataError(fault);
  }
  if (!call->outputs_.empty()) {
    add_row(call->outputs_[static_cast<std::size_t>(own - call->slices_.begin())]->samples, time, values);
  }
}

bool SolverCall::keeps_rows() { return running_call != nullptr && !running_call->outputs_.empty(); }

void SolverCall::count(double steps) {
  if (running_call == nullptr) {
    return;
  }
  if (!(steps >= 0) || !std::isfinite(steps)) {
    throw DataError(concat("count_steps needs a finite count from 0, not ", steps));
  }
  running_call->problem_.reported.steps += steps;
  running_call->problem_.counts_steps = true;
}

} // namespace detail
} // namespace parareal
