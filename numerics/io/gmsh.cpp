// Reads Gmsh's mesh formats MSH 2 and MSH 4.1, as text or binary.
#include "numerics/io/gmsh_elements.hpp"
#include "numerics/io/mesh_builder.hpp"
#include "numerics/io/mesh_file.hpp"
#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {

/// Reads one Gmsh file, section by section, into a Mesh. Malformed input throws InputError.
class GmshReader {
public:
  explicit GmshReader(const LoadedFile& file) : in_(file.text, file.name) {}

  /// Reads the whole file and returns its mesh. Call it only once.
  Mesh read() {
    while (!in_.at_end()) {
      const std::string_view header = in_.word("a section");
      if (!header.starts_with('$')) {
        continue; // Gmsh ignores text between sections.
      }
      const std::string end = "$End" + std::string(header.substr(1));
      if (!read_section(lowered(header.substr(1)))) {
        in_.skip_to(end);
      }
      if (const std::string_view found = in_.word(shown(end).c_str()); !same_word(found, end)) {
        in_.fail(concat("expected ", shown(end), " but found ", shown(found), ": a count does not match its data"));
      }
    }
    Mesh mesh = builder_.finish(in_, concat("Gmsh ", is_version_4_ ? "4.1" : "2.2", binary_ ? " binary" : " ASCII"));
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
  /// Reads the body of the section with this lower-case name. Returns false, having read nothing, for a section that is
  /// not used.
  bool read_section(const std::string& name) {
    if (name == "nod" || name == "noe") {
      in_.fail("MSH version 1 is not supported; save the mesh as version 2.2 or 4.1");
    }
    if (name == "meshformat") {
      read_format();
    } else if (name == "physicalnames") {
      read_names();
    } else if (is_version_4_ && (name == "entities" || name == "partitionedentities")) {
      read_entities(name != "entities");
    } else if (name == "nodes" || name == "parametricnodes") {
      is_version_4_ ? read_node_blocks() : read_nodes(name != "nodes");
    } else if (name == "elements") {
      is_version_4_ ? read_element_blocks() : read_elements();
    } else {
      if (name == "periodic") {
        builder_.warn(in_.name() + " has a $Periodic section, which is not used: no boundary is periodic");
      }
      return false;
    }
    return true;
  }

  /// Reads the $MeshFormat section, which gives the version, and the data size and byte order of a binary file.
  void read_format() {
    const double version = in_.real("the version");
    is_version_4_ = version == 4.1;
    if (!is_version_4_ && !(version >= 2 && version < 3)) {
      in_.fail(concat("MSH version ", version, " is not supported; save the mesh as version 2.2 or 4.1"));
    }
    binary_ = in_.integer("the file type") != 0;
    size_bytes_ = in_.integer("the data size");
    if (binary_) {
      if (size_bytes_ != 8 && (size_bytes_ != 4 || !is_version_4_)) {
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

  /// Skips the line end that comes before a section's binary data. In a text file it does nothing.
  void begin_data() {
    if (binary_) {
      in_.line();
    }
  }
  /// Reads an integer, which has 4 bytes in a binary file. `what` names it in error messages.
  std::int64_t integer(const char* what) { return binary_ ? in_.raw<std::int32_t>(what) : in_.integer(what); }
  /// Reads an integer that MSH 4.1 stores as a size_t, such as a count or a node's number. `what` names it in error
  /// messages.
  std::int64_t size(const char* what) {
    return binary_ && is_version_4_ && size_bytes_ == 8 ? in_.raw<std::int64_t>(what) : integer(what);
  }
  /// Reads a count of items that each have at least `numbers_each` numbers, and checks that the file can hold them.
  std::size_t count(std::size_t numbers_each, const char* what) {
    return in_.checked(size(what), 2 * numbers_each, what);
  }
  /// Reads a floating-point number, as text or binary. `what` names it in error messages.
  double real(const char* what) { return binary_ ? in_.raw<double>(what) : in_.real(what); }
  /// Reads the three coordinates of a node.
  Point point() { return {real("a coordinate"), real("a coordinate"), real("a coordinate")}; }
  /// Throws InputError if, in a text file, more follows on the line after the item that `what` names.
  void end_line(const char* what) {
    if (!binary_) {
      in_.end_line(what);
    }
  }
  /// Reads a count and then that many tags, and drops their signs. `what` names the count in error messages.
  std::vector<std::int64_t> tags(const char* what) {
    std::vector<std::int64_t> values(count(1, what));
    std::ranges::generate(values, [&] { return std::abs(std::max(integer("a tag"), -INT64_MAX)); });
    return values;
  }
  /// Returns whether a text file's section ends here. Some files give a count that is larger than their data.
  bool section_ends() { return !binary_ && in_.peek().starts_with('$'); }

  /// Reads the $PhysicalNames section, which names the groups of elements.
  void read_names() {
    for (std::size_t left = in_.count(4, "the number of names"); left > 0 && !in_.peek().starts_with('$'); --left) {
      const std::int64_t first = in_.integer("a dimension");
      const bool has_dimension = to_integer(in_.peek()).has_value(); // Version 2.0 gives no dimension.
      const std::int64_t tag = has_dimension ? in_.integer("a tag") : first;
      std::string_view name = trimmed(in_.line());
      if (name.starts_with('"')) { // Some writers add words after the closing quote.
        name = trimmed(name.substr(1, name.rfind('"') - 1));
      }
      for (int dimension = has_dimension ? 0 : 1; dimension <= 3; ++dimension) {
        if (!has_dimension || dimension == first) {
          builder_.name_group(dimension, tag, std::string(name));
        }
      }
    }
  }

  /// Reads the $Entities or $PartitionedEntities section of MSH 4.1, to learn the physical groups of each geometric
  /// point, curve, surface and volume.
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
        // An interface between partitions inherits the groups of a volume, which are not its own.
        bool between_partitions = false;
        if (partitioned) {
          between_partitions = integer("a parent's dimension") != dimension;
          integer("a parent's tag");
          tags("the number of partitions");
        }
        for (int bound = 0; bound < (dimension == 0 ? 3 : 6); ++bound) {
          binary_ ? in_.take(sizeof(double), "a bound") : in_.word("a bound"); // A bound may be infinite.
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

  /// Reads the $Nodes section of MSH 2, or its $ParametricNodes section if `parametric` is set.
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

  /// Warns that a section had `missing` fewer items than its header counts, unless that number is 0.
  void note_shortfall(std::size_t missing, const char* what) {
    if (missing > 0) {
      builder_.warn(concat(in_.name(), " lists ", missing, " fewer ", what, " than its header counts"));
    }
  }

  /// Reads and discards the given number of a node's parametric coordinates.
  void skip_parameters(std::int64_t parameters) {
    for (std::int64_t i = 0; i < parameters; ++i) {
      real("a parametric coordinate");
    }
  }

  /// Reads the header of an MSH 4.1 section of nodes or elements, and returns its number of blocks. `total` names the
  /// header's count of items in error messages.
  std::size_t block_count(const char* total) {
    begin_data();
    const std::size_t blocks = count(4, "the number of blocks");
    count(1, total);
    size("the lowest tag");
    size("the highest tag");
    return blocks;
  }

  /// Reads the $Nodes section of MSH 4.1, which has a block of nodes for each geometric entity.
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

  /// Reads an element's type number and looks it up. Throws InputError if the type is unknown.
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

  /// Reads the node numbers of one element, and adds the element to the mesh in the given physical groups.
  void read_element(const GmshElement& type, std::span<const std::int64_t> groups) {
    nodes_.resize(type.nodes);
    has_tags_ = has_tags_ || !groups.empty();
    std::ranges::generate(nodes_, [&] { return size("a node's number"); });
    if (type.non_simplex_kind != nullptr) {
      builder_.add_non_simplex(in_, type.dimension, type.non_simplex_kind);
    } else if (type.dimension > 0) {
      builder_.add_simplex(in_, type.dimension, nodes_, groups);
    }
    end_line("an element");
  }

  /// Reads the tags and nodes of one MSH 2 element. Its first tag is its physical group, or 0 for none.
  void read_tagged_element(const GmshElement& type, std::size_t tag_count) {
    const std::int64_t group = tag_count > 0 ? integer("a tag") : 0;
    for (std::size_t i = 1; i < tag_count; ++i) {
      integer("a tag");
    }
    read_element(type, {&group, group == 0 ? 0U : 1U});
  }

  /// Reads the $Elements section of MSH 2.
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

  /// Reads the $Elements section of MSH 4.1, whose blocks each hold one type of element of one geometric entity.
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
  bool is_version_4_ = false;   ///< Whether the file is MSH 4.1 rather than MSH 2.
  bool binary_ = false;         ///< Whether the file stores its numbers in binary.
  bool has_volumes_ = false;    ///< Whether the file's geometry has a volume, meshed or not.
  bool has_tags_ = false;       ///< Whether any element read so far is in a physical group.
  std::int64_t size_bytes_ = 8; ///< The header's data size: the bytes of a size_t in a binary MSH 4.1 file.
  /// The physical group tags of each geometric entity, keyed by the entity's dimension and tag.
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<std::int64_t>> groups_;
  std::vector<std::int64_t> nodes_; ///< A reused buffer for the node numbers of one element.
};

} // namespace

Mesh parse_gmsh(const LoadedFile& file) { return GmshReader(file).read(); }

} // namespace parareal
