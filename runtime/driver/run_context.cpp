#include "runtime/driver/run_context.hpp"

namespace parareal {

void merge_progress(Report& report, bool converged, std::size_t iterations, std::span<const double> updates) {
  report.converged = report.converged && converged;
  report.iterations = std::max(report.iterations, iterations);
  report.updates.resize(std::max(report.updates.size(), updates.size()));
  for (std::size_t k = 0; k < updates.size(); ++k) {
    report.updates[k] = std::max(report.updates[k], updates[k]);
  }
}

} // namespace parareal
