// The probes' values over a whole run, from the states at its slice ends.
#pragma once

#include "jobs/results/record.hpp"

namespace parareal {

class ProbeLog {
public:
  ProbeLog(const Equations& equations, const RunSettings& run);

  using Row = std::function<void(double time, const Vector& values)>;
  /// Takes the start state, then each slice end in order. `on_row` gets the values after every fine step.
  void observe(const Vector& state, Vector samples, double time, const Row& on_row);
  /// Short enough for a record: the first and last values, and the extremes of each of a few hundred stretches.
  [[nodiscard]] std::vector<ProbeCurve> curves() const { return curves_; }

private:
  void add(double time, const Vector& values);

  const std::vector<PointProbe>& probes_;
  Stepping stepping_;
  std::size_t last_row_;
  std::size_t stretch_; ///< in rows
  std::size_t rows_ = 0;
  double last_time_ = 0;
  std::vector<std::array<std::pair<double, double>, 2>> extremes_; ///< in this stretch
  std::vector<ProbeCurve> curves_;
};

} // namespace parareal
