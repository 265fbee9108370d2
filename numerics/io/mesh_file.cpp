#include "numerics/io/mesh_file.hpp"

#include "numerics/io/foreign_mesh.hpp"
#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"

#include <filesystem>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// The extensions of the files that a TetGen mesh may have, beside its .node file.
constexpr std::array<std::string_view, 3> side_extensions{".ele", ".face", ".edge"};

/// Finds the file with this stem and extension, trying the extension in upper case too. Returns nothing if neither
/// exists.
std::optional<std::string> sibling_path(const std::string& stem, std::string extension) {
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (std::error_code error; fs::exists(stem + extension, error)) {
      return stem + extension;
    }
    std::ranges::transform(extension, extension.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
  }
  return std::nullopt;
}

/// Loads the file that `sibling_path` finds, if there is one.
std::optional<LoadedFile> sibling(const std::string& stem, const std::string& extension) {
  const std::optional<std::string> path = sibling_path(stem, extension);
  return path ? std::optional(load(*path)) : std::nullopt;
}

/// Reads the TetGen files that share the path `stem`. `nodes` is the file of nodes, if it is already loaded.
Mesh read_tetgen(const std::string& stem, std::optional<LoadedFile> nodes) {
  const std::optional<LoadedFile> cells = sibling(stem, ".ele");
  if (nodes && !cells && !lowered(nodes->name).ends_with(".node")) { // Other formats begin with a number too.
    refuse_kind(*nodes, "a Gmsh or Medit mesh, nor a TetGen one, for which " + stem + ".ele is missing");
  }
  nodes = nodes ? std::move(nodes) : sibling(stem, ".node");
  if (!nodes || !cells) {
    throw InputError(stem + (nodes ? ".ele" : ".node") + " is missing: a TetGen mesh needs its .node and .ele files");
  }
  Scanner header(nodes->text, nodes->name, '#');
  header.word("the number of nodes");
  return parse_tetgen(*nodes, *cells, sibling(stem, header.peek() == "2" ? ".edge" : ".face"));
}

} // namespace

std::vector<std::string> tetgen_files(const std::string& path) {
  std::vector<std::string> files;
  for (const std::string& stem : {path, fs::path(path).replace_extension().string()}) {
    const auto add = [&](std::string_view extension) {
      if (const std::optional<std::string> file = sibling_path(stem, std::string(extension))) {
        files.push_back(*file);
      }
    };
    add(".node");
    std::ranges::for_each(side_extensions, add);
  }
  return files;
}

Mesh read_mesh(const std::string& path) {
  if (std::error_code error; !fs::exists(path, error) && fs::exists(path + ".node", error)) {
    return read_tetgen(path, std::nullopt);
  }
  LoadedFile file = load(path);
  refuse_foreign_mesh(file);
  switch (kind_of(file.text)) {
  case FileKind::gmsh:
    return parse_gmsh(file);
  case FileKind::medit:
    return parse_medit(file);
  case FileKind::tetgen: {
    const std::string extension = lowered(fs::path(path).extension().string());
    const bool side_file = std::ranges::count(side_extensions, extension) > 0;
    return read_tetgen(fs::path(path).replace_extension().string(),
                       side_file ? std::nullopt : std::optional(std::move(file)));
  }
  default:
    refuse_kind(file, "a Gmsh, TetGen or Medit mesh");
  }
}

} // namespace parareal
