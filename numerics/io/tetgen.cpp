// Reads TetGen's .node, .ele and .face files, and the two-dimensional .node, .ele and .edge files of Triangle.
#include "numerics/io/mesh_builder.hpp"
#include "numerics/io/mesh_file.hpp"
#include "runtime/support/text.hpp"

#include <cmath>

namespace parareal {
namespace {

/// Reads the next integer on a header line, or returns `otherwise` if the line has ended.
std::int64_t optional_integer(Scanner& in, std::int64_t otherwise) {
  return in.at_line_end() ? otherwise : in.integer("a header field");
}

/// Replaces the content of `numbers` by all the numbers that are left on the current line.
void read_numbers(Scanner& in, std::vector<double>& numbers) {
  numbers.clear();
  while (!in.at_line_end()) {
    numbers.push_back(in.real("a number"));
  }
}

/// Converts the value to an integer. Returns nothing if it has a fraction, or is too large to be exact.
std::optional<std::int64_t> whole(double value) {
  return value == std::round(value) && std::abs(value) < 1e15 ? std::optional(std::llround(value)) : std::nullopt;
}

/// Skips an element's own number, and fills `nodes` with the node numbers that follow it on the line.
void read_corners(Scanner& in, std::vector<std::int64_t>& nodes) {
  in.integer("an element's number");
  for (std::int64_t& node : nodes) {
    if (in.at_line_end()) {
      in.fail(concat("the line is truncated: it should list ", nodes.size(), " nodes"));
    }
    node = in.integer("a node's number");
  }
}

/// Throws InputError if another numbered line follows the lines that the file's header counted.
void require_end(Scanner& in) {
  if (to_integer(in.peek())) {
    in.word("");
    in.fail("the file has more lines than its header counts");
  }
}

/// Reads a .node file, and adds its nodes to the builder.
void read_nodes(Scanner& in, MeshBuilder& builder) {
  const std::size_t count = in.count(6, "the number of nodes");
  const std::int64_t dimension = optional_integer(in, 3);
  if (dimension != 2 && dimension != 3) {
    in.fail(concat("the dimension must be 2 or 3, not ", dimension));
  }
  in.line();
  std::vector<double> numbers;
  for (std::size_t i = 0; i < count; ++i) {
    const std::int64_t number = in.integer("a node's number");
    read_numbers(in, numbers);
    if (std::ssize(numbers) < dimension) {
      in.fail(concat("the line is truncated: it should give ", dimension, " coordinates"));
    }
    builder.add_node(in, number, {numbers[0], numbers[1], dimension == 3 ? numbers[2] : 0});
  }
  require_end(in);
}

/// Reads an .ele file, adds its cells to the builder, and returns their dimension. A cell's last attribute is the tag
/// of its region.
int read_cells(Scanner& in, MeshBuilder& builder) {
  const std::size_t count = in.count(8, "the number of cells");
  const std::int64_t size = optional_integer(in, 4);
  if (size != 3 && size != 4 && size != 6 && size != 10) {
    in.fail(concat("cells of ", size, " nodes", size == 8 ? " (hexahedra)" : "",
                   " are not supported; only tetrahedra and triangles are"));
  }
  const int dimension = size == 3 || size == 6 ? 2 : 3;
  const bool has_region = optional_integer(in, 0) > 0;
  in.line();
  std::vector<std::int64_t> nodes(static_cast<std::size_t>(size));
  std::vector<double> attributes;
  bool fractional = false;
  for (std::size_t i = 0; i < count; ++i) {
    read_corners(in, nodes);
    read_numbers(in, attributes);
    if (has_region && attributes.empty()) {
      in.fail("the line is truncated: it should end with an attribute");
    }
    const std::optional<std::int64_t> region = has_region ? whole(attributes.back()) : std::nullopt;
    fractional = fractional || (has_region && !region);
    const std::int64_t tag = region.value_or(0);
    builder.add_simplex(in, dimension, nodes, {&tag, region ? 1U : 0U});
  }
  require_end(in);
  if (fractional) {
    builder.warn(in.name() + " has attributes that are not whole numbers: those cells are in no region");
  }
  return dimension;
}

/// Reads a .face or .edge file, and adds its facets of the given `dimension` to the builder, with their markers as
/// tags. `second_order` says that the cells are tetrahedra of ten nodes.
void read_facets(Scanner& in, MeshBuilder& builder, int dimension, bool second_order) {
  const std::size_t count = in.count(6, "the number of facets");
  const bool marked = optional_integer(in, 0) > 0;
  in.line();
  std::vector<std::int64_t> nodes(static_cast<std::size_t>(dimension) + 1);
  std::vector<double> rest;
  for (std::size_t i = 0; i < count; ++i) {
    read_corners(in, nodes);
    read_numbers(in, rest);
    // A second-order face's three edge nodes come before its marker; neighbouring cells come after it.
    const std::size_t at = second_order && dimension == 2 && rest.size() > 3 ? 3 : 0;
    const std::optional<std::int64_t> marker = at < rest.size() ? whole(rest[at]) : std::nullopt;
    if (marked && !marker) {
      in.fail("the facet's marker is missing or not a whole number");
    }
    const std::int64_t tag = marker.value_or(0);
    builder.add_simplex(in, dimension, nodes, {&tag, marked ? 1U : 0U});
  }
  require_end(in);
}

} // namespace

Mesh parse_tetgen(const LoadedFile& nodes, const LoadedFile& cells, const std::optional<LoadedFile>& facets) {
  MeshBuilder builder;
  Scanner node_file(nodes.text, nodes.name, '#');
  Scanner cell_file(cells.text, cells.name, '#');
  Scanner facet_file(facets ? std::string_view(facets->text) : "", facets ? facets->name : "", '#');
  read_nodes(node_file, builder);
  Scanner header = cell_file;
  const int dimension = read_cells(cell_file, builder);
  if (!facet_file.at_end()) {
    header.word("the number of cells");
    read_facets(facet_file, builder, dimension - 1, header.peek() == "10");
  }
  return builder.finish(cell_file, "TetGen");
}

} // namespace parareal
