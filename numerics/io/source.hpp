// A user's file as text, and what kind of file it is.
#pragma once

#include <string>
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
/// Throws InputError for a file that is not of the `expected` kind.
[[noreturn]] void refuse_kind(const Source& file, const std::string& expected);

} // namespace parareal
