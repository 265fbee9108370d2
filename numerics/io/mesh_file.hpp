// Mesh readers. All throw InputError with the file, the place and the cause. docs/files.md lists the forms.
#pragma once

#include "numerics/io/source.hpp"
#include "numerics/mesh/mesh.hpp"

#include <optional>

namespace parareal {

/// For a mesh that has a group's name, and none of its elements.
inline constexpr const char* save_all_remedy = "Gmsh's SaveAll (-save_all, or 'Save all elements') drops the groups "
                                               "from format 2.2; save the mesh without it, or as format 4.1";

/// Any of the formats below. A TetGen mesh may be named by any of its files, or by their common stem.
[[nodiscard]] Mesh read_mesh(const std::string& path);

[[nodiscard]] Mesh parse_gmsh(const Source& file);
[[nodiscard]] Mesh parse_medit(const Source& file);
/// `facets` is the .face file, or the .edge file of a mesh of triangles.
[[nodiscard]] Mesh parse_tetgen(const Source& nodes, const Source& cells, const std::optional<Source>& facets);

} // namespace parareal
