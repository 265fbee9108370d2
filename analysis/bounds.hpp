#pragma once

#include "job/json.hpp"
#include "job/spec.hpp"

namespace parareal {

/// The norms, contraction factors and predicted iterations of a linear job, with advice. Throws InputError for a
/// nonlinear one.
[[nodiscard]] Json convergence_bounds(const JobSpec& spec);

} // namespace parareal
