#pragma once

#include "jobs/setup.hpp"

namespace parareal {

/// A linear system from Matrix Market files.
[[nodiscard]] Setup load_matrices(const ProblemSpec& spec);

} // namespace parareal
