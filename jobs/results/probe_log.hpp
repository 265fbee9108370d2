// Follows the values at the probes, the points that the user asked to record, through a whole run.
#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

/// Works out the probes' values after every fine step, and keeps a thinned curve of each for the record.
class ProbeLog {
public:
  ProbeLog(const Equations& equations, const RunSettings& run);

  /// A function that receives the values of all probes at one time.
  using Row = std::function<void(double time, const Vector& values)>;
  /// Takes the next state: first the initial state, and then each slice's end state in order. `samples` holds what the
  /// fine solver sampled after each of the slice's steps but the last. `on_row` gets the probes' values at the start
  /// time and after every fine step.
  void observe(const Vector& state, Vector samples, double time, const Row& on_row);
  /// Returns each probe's curve, short enough for a record. The run is cut into at most 400 stretches, and a curve has
  /// the least and the greatest value of each, besides the first and the last value.
  [[nodiscard]] std::vector<ProbeCurve> curves() const { return curves_; }

private:
  /// Takes one row of values, and extends the curves if the row ends a stretch.
  void add(double time, const Vector& values);

  const std::vector<PointProbe>& probes_;
  Stepping stepping_;
  /// The index of the run's last row. Row 0 is at the start time, and each fine step adds one.
  std::size_t last_row_;
  std::size_t stretch_;  ///< The number of rows in one stretch.
  std::size_t rows_ = 0; ///< The rows so far.
  double last_time_ = 0; ///< The time of the state that was observed last.
  /// For each probe, the time and the value of its minimum and of its maximum in the current stretch.
  std::vector<std::array<std::pair<double, double>, 2>> extremes_;
  std::vector<ProbeCurve> curves_;
};

} // namespace parareal
