// Equations whose fine and coarse solvers are a user's programs, which get and give states in files.
#pragma once

#include "jobs/equations/load_context.hpp"

namespace parareal {

/// Reads the initial state, and checks the command lines of --fine-command and --coarse-command. Throws InputError.
[[nodiscard]] std::unique_ptr<Equations> load_commands(LoadContext& context);

} // namespace parareal
