#pragma once

#include "jobs/equations/equations.hpp"

namespace parareal {

/// A linear system from Matrix Market files.
void load_matrices(const JobSpec& job, Setup& setup);

} // namespace parareal
