#include "numerics/io/foreign_mesh.hpp"

#include "numerics/io/markup.hpp"
#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>

namespace parareal {
namespace {

/// The beginning of a file in lower case, from which its format is recognised.
struct FileBeginning {
  std::string text;   ///< The first 64 KiB of the file.
  std::string first;  ///< The first word outside `#` comments, or empty if there is none.
  std::string second; ///< The second word outside `#` comments, or empty if there is none.

  /// Returns whether the lower-case text `part` occurs in the beginning of the file.
  [[nodiscard]] bool has(std::string_view part) const { return text.find(part) != std::string::npos; }
};

/// A mesh format that parareal cannot read, with how to recognise it and how to convert it.
struct ForeignFormat {
  const char* name;                      ///< What the error message calls such a file.
  bool (*matches)(const FileBeginning&); ///< Tells from the beginning of a file whether it has this format.
  const char* command;                   ///< The conversion command, up to the name of the input file.
  const char* option;                    ///< The text that goes between the names of the input and output files.
  const char* extension;                 ///< The extension of the converted file.
  const char* tags;                      ///< Tells the user what the conversion does to the mesh's groups.
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"an Abaqus input file",
     [](const FileBeginning& head) {
       return head.first.starts_with('*') && (head.has("*node") || head.has("*heading") || head.has("*include"));
     },
     "meshio convert -i abaqus -s", "", ".mesh", "its element sets become numbered tags"},
    {"an I-DEAS universal (UNV) file",
     [](const FileBeginning& head) { return head.first == "-1" && to_integer(head.second) > 10; }, "gmsh", "-0 -o ",
     ".msh", "its groups are kept"},
    {"a legacy VTK file", [](const FileBeginning& head) { return trimmed(head.text).starts_with("# vtk datafile"); },
     "meshio convert -i vtk -o gmsh22", "", ".msh", "its tags are lost, so only 'all' selects"},
    {"a VTK XML file", [](const FileBeginning& head) { return head.first.starts_with('<') && head.has("<vtkfile"); },
     "meshio convert -i vtu -o gmsh22", "", ".msh", "its tags are lost, so only 'all' selects"},
    {"a MED file, or another HDF5 file", [](const FileBeginning& head) { return head.text.starts_with("\x89hdf"); },
     "meshio convert -i med", "", ".mesh", "its families become numbered tags"},
    {"a Netgen volume mesh", [](const FileBeginning& head) { return head.first == "mesh3d"; },
     "meshio convert -i netgen", "", ".mesh", "its faces and domains become numbered tags"},
    {"a Nastran bulk data file",
     [](const FileBeginning& head) {
       return !head.has("$meshformat") &&
              (head.has("\nbegin bulk") || head.has("\ngrid ") || head.has("\ngrid,") || head.has("\ngrid*"));
     },
     "gmsh", "-0 -o ", ".msh", "its tags are lost, so only 'all' selects"},
});

} // namespace

void refuse_foreign_mesh(const LoadedFile& file) {
  FileBeginning head{lowered(std::string_view(file.text).substr(0, 65536)), "", ""};
  Scanner in(head.text, file.name, '#');
  for (std::string* word : {&head.first, &head.second}) {
    *word = in.at_end() ? "" : in.word("");
  }
  for (const ForeignFormat& format : foreign_formats) {
    if (format.matches(head)) {
      const std::string stem = std::filesystem::path(file.name).replace_extension().string();
      throw InputError(concat(file.name, ":1: this is ", format.name,
                              ", which parareal does not read. Convert it with: ", format.command, ' ',
                              command_line({file.name}), ' ', format.option,
                              command_line({stem + "-converted" + format.extension}), "  (", format.tags, ")"));
    }
  }
}

} // namespace parareal
