#pragma once

#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/panels.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// Moves the factor's values into panels. `b` is symmetric, and its pattern lies within that of A.
[[nodiscard]] PanelStep pack(Cholesky& factor, const SparseMatrix& b, const Vector& c);

} // namespace parareal
