// Loads a user's input file into memory, and recognises its format.
#pragma once

#include <string>
#include <string_view>

namespace parareal {

/// An input file that has been loaded into memory.
struct LoadedFile {
  std::string name; ///< The file's name or path, for messages.
  std::string text; ///< The file's whole content, as UTF-8 text or as binary data.
};
/// Reads a whole file into memory, converts UTF-16 text to UTF-8, and drops any byte-order mark. Throws InputError if
/// the file cannot be read.
[[nodiscard]] LoadedFile load(const std::string& path);

/// The formats of mesh and matrix files that can be recognised from the beginning of their content.
enum class FileKind { gmsh, medit, tetgen, matrix_market, xml, unknown };
/// Guesses a file's format from the beginning of its content. Any text that begins with an integer counts as TetGen.
[[nodiscard]] FileKind kind_of(std::string_view text);
/// Throws InputError to say that the file is not `expected`, a phrase such as "a table". If the file is empty or
/// compressed with gzip, the message says so instead.
[[noreturn]] void refuse_kind(const LoadedFile& file, const std::string& expected);

} // namespace parareal
