#pragma once

#include "parareal/problem.hpp"
#include "sparse/cholesky.hpp"
#include "sparse/panels.hpp"

namespace parareal {

/// Moves the factor's values into panels. `b` is symmetric, and its pattern lies within that of A.
[[nodiscard]] PanelStep pack(Cholesky& factor, const SparseMatrix& b, const Vector& c);

} // namespace parareal
