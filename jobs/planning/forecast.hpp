// A job's iterations and run time before anything is factorized, from the problem's spectrum and the cost model.
// It is rough, and the same on every machine. docs/convergence.md gives its assumptions.
#pragma once

#include "jobs/planning/work.hpp"

namespace parareal {

/// What the model takes one core to read.
inline constexpr double bytes_per_second = 25e9;

/// Between neighbouring ranks. A real run assumes these values.
struct Network {
  double latency = 2e-6;
  double bandwidth = 4e9;
};

struct Outlook {
  std::size_t iterations = 0;
  double seconds = 0;
};

class Forecaster {
public:
  /// For jobs that differ from this one only in G, acceleration, the schedule and the solver. The setup must outlive
  /// it.
  Forecaster(const Setup& setup, const JobSpec& job, const Network& network);

  /// `modes` is the size of a reduced G's basis.
  [[nodiscard]] Outlook outlook_of(JobSpec job, std::size_t modes) const;
  /// A guess at that size; 0 where a reduced G does not apply.
  [[nodiscard]] std::size_t likely_modes() const { return likely_modes_; }
  /// Whether no mode oscillates or grows.
  [[nodiscard]] bool diffusive() const;

private:
  [[nodiscard]] std::size_t iterations_of(const JobSpec& job) const;
  void assume_costs(JobSpec& job) const;

  const Setup& setup_;
  Network network_;
  std::vector<std::complex<double>> spectrum_; ///< rates times the slice length
  double share_;                               ///< the tolerance, against the solution's change
  bool batches_;
  bool driven_;
  std::size_t likely_modes_ = 0;
};

} // namespace parareal
