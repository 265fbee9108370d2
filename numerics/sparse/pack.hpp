#pragma once

#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/step_factor.hpp"
#include "runtime/support/team.hpp"

namespace parareal {

/// Moves the values of A's factor into panels. B is symmetric, and its pattern lies within that of A.
[[nodiscard]] std::shared_ptr<PanelFactor> pack(Cholesky& factor, const ImplicitStep& implicit);

/// Gives the other ranks the factor, or null if it is null.
void share(const Transfer& transfer, std::shared_ptr<PanelFactor>& factor);

} // namespace parareal
