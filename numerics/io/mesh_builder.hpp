// The part that all mesh readers share: it collects a file's nodes and elements, checks them, and makes a Mesh.
#pragma once

#include "numerics/io/scanner.hpp"
#include "numerics/mesh/mesh.hpp"

#include <span>
#include <unordered_map>

namespace parareal {

/// Collects the nodes and elements that a mesh reader finds in a file, checks them, and makes a Mesh. The elements of
/// the highest dimension become its cells, and those of one dimension less become its boundary facets.
class MeshBuilder {
public:
  /// Adds a node under the number that the file gives it. Throws InputError at the current place of `in` if a
  /// coordinate is not finite, if the number already belongs to a different point, or if there are too many nodes.
  void add_node(const Scanner& in, std::int64_t number, const Point& point);
  /// Adds an edge, triangle or tetrahedron, of `dimension` 1, 2 or 3, to the groups with the given `tags`. `nodes` are
  /// the file's node numbers, corners first, and InputError is thrown if one has not been added. `in` locates errors,
  /// and must outlive the builder.
  void add_simplex(const Scanner& in, int dimension, std::span<const std::int64_t> nodes,
                   std::span<const std::int64_t> tags);
  /// Records that the file has an element that is not a simplex. `kind` is its plural name, such as "hexahedra". If it
  /// is a surface or volume element, finish() throws InputError for the current place of `in`.
  void add_non_simplex(const Scanner& in, int dimension, const char* kind);
  /// Gives a name to the group of elements that has this dimension and tag.
  void name_group(int dimension, std::int64_t tag, std::string name) { names_[{dimension, tag}] = std::move(name); }
  /// Adds a warning for the user, which the finished mesh will carry.
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

  /// Returns the finished mesh, without the nodes that no cell uses. `format` describes the file's format in words.
  /// Throws InputError, with `in` naming the file, if there are no cells, or if one is degenerate or not a simplex.
  /// Call it only once.
  [[nodiscard]] Mesh finish(const Scanner& in, std::string format);

private:
  /// One simplex as the file lists it. A simplex that is in several groups is stored once for each.
  struct Element {
    Simplex corners;                 ///< The corners, as indices into the builder's list of nodes.
    std::optional<std::int64_t> tag; ///< The tag of the element's group, or nothing if it is in none.
    std::size_t place;               ///< The element's byte offset in the file, for error messages.
  };
  /// All the elements of one dimension that the file lists.
  struct Elements {
    std::vector<Element> simplices; ///< The simplices, in the order of the file.
    /// The scanner of the file that lists these elements, or null if there are none.
    const Scanner* in = nullptr;
    bool higher_order = false; ///< Whether any simplex has more nodes than corners.
    /// The plural name of the first shape that is not a simplex, or null if there is none.
    const char* non_simplex_kind = nullptr;
    std::size_t non_simplex_place = 0; ///< The byte offset in the file of the first element that is not a simplex.
  };

  /// Returns the dimension of the cells: 3 if there are tetrahedra, and otherwise 2. Throws InputError if there are no
  /// triangles either, or if a surface or volume element is not a simplex.
  [[nodiscard]] int top_dimension(const Scanner& in) const;
  /// Fills in the mesh's cells and regions, with corners that are still indices into the builder's nodes. Throws
  /// InputError for a cell of zero volume.
  void take_cells(Mesh& mesh);
  /// Fills in the mesh's boundaries. `vertex_of` maps each of the builder's nodes to its vertex in the mesh, or to
  /// `no_vertex` if no cell uses it. Facets with such an unused node are dropped with a warning.
  void take_facets(Mesh& mesh, const std::vector<VertexIndex>& vertex_of);

  std::vector<Point> nodes_; ///< The positions of the nodes, in the order of the file.
  /// Maps the file's number for a node to its index in `nodes_`.
  std::unordered_map<std::int64_t, VertexIndex> node_numbered_;
  std::array<Elements, 4> by_dimension_; ///< The elements, indexed by their dimension from 0 to 3.
  /// The name of each group, keyed by its dimension and tag.
  std::map<std::pair<int, std::int64_t>, std::string> names_;
  std::vector<std::string> warnings_; ///< The warnings that the finished mesh will carry.
};

} // namespace parareal
