#pragma once

#include "job/json.hpp"

namespace parareal {

/// "real", "real with imposed costs" or "simulated".
[[nodiscard]] std::string basis_of(const Json& record);
[[nodiscard]] double speedup_of(const Json& record);
/// A run record's headline figures, as a flat row.
[[nodiscard]] Json row_of(const Json& record);
/// What the user reads after a run.
[[nodiscard]] std::string summary_of(const Json& record);

} // namespace parareal
