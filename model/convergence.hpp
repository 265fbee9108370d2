// The paper's contraction factors, from the norms of G and F − G.
#pragma once

#include <cmath>

namespace parareal::model {

struct Norms {
  double coarse = 0;     ///< ‖G‖
  double difference = 0; ///< ‖F − G‖

  /// The theorem on the synchronous error: each iteration multiplies it by α at most.
  [[nodiscard]] double alpha(double p) const {
    return difference * (std::abs(1 - coarse) < 1e-12 ? p : (1 - std::pow(coarse, p)) / (1 - coarse));
  }
  /// The theorem on the asynchronous error.
  [[nodiscard]] double alpha_async() const { return coarse + difference; }

  /// The corollaries' sufficient conditions.
  [[nodiscard]] bool sync_condition(double p) const { return coarse < 1 && alpha(p) < 1; }
  [[nodiscard]] bool async_condition() const { return alpha_async() < 1; }
};

} // namespace parareal::model
