// Presents a user's C callbacks to the C++ library.
#pragma once

#include "bindings/c/solver.hpp"

namespace parareal::c {

/// The Problem that a call of the C API solves. A callback that reports a failure becomes an exception.
class CallbackProblem final : public Problem {
public:
  /// `fine` is null if the solver has a stepper or an adaptive solver, and `coarse` may then be null too.
  CallbackProblem(parareal_solver& solver, parareal_propagator fine, parareal_propagator coarse, void* user)
      : solver_(solver), fine_(fine), coarse_(coarse), user_(user) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    fine_with_output(states, slices, poll, {});
  }
  /// A failure of the user's solver is ignored if a poll had already told it that the result is not needed.
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  void coarse(Vector& state, const Slice& slice) override;
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override;
  [[nodiscard]] StepperFacts stepping() const override;
  void take_steps(Vector& state, const Slice& slice, std::size_t steps) override;
  void advance_within(Vector& state, const Slice& slice, double tolerance) override;
  /// Returns whether the user's fine solver has been seen to call `parareal_poll` in this run.
  [[nodiscard]] bool polls() const override { return solver_.has_polled; }
  [[nodiscard]] bool emits() const override { return true; }
  /// Returns the user's norm of a − b, or the maximum norm if the user has set none.
  double distance(std::span<const double> a, std::span<const double> b) override;

  // Each of the next four returns one of the user's hooks as a C++ callable, which is empty if the hook is not set.
  [[nodiscard]] Observer observer();
  [[nodiscard]] SampleObserver on_rows();
  [[nodiscard]] std::function<void(const Progress&)> progress();
  [[nodiscard]] AssessmentProgress on_work();

private:
  /// Runs `callback`, which returns the status of one of the user's functions, and returns why that failed, if it did.
  /// Meanwhile `parareal_poll` forwards to `poll`, which may be null. Calls may nest, since the coarse solver runs
  /// inside the fine solver's polls.
  [[nodiscard]] std::optional<FineError> fault_of(Poll* poll, const std::function<int()>& callback);
  /// Runs `callback` in the same way with no poll, and throws if it fails. `who` is put before the message.
  void call(const std::function<int()>& callback, const char* who = "");

  parareal_solver& solver_;
  parareal_propagator fine_;
  parareal_propagator coarse_;
  void* user_;        ///< The user's pointer, which is passed to every callback.
  Vector difference_; ///< Scratch space for the difference of two states, whose norm the user computes.
};

} // namespace parareal::c
