// Loads a linear system from a user's matrices.
#pragma once

#include "jobs/equations/load_context.hpp"

namespace parareal {

/// Reads the system M u' = −K u + B v(t) from Matrix Market files, with the matrix C of its outputs if one is given.
[[nodiscard]] std::unique_ptr<Equations> load_matrices(LoadContext& context);

} // namespace parareal
