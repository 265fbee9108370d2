// Converts a Cholesky factor to the layout that the vectorised solves read, and shares it among the ranks of a node.
#pragma once

#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/step_factor.hpp"
#include "runtime/support/setup_tasks.hpp"

namespace parareal {

/// Builds the vectorised form of the time step A u⁺ = B u + c + D w from `factor`, the Cholesky factor of A. It moves
/// the values out, so `factor` cannot solve afterwards. B must be symmetric, with a pattern within that of A.
[[nodiscard]] std::shared_ptr<PanelFactor> pack(Cholesky& factor, const ImplicitStep& implicit);

/// Passes a packed factor from the rank that computed it to the other ranks of `transfer`, in shared memory where
/// possible. All of them must call it. If the sender's `factor` is null, nothing is passed.
void share(const Transfer& transfer, std::shared_ptr<PanelFactor>& factor);

} // namespace parareal
