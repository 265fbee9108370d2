#include "jobs/results/probe_log.hpp"

#include <algorithm>

namespace parareal {

ProbeLog::ProbeLog(const Equations& equations, const RunSettings& run)
    : probes_(equations.probes), stepping_(run.fine), last_row_(run.slices * run.fine.steps),
      stretch_(1 + last_row_ / 400), extremes_(probes_.size()) {
  for (const PointProbe& probe : probes_) {
    curves_.push_back({probe.name, {}, {}});
  }
}

void ProbeLog::observe(const Vector& state, Vector samples, double time, const Row& on_row) {
  Vector values(probes_.size());
  samples.resize((stepping_.steps - 1) * probes_.size()); // A solve that failed in a run that was cut short has fewer.
  for (std::size_t step = rows_ == 0 ? stepping_.steps : 1; step <= stepping_.steps; ++step) {
    const double now = stepping_.time_in({0, rows_ == 0 ? time : last_time_, time}, static_cast<double>(step));
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      values[i] = step == stepping_.steps ? probes_[i].value(state, now)
                                          : samples[(step - 1) * probes_.size() + i] + probes_[i].dirichlet_part(now);
    }
    on_row(now, values);
    add(now, values);
  }
  last_time_ = time;
}

void ProbeLog::add(double time, const Vector& values) {
  const bool begins = rows_ == 0 || (rows_ - 1) % stretch_ == 0;
  const bool last = rows_ == last_row_;
  const bool ends = rows_ % stretch_ == 0 || last;
  ++rows_;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::pair point(time, values[i]);
    auto& [low, high] = extremes_[i];
    low = begins || point.second < low.second ? point : low;
    high = begins || point.second > high.second ? point : high;
    ProbeCurve& curve = curves_[i];
    for (const auto& [at, value] : {std::min(low, high), std::max(low, high), last ? point : low}) {
      if (ends && (curve.times.empty() || at > curve.times.back())) {
        curve.times.push_back(at);
        curve.values.push_back(value);
      }
    }
  }
}

} // namespace parareal
