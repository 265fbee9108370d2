// Mesh readers. All throw InputError with the file, the place and the cause. docs/files.md lists the forms.
#pragma once

#include "mesh/mesh.hpp"

#include <optional>
#include <string_view>

namespace parareal {

/// A file's content as UTF-8 or binary, and its name for messages.
struct Source {
  std::string name;
  std::string text;
};
[[nodiscard]] Source load(const std::string& path);

enum class FileKind { gmsh, medit, tetgen, matrix_market, xml, unknown };
/// Judges by content.
[[nodiscard]] FileKind kind_of(std::string_view text);
[[nodiscard]] std::string why_unknown(std::string_view text, const std::string& expected);

/// Any of the formats below. A TetGen mesh may be named by any of its files, or by their common stem.
[[nodiscard]] Mesh read_mesh(const std::string& path);

[[nodiscard]] Mesh parse_gmsh(const Source& file);
[[nodiscard]] Mesh parse_medit(const Source& file);
/// `facets` is the .face file, or the .edge file of a mesh of triangles.
[[nodiscard]] Mesh parse_tetgen(const Source& nodes, const Source& cells, const std::optional<Source>& facets);

} // namespace parareal
