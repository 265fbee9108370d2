#pragma once

#include "jobs/setup.hpp"

namespace parareal {

/// The apartment has this Dirichlet value unless that boundary is given another condition.
inline const Assignment conditioner{"conditioner", 23};

/// The heat equation in the built-in apartment, and on a mesh file.
[[nodiscard]] Setup load_apartment(const ProblemSpec& spec);
[[nodiscard]] Setup load_mesh(const ProblemSpec& spec);

} // namespace parareal
