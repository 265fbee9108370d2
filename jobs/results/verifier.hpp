#pragma once

#include "jobs/results/record.hpp"
#include "runtime/support/stopwatch.hpp"

namespace parareal {

/// Steps sequentially beside a run's slice ends, for --verify.
class Verifier {
public:
  explicit Verifier(Vector start) : sequential_(std::move(start)) {}

  /// Takes the start state, then each slice end in order.
  void observe(Problem& problem, const Vector& state, double time) {
    if (seen_ > 0) {
      seconds_ += seconds_of([&] { problem.fine_alone(sequential_, {seen_ - 1, last_time_, time}); });
      error = std::max(error, problem.distance(state, sequential_));
    }
    last_time_ = time;
    ++seen_;
  }
  void add_to(Record& record) const {
    if (seen_ == record.slices + 1) {
      record.error_vs_sequential = error;
      if (!record.simulated && record.plan.options.costs.fine == 0) {
        record.sequential = {seconds_, true};
      }
    }
  }

  double error = 0; ///< the largest so far

private:
  Vector sequential_;
  std::size_t seen_ = 0;
  double last_time_ = 0;
  double seconds_ = 0;
};

} // namespace parareal
