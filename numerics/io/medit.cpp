// Reads Medit's mesh format .mesh and its binary form .meshb.
#include "numerics/io/mesh_builder.hpp"
#include "numerics/io/mesh_file.hpp"
#include "runtime/support/text.hpp"

#include <utility>

namespace parareal {
namespace {

/// A kind of section in a Medit file that lists elements of one type, and that the reader can parse.
struct ElementSection {
  const char* keyword;                    ///< The section's name in text files, in lower case.
  std::int32_t code;                      ///< The number that identifies the section in binary files.
  int dimension;                          ///< The dimension of the elements.
  std::size_t nodes;                      ///< The number of nodes that each element lists.
  const char* non_simplex_kind = nullptr; ///< The plural name of the elements' shape, or null if they are simplices.
};

constexpr auto element_sections = std::to_array<ElementSection>({{"edges", 5, 1, 2},
                                                                 {"edgesp2", 25, 1, 3},
                                                                 {"triangles", 6, 2, 3},
                                                                 {"trianglesp2", 24, 2, 6},
                                                                 {"tetrahedra", 8, 3, 4},
                                                                 {"tetrahedrap2", 30, 3, 10},
                                                                 {"quadrilaterals", 7, 2, 4, "quadrilaterals"},
                                                                 {"quadrangles", 7, 2, 4, "quadrilaterals"},
                                                                 {"quadrilateralsq2", 27, 2, 9, "quadrilaterals"},
                                                                 {"prisms", 9, 3, 6, "prisms"},
                                                                 {"pentahedra", 9, 3, 6, "prisms"},
                                                                 {"pyramids", 49, 3, 5, "pyramids"},
                                                                 {"hexahedra", 10, 3, 8, "hexahedra"},
                                                                 {"hexaedra", 10, 3, 8, "hexahedra"},
                                                                 {"hexahedraq2", 33, 3, 27, "hexahedra"}});

/// A kind of section in a Medit file whose cells the reader cannot parse. It is refused, because skipping it would
/// leave a hole in the mesh.
struct UnsupportedSection {
  const char* keyword; ///< The section's name in text files, in lower case.
  std::int32_t code;   ///< The number that identifies the section in binary files.
};

constexpr auto unsupported_sections = std::to_array<UnsupportedSection>({{"polyhedra", 46},
                                                                         {"polygons", 47},
                                                                         {"prismsp2", 86},
                                                                         {"pyramidsp2", 87},
                                                                         {"quadrilateralsq3", 88},
                                                                         {"quadrilateralsq4", 89},
                                                                         {"trianglesp3", 90},
                                                                         {"trianglesp4", 91},
                                                                         {"tetrahedrap3", 96},
                                                                         {"tetrahedrap4", 97},
                                                                         {"hexahedraq3", 98},
                                                                         {"hexahedraq4", 99},
                                                                         {"pyramidsp3", 100},
                                                                         {"pyramidsp4", 101},
                                                                         {"prismsp3", 102},
                                                                         {"prismsp4", 103},
                                                                         {"prisms9", 200},
                                                                         {"hexahedra12", 201},
                                                                         {"quadrilaterals6", 202},
                                                                         {"boundarypolygonheaders", 203},
                                                                         {"innerpolygonheaders", 205},
                                                                         {"polyhedraheaders", 207}});

/// Reads one Medit file, as text or binary, into a Mesh. Malformed input throws InputError.
class MeditReader {
public:
  explicit MeditReader(const LoadedFile& file) : in_(file.text, file.name, '#') {}

  /// Reads the whole file as a text .mesh file, and returns its mesh.
  Mesh read_text() {
    while (!in_.at_end()) {
      const std::string keyword = lowered(in_.word("a keyword"));
      const auto* section = std::ranges::find(element_sections, keyword, &ElementSection::keyword);
      if (keyword == "end") {
        break;
      }
      if (keyword == "dimension") {
        read_dimension();
      } else if (keyword == "vertices") {
        read_vertices();
      } else if (section != element_sections.end()) {
        read_elements(*section);
      } else {
        skip_section(keyword);
        continue;
      }
      if (to_real(in_.peek())) {
        in_.word("");
        in_.fail("the section has more entries than its count");
      }
    }
    return builder_.finish(in_, "Medit ASCII");
  }

  /// Reads the whole file as a binary .meshb file, and returns its mesh.
  Mesh read_binary() {
    constexpr std::int32_t dimension_code = 3;
    constexpr std::int32_t vertices_code = 4;
    constexpr std::int32_t end_code = 54;
    in_.begin_binary(in_.raw<std::int32_t>("the byte-order mark") != 1);
    version_ = in_.raw<std::int32_t>("the version");
    if (version_ < 1 || version_ > 4) {
      in_.fail(concat("binary Medit version ", version_, " is not supported"));
    }
    for (std::int32_t code = 0; (code = in_.raw<std::int32_t>("a keyword")) != end_code;) {
      const std::int64_t next = version_ >= 3 ? in_.raw<std::int64_t>("an offset") : in_.raw<std::int32_t>("an offset");
      const auto* section = std::ranges::find(element_sections, code, &ElementSection::code);
      if (code == dimension_code) {
        read_dimension();
      } else if (code == vertices_code) {
        read_vertices();
      } else if (section != element_sections.end()) {
        read_elements(*section);
      } else if (const auto* unread = std::ranges::find(unsupported_sections, code, &UnsupportedSection::code);
                 unread != unsupported_sections.end()) {
        refuse_cells(unread->keyword);
      }
      if (next == 0) {
        break;
      }
      if (next < static_cast<std::int64_t>(in_.offset())) {
        in_.fail("a section's length does not match its data");
      }
      in_.take(static_cast<std::size_t>(next) - in_.offset(), "the next section");
    }
    return builder_.finish(in_, "Medit binary");
  }

private:
  /// Reads an integer as text, or in the width that the binary version uses. `what` names it in error messages.
  std::int64_t integer(const char* what) {
    return version_ == 0   ? in_.integer(what)
           : version_ == 4 ? in_.raw<std::int64_t>(what)
                           : in_.raw<std::int32_t>(what);
  }
  /// Reads one coordinate as text, or in the precision that the binary version uses.
  double coordinate() {
    constexpr const char* what = "a coordinate";
    return version_ == 0 ? in_.real(what) : version_ == 1 ? in_.raw<float>(what) : in_.raw<double>(what);
  }

  /// Reads the count of a section of unsupported cells, and throws InputError unless the section is empty.
  void refuse_cells(const std::string& keyword) {
    if (integer("the number of elements") != 0) {
      in_.fail(concat("cells of the kind ", shown(keyword), " are not supported"));
    }
  }

  /// Skips an unused section of a text file, up to the next keyword. Throws InputError if it holds unsupported cells.
  void skip_section(const std::string& keyword) {
    const auto is_kind = [&](std::string_view known) { // The last character, which gives the order, may differ.
      return keyword == known ||
             (keyword.size() == known.size() && keyword.starts_with(known.substr(0, known.size() - 1)));
    };
    if (std::ranges::any_of(unsupported_sections, is_kind, &UnsupportedSection::keyword)) {
      refuse_cells(keyword);
    }
    while (!in_.at_end() && std::isalpha(static_cast<unsigned char>(in_.peek()[0])) == 0) {
      in_.word("");
    }
  }

  /// Reads the number of coordinates of each vertex, which must be 2 or 3.
  void read_dimension() {
    dimension_ = version_ == 0 ? in_.integer("the dimension") : in_.raw<std::int32_t>("the dimension");
    if (dimension_ != 2 && dimension_ != 3) {
      in_.fail(concat("the dimension must be 2 or 3, not ", dimension_));
    }
  }

  /// Reads the section of vertices, and then any sections of elements that had to wait for it.
  void read_vertices() {
    const std::size_t count = in_.checked(integer("the number of vertices"), 6, "the number of vertices");
    for (std::size_t i = 1; i <= count; ++i) {
      builder_.add_node(in_, static_cast<std::int64_t>(i),
                        {coordinate(), coordinate(), dimension_ == 3 ? coordinate() : 0});
      integer("a vertex's reference");
    }
    has_vertices_ = true;
    for (const auto& [place, section] : std::exchange(postponed_, {})) {
      const Scanner resume = std::exchange(in_, place);
      read_elements(section);
      in_ = resume;
    }
  }

  /// Reads a section of elements. If the vertices have not been read yet, it is skipped, and read again after them.
  void read_elements(const ElementSection& section) {
    if (!has_vertices_) {
      postponed_.emplace_back(in_, section);
    }
    std::vector<std::int64_t> nodes(section.nodes);
    for (std::size_t left = in_.checked(integer("the number of elements"), 6, "the number of elements"); left > 0;
         --left) {
      std::ranges::generate(nodes, [&] { return integer("a vertex's number"); });
      const std::int64_t tag = integer("an element's reference");
      if (section.non_simplex_kind != nullptr) {
        builder_.add_non_simplex(in_, section.dimension, section.non_simplex_kind);
      } else if (has_vertices_) {
        builder_.add_simplex(in_, section.dimension, nodes, {&tag, 1});
      }
    }
  }

  Scanner in_;
  MeshBuilder builder_;
  std::int32_t version_ = 0;   ///< The version of a binary file, from 1 to 4, or 0 for a text file.
  std::int64_t dimension_ = 3; ///< The number of coordinates that the file gives for each vertex.
  bool has_vertices_ = false;  ///< Whether the section of vertices has been read.
  /// The sections of elements that came before the vertices, each with a scanner at its start.
  std::vector<std::pair<Scanner, ElementSection>> postponed_;
};

} // namespace

Mesh parse_medit(const LoadedFile& file) {
  const bool binary = file.text.starts_with('\0') || file.text.starts_with('\1');
  return binary ? MeditReader(file).read_binary() : MeditReader(file).read_text();
}

} // namespace parareal
