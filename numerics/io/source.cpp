#include "numerics/io/source.hpp"

#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"

namespace parareal {

LoadedFile load(const std::string& path) { return {path, decoded(read_file(path))}; }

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

void refuse_kind(const LoadedFile& file, const std::string& expected) {
  const std::string place = file.name + ":1: ";
  if (file.text.starts_with("\x1f\x8b")) {
    throw InputError(place + "the file is compressed; unpack it with gunzip");
  }
  throw InputError(place + (trimmed(file.text).empty() ? "the file is empty" : "this is not " + expected));
}

} // namespace parareal
