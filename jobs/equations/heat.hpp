#pragma once

#include "jobs/equations/equations.hpp"

namespace parareal {

/// The apartment has this Dirichlet value unless that boundary is given another condition.
inline const Assignment conditioner{"conditioner", 23};

/// The heat equation in the built-in apartment, and on a mesh file.
void load_apartment(const JobSpec& job, Setup& setup);
void load_mesh(const JobSpec& job, Setup& setup);

} // namespace parareal
