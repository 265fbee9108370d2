// libFuzzer targets for the file readers. The macro READER names the function below that gets the input. A reader may
// refuse its input with an InputError, but must do nothing worse.
#include "numerics/io/config_file.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/io/npy.hpp"
#include "numerics/io/table_file.hpp"
#include "numerics/io/vector_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "simulator/platform_xml.hpp"

namespace readers {

using namespace parareal;

/// Computes with a mesh that a reader has accepted, to expose faults such as indices out of range.
void use(const Mesh& mesh) {
  (void)volume(mesh);
  (void)outer_facets(mesh);
}

void gmsh(const LoadedFile& file) { use(parse_gmsh(file)); }
void medit(const LoadedFile& file) { use(parse_medit(file)); }
void config(const LoadedFile& file) { (void)parse_config(file); }
void platform(const LoadedFile& file) { (void)parse_platform(file); }

/// Reads the input as a vector, and as a Matrix Market or NumPy file if it looks like one.
void matrix(const LoadedFile& file) {
  if (kind_of(file.text) == FileKind::matrix_market) {
    (void)parse_matrix_market(file);
  }
  if (is_npy(file.text)) {
    (void)parse_npy(file.text, file.name);
  }
  (void)parse_vector(file, [](std::size_t size) {
    if (size > 1000) {
      throw InputError("mismatched sizes");
    }
  });
}

/// Reads the input as a table, and interpolates in its last column and in the column named "a".
void table(const LoadedFile& file) {
  // A first line that begins with % serves as the format of the times.
  const TableFile table(file, {"", file.text.starts_with('%') ? file.text.substr(0, file.text.find('\n')) : ""});
  (void)table.series(table.sheet().columns() - 1).at(1);
  (void)table.series(table.column_for("a")).at(table.end());
}

/// Reads the input as TetGen's .node, .ele and .face files, separated by the character '|'.
void tetgen(const LoadedFile& file) {
  std::vector<std::string> parts = split(file.text, '|');
  parts.resize(3);
  use(parse_tetgen({"node", parts[0]}, {"ele", parts[1]}, LoadedFile{"face", parts[2]}));
}

} // namespace readers

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    readers::READER({"input", parareal::decoded({data, size})});
  } catch (const parareal::InputError&) {
  }
  return 0;
}
