// Compares a run's solution with that of sequential stepping, for --verify.
#pragma once

#include "jobs/results/record.hpp"
#include "runtime/support/stopwatch.hpp"
#include "runtime/support/text.hpp"

#include <iomanip>

namespace parareal {

/// Steps sequentially with the fine solver as a run's slice ends come in, and measures how far they are from its own.
class Verifier {
public:
  explicit Verifier(Vector start) : sequential_(std::move(start)) {}

  /// Takes the run's next state: first the initial state, and then each slice's end state in order. For a slice end, it
  /// solves that slice with `problem` and compares.
  void observe(Problem& problem, const Vector& state, double time) {
    if (seen_ > 0) {
      seconds_ += seconds_of([&] { problem.fine_alone(sequential_, {seen_ - 1, last_time_, time}); });
      error = std::max(error, problem.distance(state, sequential_));
    }
    last_time_ = time;
    ++seen_;
  }
  /// Gives the record the error, provided that all slices were observed. A real run without imposed costs also gets the
  /// measured time of sequential stepping.
  void add_to(Record& record) const {
    if (seen_ == record.slices + 1) {
      record.error_vs_sequential = error;
      if (constexpr double most_tolerances = 10; record.converged && !(error <= most_tolerances * record.tolerance)) {
        record.warnings.push_back(concat(std::setprecision(2), "--verify found an error of ", error,
                                         ", although the tolerance is ", record.tolerance, "; lower --tolerance",
                                         record.plan.iterative() ? ", or use --solver direct" : ""));
      }
      if (!record.simulated && record.plan.options.costs.fine == 0) {
        record.sequential = {seconds_, true};
      }
    }
  }

  double error = 0; ///< The largest distance so far between the run's state and the sequential one.

private:
  Vector sequential_;    ///< The state of sequential stepping at `last_time_`.
  std::size_t seen_ = 0; ///< The states observed so far, counting the initial one.
  double last_time_ = 0;
  double seconds_ = 0; ///< The real time that sequential stepping has taken.
};

} // namespace parareal
