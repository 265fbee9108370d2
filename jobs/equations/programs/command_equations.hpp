// A user's programs as F and G.
#pragma once

#include "jobs/equations/equations.hpp"

namespace parareal {

/// Reads the initial state, and checks the commands. Throws InputError.
void load_commands(const JobSpec& job, Setup& setup);

} // namespace parareal
