#include "io/mesh_file.hpp"

#include "base/files.hpp"
#include "io/scanner.hpp"
#include "parareal/errors.hpp"

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// The file with this stem and extension, in either letter case.
std::optional<Source> sibling(const std::string& stem, std::string extension) {
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (std::error_code error; fs::exists(stem + extension, error)) {
      return load(stem + extension);
    }
    std::ranges::transform(extension, extension.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
  }
  return std::nullopt;
}

Mesh read_tetgen(const std::string& stem, std::optional<Source> nodes) {
  nodes = nodes ? std::move(nodes) : sibling(stem, ".node");
  const std::optional<Source> cells = sibling(stem, ".ele");
  if (!nodes || !cells) {
    throw InputError(stem + (nodes ? ".ele" : ".node") + " is missing: a TetGen mesh needs its .node and .ele files");
  }
  Scanner header(nodes->text, nodes->name, '#');
  header.word("the number of nodes");
  return parse_tetgen(*nodes, *cells, sibling(stem, header.peek() == "2" ? ".edge" : ".face"));
}

} // namespace

Source load(const std::string& path) { return {path, decoded(read_file(path))}; }

FileKind kind_of(std::string_view text) {
  using namespace std::string_view_literals;
  if (text.starts_with("\1\0\0\0"sv) || text.starts_with("\0\0\0\1"sv)) {
    return FileKind::medit;
  }
  const std::string first = lowered(Scanner(text, "", '#').peek().substr(0, 32));
  if (first.starts_with('$')) {
    return FileKind::gmsh;
  }
  if (first.starts_with('%')) {
    return FileKind::matrix_market;
  }
  if (first.starts_with('<')) {
    return FileKind::xml;
  }
  if (first.starts_with("meshversionformatted") || first == "dimension") {
    return FileKind::medit;
  }
  return to_integer(first) ? FileKind::tetgen : FileKind::unknown;
}

std::string why_unknown(std::string_view text, const std::string& expected) {
  if (text.starts_with("\x1f\x8b")) {
    return "the file is compressed; unpack it with gunzip";
  }
  return trimmed(text).empty() ? "the file is empty" : "this is not " + expected;
}

Mesh read_mesh(const std::string& path) {
  if (std::error_code error; !fs::exists(path, error) && fs::exists(path + ".node", error)) {
    return read_tetgen(path, std::nullopt);
  }
  Source file = load(path);
  switch (kind_of(file.text)) {
  case FileKind::gmsh:
    return parse_gmsh(file);
  case FileKind::medit:
    return parse_medit(file);
  case FileKind::tetgen: {
    const std::string extension = lowered(fs::path(path).extension().string());
    const bool side_file = extension == ".ele" || extension == ".face" || extension == ".edge";
    return read_tetgen(fs::path(path).replace_extension().string(),
                       side_file ? std::nullopt : std::optional(std::move(file)));
  }
  default:
    throw InputError(path + ":1: " + why_unknown(file.text, "a Gmsh, TetGen or Medit mesh"));
  }
}

} // namespace parareal
