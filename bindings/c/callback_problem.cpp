#include "bindings/c/callback_problem.hpp"

#include "parareal/solver_calls.hpp"

#include <algorithm>
#include <utility>

namespace parareal::c {
namespace {

using detail::SolverCall;

/// Forwards polls from the user's C code, remembers a request to stop, and keeps any exception for later.
struct GuardedPoll final : Poll {
  explicit GuardedPoll(Poll& watched) : poll(watched) {}
  bool operator()(double done) override {
    try {
      return wanted = wanted && poll(done);
    } catch (const std::exception&) { // An exception must not unwind through the user's C code.
      error = std::current_exception();
      return wanted = false;
    }
  }
  Poll& poll;                 ///< The library's poll, to which calls are forwarded.
  bool wanted = true;         ///< False once the fine solve's result is no longer needed.
  std::exception_ptr error{}; ///< What the library's poll threw, or null.
};

} // namespace

std::optional<FineError> CallbackProblem::fault_of(Poll* poll, const std::function<int()>& callback) {
  Poll* const outer_poll = std::exchange(solver_.poll, poll);
  std::optional<FineError> failure = std::exchange(solver_.failure, std::nullopt);
  const int status = callback();
  solver_.poll = outer_poll;
  std::swap(failure, solver_.failure);
  return failure || status == 0 ? failure : FineError{false, "it returned " + std::to_string(status)};
}

void CallbackProblem::call(const std::function<int()>& callback, const char* who) {
  if (const std::optional<FineError> fault = fault_of(nullptr, callback)) {
    FineError{fault->bad_data, who + fault->message}.raise();
  }
}

void CallbackProblem::fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                                       std::span<FineOutput* const> outputs) {
  const SolverCall running(*this, SolverCall::Role::fine, slices, outputs);
  GuardedPoll guarded(poll);
  const std::optional<FineError> fault = fault_of(&guarded, [&] {
    double* u = states[0]->data();
    const std::size_t size = states[0]->size();
    const auto [index, t0, t1] = slices[0];
    return fine_ != nullptr ? fine_(u, size, t0, t1, user_)
           : solver_.stepper != nullptr
               ? solver_.stepper(u, size, t0, t1, solver_.stepping.steps, user_)
               : solver_.adaptive(u, size, t0, t1, solver_.stepping.tolerance.value_or(0), user_);
  });
  if (guarded.error) {
    std::rethrow_exception(guarded.error);
  }
  if (fault && guarded.wanted) {
    fault->raise();
  }
}

void CallbackProblem::coarse(Vector& state, const Slice& slice) {
  if (coarse_ == nullptr) {
    return on_rung(state, slice, 1);
  }
  const SolverCall running(*this, SolverCall::Role::coarse);
  call([&] { return coarse_(state.data(), state.size(), slice.start, slice.end, user_); });
}

void CallbackProblem::coarser(Vector& state, const Slice& interval, const TimeLevel& level) {
  if (solver_.coarser == nullptr) {
    return coarse_in_use(state, interval);
  }
  const SolverCall running(*this, SolverCall::Role::coarse);
  call([&] { return solver_.coarser(state.data(), state.size(), interval.start, interval.end, level.number, user_); });
}

StepperFacts CallbackProblem::stepping() const {
  StepperFacts facts = solver_.stepping;
  facts.own_coarse = coarse_ != nullptr;
  return fine_ != nullptr ? StepperFacts{} : facts;
}

void CallbackProblem::take_steps(Vector& state, const Slice& slice, std::size_t steps) {
  const SolverCall running(*this, SolverCall::Role::rung);
  call([&] { return solver_.stepper(state.data(), state.size(), slice.start, slice.end, steps, user_); });
}

void CallbackProblem::advance_within(Vector& state, const Slice& slice, double tolerance) {
  const SolverCall running(*this, SolverCall::Role::rung);
  call([&] { return solver_.adaptive(state.data(), state.size(), slice.start, slice.end, tolerance, user_); });
}

double CallbackProblem::distance(std::span<const double> a, std::span<const double> b) {
  if (solver_.norm == nullptr) {
    return Problem::distance(a, b);
  }
  difference_.resize(a.size());
  std::transform(a.begin(), a.end(), b.begin(), difference_.begin(), std::minus{});
  double norm = 0;
  const auto measure = [&] {
    norm = solver_.norm(difference_.data(), difference_.size(), user_);
    return 0;
  };
  call(measure, "the norm failed: ");
  return norm;
}

Observer CallbackProblem::observer() {
  if (solver_.observer == nullptr) {
    return {};
  }
  return [this](const Vector& state, double time) {
    call([&] { return solver_.observer(state.data(), state.size(), time, user_); }, "the observer failed: ");
  };
}

SampleObserver CallbackProblem::on_rows() {
  if (solver_.on_emit == nullptr) {
    return {};
  }
  return [this](const Vector& rows) {
    for_each_row(rows, [this](double time, std::span<const double> values) {
      call([&] { return solver_.on_emit(values.data(), values.size(), time, user_); }, "on_emit failed: ");
    });
  };
}

std::function<void(const Progress&)> CallbackProblem::progress() {
  if (solver_.progress == nullptr) {
    return {};
  }
  return [this](const Progress& now) {
    call([&] { return solver_.progress(now.slices_done, now.iteration, now.update, now.tolerance, user_); },
         "the progress callback failed: ");
  };
}

AssessmentProgress CallbackProblem::on_work() {
  if (solver_.on_work == nullptr) {
    return {};
  }
  return [this](double work, double budget) { call([&] { return solver_.on_work(work, budget, user_); }); };
}

} // namespace parareal::c
