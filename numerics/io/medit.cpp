// Medit's .mesh and its binary form .meshb.
#include "numerics/io/mesh_builder.hpp"
#include "numerics/io/mesh_file.hpp"
#include "runtime/support/text.hpp"

#include <utility>

namespace parareal {
namespace {

struct Section {
  const char* keyword;
  std::int32_t code; ///< in binary files
  int dimension;
  std::size_t nodes;
  const char* other_kind = nullptr; ///< unless it lists simplices
};

constexpr auto element_sections = std::to_array<Section>({{"edges", 5, 1, 2},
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

/// The other sections that hold cells. To pass over one would leave a hole in the mesh.
struct Unread {
  const char* keyword;
  std::int32_t code;
};

constexpr auto unread_sections = std::to_array<Unread>({{"polyhedra", 46},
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

class MeditReader {
public:
  explicit MeditReader(const Source& file) : in_(file.text, file.name, '#') {}

  Mesh read_text() {
    while (!in_.at_end()) {
      const std::string keyword = lowered(in_.word("a keyword"));
      const auto* section = std::ranges::find(element_sections, keyword, &Section::keyword);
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
      const auto* section = std::ranges::find(element_sections, code, &Section::code);
      if (code == dimension_code) {
        read_dimension();
      } else if (code == vertices_code) {
        read_vertices();
      } else if (section != element_sections.end()) {
        read_elements(*section);
      } else if (const auto* unread = std::ranges::find(unread_sections, code, &Unread::code);
                 unread != unread_sections.end()) {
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
  std::int64_t integer(const char* what) {
    return version_ == 0   ? in_.integer(what)
           : version_ == 4 ? in_.raw<std::int64_t>(what)
                           : in_.raw<std::int32_t>(what);
  }
  double coordinate() {
    constexpr const char* what = "a coordinate";
    return version_ == 0 ? in_.real(what) : version_ == 1 ? in_.raw<float>(what) : in_.raw<double>(what);
  }

  /// An empty section does no harm.
  void refuse_cells(const std::string& keyword) {
    if (integer("the number of elements") != 0) {
      in_.fail(concat("cells of the kind ", shown(keyword), " are not supported"));
    }
  }

  void skip_section(const std::string& keyword) {
    const auto is_kind = [&](std::string_view known) { // of any order
      return keyword == known ||
             (keyword.size() == known.size() && keyword.starts_with(known.substr(0, known.size() - 1)));
    };
    if (std::ranges::any_of(unread_sections, is_kind, &Unread::keyword)) {
      refuse_cells(keyword);
    }
    while (!in_.at_end() && std::isalpha(static_cast<unsigned char>(in_.peek()[0])) == 0) {
      in_.word("");
    }
  }

  void read_dimension() {
    dimension_ = version_ == 0 ? in_.integer("the dimension") : in_.raw<std::int32_t>("the dimension");
    if (dimension_ != 2 && dimension_ != 3) {
      in_.fail(concat("the dimension must be 2 or 3, not ", dimension_));
    }
  }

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

  void read_elements(const Section& section) {
    if (!has_vertices_) {
      postponed_.emplace_back(in_, section);
    }
    std::vector<std::int64_t> nodes(section.nodes);
    for (std::size_t left = in_.checked(integer("the number of elements"), 6, "the number of elements"); left > 0;
         --left) {
      std::ranges::generate(nodes, [&] { return integer("a vertex's number"); });
      const std::int64_t tag = integer("an element's reference");
      if (section.other_kind != nullptr) {
        builder_.add_other(in_, section.dimension, section.other_kind);
      } else if (has_vertices_) {
        builder_.add_simplex(in_, section.dimension, nodes, {&tag, 1});
      }
    }
  }

  Scanner in_;
  MeshBuilder builder_;
  std::int32_t version_ = 0; ///< of a binary file
  std::int64_t dimension_ = 3;
  bool has_vertices_ = false;
  std::vector<std::pair<Scanner, Section>> postponed_; ///< elements that come before the vertices
};

} // namespace

Mesh parse_medit(const Source& file) {
  const bool binary = file.text.starts_with('\0') || file.text.starts_with('\1');
  return binary ? MeditReader(file).read_binary() : MeditReader(file).read_text();
}

} // namespace parareal
