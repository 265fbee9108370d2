// Reads meshes from Gmsh, Medit and TetGen files. docs/reference/input-files.md lists the forms that are accepted.
#pragma once

#include "numerics/io/source.hpp"
#include "numerics/mesh/mesh.hpp"

#include <optional>

namespace parareal {

/// The advice that messages give when a Gmsh file names a physical group, but has no element in it.
inline constexpr const char* save_all_remedy = "Gmsh's SaveAll (-save_all, or 'Save all elements') drops the groups "
                                               "from format 2.2; save the mesh without it, or as format 4.1";

/// Reads a Gmsh, Medit or TetGen mesh, and recognises the format by the file's content. A TetGen mesh may be named by
/// any of its files, or by their common stem. Throws InputError with the file, the place in it and the cause.
[[nodiscard]] Mesh read_mesh(const std::string& path);

/// Returns the existing files of the TetGen mesh that `path` names, by one of its files or by their common stem.
[[nodiscard]] std::vector<std::string> tetgen_files(const std::string& path);

/// Parses a Gmsh mesh in the format MSH 2 or MSH 4.1, as text or binary. Throws InputError with the file, the place in
/// it and the cause.
[[nodiscard]] Mesh parse_gmsh(const LoadedFile& file);
/// Parses a Medit mesh, as text (.mesh) or binary (.meshb). Throws InputError with the file, the place in it and the
/// cause.
[[nodiscard]] Mesh parse_medit(const LoadedFile& file);
/// Parses a TetGen or Triangle mesh from its .node file `nodes` and its .ele file `cells`. The optional `facets` gives
/// the boundaries: it is the .face file, or the .edge file of a mesh of triangles. Throws InputError with the file, the
/// line and the cause.
[[nodiscard]] Mesh parse_tetgen(const LoadedFile& nodes, const LoadedFile& cells,
                                const std::optional<LoadedFile>& facets);

} // namespace parareal
