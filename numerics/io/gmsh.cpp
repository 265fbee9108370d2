// Gmsh's MSH 2 and 4.1, as text or binary.
#include "numerics/io/gmsh_elements.hpp"
#include "numerics/io/mesh_builder.hpp"
#include "numerics/io/mesh_file.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

class GmshReader {
public:
  explicit GmshReader(const Source& file) : in_(file.text, file.name) {}

  Mesh read() {
    while (!in_.at_end()) {
      const std::string_view header = in_.word("a section");
      if (!header.starts_with('$')) {
        continue; // Gmsh ignores text between sections
      }
      const std::string end = "$End" + std::string(header.substr(1));
      if (!read_section(lowered(header.substr(1)))) {
        in_.skip_to(end);
      }
      if (const std::string_view found = in_.word(shown(end).c_str()); !same_word(found, end)) {
        in_.fail(concat("expected ", shown(end), " but found ", shown(found), ": a count does not match its data"));
      }
    }
    Mesh mesh = builder_.finish(in_, concat("Gmsh ", modern_ ? "4.1" : "2.2", binary_ ? " binary" : " ASCII"));
    if (has_volumes_ && mesh.dimension == 2) {
      mesh.warnings.push_back(in_.name() + " has volumes but no tetrahedra, so only its surfaces are used; to mesh and "
                                           "save the inside, give Gmsh a Physical Volume and -3");
    }
    if (!mesh.names.empty() && !has_tags_) {
      mesh.warnings.push_back(in_.name() + " names physical groups, but no element is in one: " + save_all_remedy);
    }
    return mesh;
  }

private:
  bool read_section(const std::string& name) {
    if (name == "nod" || name == "noe") {
      in_.fail("MSH version 1 is not supported; save the mesh as version 2.2 or 4.1");
    }
    if (name == "meshformat") {
      read_format();
    } else if (name == "physicalnames") {
      read_names();
    } else if (modern_ && (name == "entities" || name == "partitionedentities")) {
      read_entities(name != "entities");
    } else if (name == "nodes" || name == "parametricnodes") {
      modern_ ? read_node_blocks() : read_nodes(name != "nodes");
    } else if (name == "elements") {
      modern_ ? read_element_blocks() : read_elements();
    } else {
      if (name == "periodic") {
        builder_.warn(in_.name() + " has a $Periodic section, which is not used: no boundary is periodic");
      }
      return false;
    }
    return true;
  }

  void read_format() {
    const double version = in_.real("the version");
    modern_ = version == 4.1;
    if (!modern_ && !(version >= 2 && version < 3)) {
      in_.fail(concat("MSH version ", version, " is not supported; save the mesh as version 2.2 or 4.1"));
    }
    binary_ = in_.integer("the file type") != 0;
    size_bytes_ = in_.integer("the data size");
    if (binary_) {
      if (size_bytes_ != 8 && (size_bytes_ != 4 || !modern_)) {
        in_.fail(concat("a data size of ", size_bytes_, " is not supported"));
      }
      in_.line();
      const auto one = in_.raw<std::int32_t>("the byte-order mark");
      if (one != 1 && one != 1 << 24) {
        in_.fail("the binary data is damaged");
      }
      in_.begin_binary(one != 1);
    }
  }

  void begin_data() {
    if (binary_) {
      in_.line();
    }
  }
  std::int64_t integer(const char* what) { return binary_ ? in_.raw<std::int32_t>(what) : in_.integer(what); }
  std::int64_t size(const char* what) {
    return binary_ && modern_ && size_bytes_ == 8 ? in_.raw<std::int64_t>(what) : integer(what);
  }
  std::size_t count(std::size_t numbers_each, const char* what) {
    return in_.checked(size(what), 2 * numbers_each, what);
  }
  double real(const char* what) { return binary_ ? in_.raw<double>(what) : in_.real(what); }
  Point point() { return {real("a coordinate"), real("a coordinate"), real("a coordinate")}; }
  void end_line(const char* what) {
    if (!binary_) {
      in_.end_line(what);
    }
  }
  std::vector<std::int64_t> tags(const char* what) {
    std::vector<std::int64_t> values(count(1, what));
    std::ranges::generate(values, [&] { return std::abs(std::max(integer("a tag"), -INT64_MAX)); });
    return values;
  }
  /// Some counts are larger than the data, which then simply ends.
  bool section_ends() { return !binary_ && in_.peek().starts_with('$'); }

  void read_names() {
    for (std::size_t left = in_.count(4, "the number of names"); left > 0 && !in_.peek().starts_with('$'); --left) {
      const std::int64_t first = in_.integer("a dimension");
      const bool has_dimension = to_integer(in_.peek()).has_value(); // version 2.0 gave none
      const std::int64_t tag = has_dimension ? in_.integer("a tag") : first;
      std::string_view name = trimmed(in_.line());
      if (name.starts_with('"')) { // some writers add words after the closing quote
        name = trimmed(name.substr(1, name.rfind('"') - 1));
      }
      for (int dimension = has_dimension ? 0 : 1; dimension <= 3; ++dimension) {
        if (!has_dimension || dimension == first) {
          builder_.name_group(dimension, tag, std::string(name));
        }
      }
    }
  }

  void read_entities(bool partitioned) {
    begin_data();
    if (partitioned) {
      size("the number of partitions");
      for (std::size_t left = 2 * count(2, "the number of ghost entities"); left > 0; --left) {
        integer("a ghost entity");
      }
    }
    std::array<std::size_t, 4> counts{};
    std::ranges::generate(counts, [&] { return count(5, "the number of entities"); });
    has_volumes_ = has_volumes_ || counts[3] > 0;
    for (int dimension = 0; dimension <= 3; ++dimension) {
      for (std::size_t left = counts.at(static_cast<std::size_t>(dimension)); left > 0; --left) {
        const std::int64_t entity = integer("an entity's tag");
        bool between_partitions = false; // such a facet inherits the groups of a volume, which are not its own
        if (partitioned) {
          between_partitions = integer("a parent's dimension") != dimension;
          integer("a parent's tag");
          tags("the number of partitions");
        }
        for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) {
          binary_ ? in_.take(sizeof(double), "a bound") : in_.word("a bound"); // may be infinite
        }
        std::vector<std::int64_t> groups = tags("the number of physical tags");
        if (groups.size() > limits::groups) {
          in_.fail(concat("an entity is in more physical groups than the limit of ", limits::groups));
        }
        groups_[{dimension, entity}] = between_partitions ? std::vector<std::int64_t>{} : std::move(groups);
        if (dimension > 0) {
          tags("the number of bounding entities");
        }
      }
    }
  }

  void read_nodes(bool parametric) {
    std::size_t left = in_.count(8, "the number of nodes");
    begin_data();
    for (; left > 0 && !section_ends(); --left) {
      const std::int64_t number = integer("a node's number");
      builder_.add_node(in_, number, point());
      if (parametric) {
        const std::int64_t dimension = integer("an entity's dimension");
        integer("an entity's tag");
        skip_parameters(dimension == 3 ? 0 : dimension);
      }
      end_line("a node");
    }
    note_shortfall(left, "nodes");
  }

  void note_shortfall(std::size_t missing, const char* what) {
    if (missing > 0) {
      builder_.warn(concat(in_.name(), " lists ", missing, " fewer ", what, " than its header counts"));
    }
  }

  void skip_parameters(std::int64_t parameters) {
    for (std::int64_t i = 0; i < parameters; ++i) {
      real("a parametric coordinate");
    }
  }

  std::size_t block_count(const char* total) {
    begin_data();
    const std::size_t blocks = count(4, "the number of blocks");
    count(1, total);
    size("the lowest tag");
    size("the highest tag");
    return blocks;
  }

  void read_node_blocks() {
    for (std::size_t blocks = block_count("the number of nodes"); blocks > 0 && !section_ends(); --blocks) {
      const std::int64_t dimension = integer("an entity's dimension");
      integer("an entity's tag");
      const bool parametric = integer("the parametric flag") != 0;
      std::vector<std::int64_t> numbers(count(4, "the number of nodes"));
      std::ranges::generate(numbers, [&] { return size("a node's number"); });
      for (const std::int64_t number : numbers) {
        builder_.add_node(in_, number, point());
        skip_parameters(parametric ? dimension : 0);
        end_line("a node");
      }
    }
  }

  GmshElement read_type() {
    const std::int64_t number = integer("an element type");
    const std::optional<GmshElement> type = gmsh_element(number);
    if (!type) {
      in_.fail(concat("Gmsh element type ", number,
                      number == 34   ? " (polygons)"
                      : number == 35 ? " (polyhedra)"
                                     : "",
                      " is not supported; only tetrahedra and triangles are"));
    }
    return *type;
  }

  void read_element(const GmshElement& type, std::span<const std::int64_t> groups) {
    nodes_.resize(type.nodes);
    has_tags_ = has_tags_ || !groups.empty();
    std::ranges::generate(nodes_, [&] { return size("a node's number"); });
    if (type.other_kind != nullptr) {
      builder_.add_other(in_, type.dimension, type.other_kind);
    } else if (type.dimension > 0) {
      builder_.add_simplex(in_, type.dimension, nodes_, groups);
    }
    end_line("an element");
  }

  void read_tagged_element(const GmshElement& type, std::size_t tag_count) {
    const std::int64_t group = tag_count > 0 ? integer("a tag") : 0;
    for (std::size_t i = 1; i < tag_count; ++i) {
      integer("a tag");
    }
    read_element(type, {&group, group == 0 ? 0U : 1U});
  }

  void read_elements() {
    std::size_t left = in_.count(8, "the number of elements");
    begin_data();
    while (left > 0 && !section_ends()) {
      if (!binary_) {
        integer("an element's number");
      }
      const GmshElement type = read_type();
      const std::size_t run = binary_ ? count(2, "the number of elements") : 1;
      const std::size_t tag_count = count(1, "the number of tags");
      for (std::size_t i = 0; i < run; ++i) {
        if (binary_) {
          integer("an element's number");
        }
        read_tagged_element(type, tag_count);
      }
      left -= std::min(left, run);
    }
    note_shortfall(left, "elements");
  }

  void read_element_blocks() {
    for (std::size_t blocks = block_count("the number of elements"); blocks > 0 && !section_ends(); --blocks) {
      const std::int64_t dimension = integer("an entity's dimension");
      const std::vector<std::int64_t>& groups = groups_[{dimension, integer("an entity's tag")}];
      const GmshElement type = read_type();
      for (std::size_t left = count(2, "the number of elements"); left > 0; --left) {
        size("an element's number");
        read_element(type, groups);
      }
    }
  }

  Scanner in_;
  MeshBuilder builder_;
  bool modern_ = false;
  bool binary_ = false;
  bool has_volumes_ = false;
  bool has_tags_ = false;
  std::int64_t size_bytes_ = 8;
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<std::int64_t>> groups_; ///< by dimension and entity
  std::vector<std::int64_t> nodes_;
};

} // namespace

Mesh parse_gmsh(const Source& file) { return GmshReader(file).read(); }

} // namespace parareal
