#pragma once

#include "jobs/setup.hpp"

namespace parareal {

/// A linear system from Matrix Market files.
void load_matrices(const JobSpec& job, Setup& setup);

} // namespace parareal
