// Finds the facets or cells of a mesh that a user's tag stands for. A tag is a group's name, its number, or `all`.
#pragma once

#include "numerics/mesh/mesh.hpp"

namespace parareal {

/// Returns the facets of the boundary whose name or number is `tag`; `all` is the whole outer surface. Throws
/// InputError if the tag selects nothing. The message names the command-line `option`, and for an unknown tag lists the
/// known ones.
[[nodiscard]] std::vector<Simplex> select_facets(const Mesh& mesh, const std::string& tag, const char* option);
/// Returns the indices of the cells in the region whose name or number is `tag`; `all` is the whole mesh. Throws
/// InputError for an unknown or empty region, with a message that names the command-line `option` and lists the tags.
[[nodiscard]] std::vector<std::size_t> select_cells(const Mesh& mesh, const std::string& tag, const char* option);
/// Returns a phrase for a message, such as "regions 2, 'wall'", that names the regions with a cell whose flag in
/// `given` is false. It also counts such cells that are in no region.
[[nodiscard]] std::string regions_without(const Mesh& mesh, const std::vector<bool>& given);

} // namespace parareal
