// Finds what a user's tag stands for: a group's name, its number, or `all`.
#pragma once

#include "numerics/mesh/mesh.hpp"

namespace parareal {

/// `all` is the whole outer surface. Unknown tags throw InputError, naming `option` and listing the known ones.
/// So does a tag that selects nothing.
[[nodiscard]] std::vector<Simplex> select_facets(const Mesh& mesh, const std::string& tag, const char* option);
[[nodiscard]] std::vector<std::size_t> select_cells(const Mesh& mesh, const std::string& tag, const char* option);
/// Names the regions with cells that are not `given`, for a message.
[[nodiscard]] std::string regions_without(const Mesh& mesh, const std::vector<bool>& given);

} // namespace parareal
