// Assesses a program's solve in place of running it, for `parareal assess --program`.
#pragma once

#include "parareal/run.hpp"
#include "runtime/support/errand.hpp"

namespace parareal {

/// Assesses the run that these arguments describe, leaves the answer for the command, and ends the process.
[[noreturn]] void assess_for_command(const Errand& errand, Communicators comms, Problem& problem, const Vector& state,
                                     std::span<const double> times, const Options& options);

} // namespace parareal
