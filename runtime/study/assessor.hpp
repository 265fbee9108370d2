// Spends an assessment's budget, and estimates from what it has seen how a run would go. docs/reference/assessments.md
// has the method.
#pragma once

#include "runtime/study/crew.hpp"

namespace parareal::study {

/// Assesses the run that starts from `initial`. Only the first rank in time calls it, while the others serve the crew.
/// Throws InputError if the budget is too small, and RunError if the user's own solvers fail.
[[nodiscard]] Assessment assess_with(Crew& crew, const Vector& initial, const Options& options);

} // namespace parareal::study
