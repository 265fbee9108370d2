#pragma once

#include "job/json.hpp"

namespace parareal {

/// What a mesh, matrix or platform file holds. A shipped platform's name will do too.
[[nodiscard]] Json inspect(const std::string& path);
[[nodiscard]] std::string inspection_text(const Json& inspection);

} // namespace parareal
