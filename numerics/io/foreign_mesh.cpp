#include "numerics/io/foreign_mesh.hpp"

#include "numerics/io/markup.hpp"
#include "numerics/io/scanner.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <filesystem>

namespace parareal {
namespace {

/// The start of a file, in lower case.
struct Head {
  std::string text;
  std::string first; ///< these two words come after any # comments
  std::string second;

  [[nodiscard]] bool has(std::string_view part) const { return text.find(part) != std::string::npos; }
};

struct ForeignFormat {
  const char* name;
  bool (*matches)(const Head&);
  const char* command;   ///< the file's name follows
  const char* option;    ///< before the new file's name
  const char* extension; ///< of the new file
  const char* tags;      ///< what becomes of its groups
};

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {"an Abaqus input file",
     [](const Head& head) {
       return head.first.starts_with('*') && (head.has("*node") || head.has("*heading") || head.has("*include"));
     },
     "meshio convert -i abaqus -s", "", ".mesh", "its element sets become numbered tags"},
    {"an I-DEAS universal (UNV) file",
     [](const Head& head) { return head.first == "-1" && to_integer(head.second) > 10; }, "gmsh", "-0 -o ", ".msh",
     "its groups are kept"},
    {"a legacy VTK file", [](const Head& head) { return trimmed(head.text).starts_with("# vtk datafile"); },
     "meshio convert -i vtk -o gmsh22", "", ".msh", "its tags are lost, so only 'all' selects"},
    {"a VTK XML file", [](const Head& head) { return head.first.starts_with('<') && head.has("<vtkfile"); },
     "meshio convert -i vtu -o gmsh22", "", ".msh", "its tags are lost, so only 'all' selects"},
    {"a MED file, or another HDF5 file", [](const Head& head) { return head.text.starts_with("\x89hdf"); },
     "meshio convert -i med", "", ".mesh", "its families become numbered tags"},
    {"a Netgen volume mesh", [](const Head& head) { return head.first == "mesh3d"; }, "meshio convert -i netgen", "",
     ".mesh", "its faces and domains become numbered tags"},
    {"a Nastran bulk data file",
     [](const Head& head) {
       return !head.has("$meshformat") &&
              (head.has("\nbegin bulk") || head.has("\ngrid ") || head.has("\ngrid,") || head.has("\ngrid*"));
     },
     "gmsh", "-0 -o ", ".msh", "its tags are lost, so only 'all' selects"},
});

} // namespace

void refuse_foreign_mesh(const Source& file) {
  Head head{lowered(std::string_view(file.text).substr(0, 65536)), "", ""};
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
