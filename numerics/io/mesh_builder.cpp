#include "numerics/io/mesh_builder.hpp"

#include "runtime/support/limits.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <numeric>

namespace parareal {
namespace {

/// Sorts the members of each group, and removes duplicates.
template <class Member> void drop_repeats(std::map<std::int64_t, Group<Member>>& groups) {
  for (auto& [tag, group] : groups) {
    std::ranges::sort(group.members);
    group.members.erase(std::unique(group.members.begin(), group.members.end()), group.members.end());
  }
}

} // namespace

void MeshBuilder::add_node(const Scanner& in, std::int64_t number, const Point& point) {
  if (!std::isfinite(dot(point, point))) {
    in.fail(concat("node ", number, " has a coordinate that is NaN, infinite or too large"));
  }
  if (nodes_.size() == limits::unknowns) {
    in.fail(concat("more nodes than the limit of ", limits::unknowns));
  }
  const auto [known, is_new] = node_numbered_.emplace(number, static_cast<VertexIndex>(nodes_.size()));
  if (is_new) {
    nodes_.push_back(point);
  } else if (nodes_[known->second] != point) {
    in.fail(concat("node ", number, " is listed twice, at different places"));
  }
}

void MeshBuilder::add_simplex(const Scanner& in, int dimension, std::span<const std::int64_t> nodes,
                              std::span<const std::int64_t> tags) {
  const auto corners = static_cast<std::size_t>(dimension) + 1;
  Simplex simplex{no_vertex, no_vertex, no_vertex, no_vertex};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const auto found = node_numbered_.find(nodes[i]);
    if (found == node_numbered_.end()) {
      in.fail(concat("node index ", nodes[i], " is out of range: the file lists no such node"));
    }
    if (i < corners) {
      simplex.at(i) = found->second;
    }
  }
  Elements& elements = by_dimension_.at(corners - 1);
  elements.in = &in;
  elements.higher_order = elements.higher_order || nodes.size() > corners;
  if (tags.empty()) {
    elements.simplices.push_back({simplex, std::nullopt, in.place()});
  }
  for (const std::int64_t tag : tags) {
    elements.simplices.push_back({simplex, tag, in.place()});
  }
}

void MeshBuilder::add_non_simplex(const Scanner& in, int dimension, const char* kind) {
  Elements& elements = by_dimension_.at(static_cast<std::size_t>(dimension));
  if (elements.non_simplex_kind == nullptr) {
    elements.in = &in;
    elements.non_simplex_kind = kind;
    elements.non_simplex_place = in.place();
  }
}

int MeshBuilder::top_dimension(const Scanner& in) const {
  for (const Elements* elements : {&by_dimension_[3], &by_dimension_[2]}) {
    if (elements->non_simplex_kind != nullptr) {
      elements->in->fail_at(elements->non_simplex_place, concat("the mesh has ", elements->non_simplex_kind,
                                                                "; only tetrahedra and triangles are supported"));
    }
  }
  if (by_dimension_[3].simplices.empty() && by_dimension_[2].simplices.empty()) {
    in.fail(by_dimension_[1].simplices.empty() ? "the mesh has no tetrahedra or triangles"
                                               : "the mesh has only line elements, and no tetrahedra or triangles");
  }
  return by_dimension_[3].simplices.empty() ? 2 : 3;
}

/// A cell that the file lists several times, once for each of its groups, becomes a single cell of the mesh.
void MeshBuilder::take_cells(Mesh& mesh) {
  const Elements& cells = by_dimension_.at(static_cast<std::size_t>(mesh.dimension));
  std::vector<std::pair<Simplex, std::size_t>> order;
  order.reserve(cells.simplices.size());
  for (const Element& element : cells.simplices) {
    if (is_flat(nodes_, element.corners)) {
      cells.in->fail_at(element.place,
                        mesh.dimension == 3 ? "this cell has zero volume" : "this cell has zero area (zero volume)");
    }
    order.emplace_back(sorted(element.corners), order.size());
  }
  std::ranges::sort(order);
  // This first maps each element to the earliest one with the same corners, and then to its cell in the mesh.
  std::vector<std::size_t> cell_of(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const bool repeat = i > 0 && order[i].first == order[i - 1].first;
    cell_of[order[i].second] = repeat ? cell_of[order[i - 1].second] : order[i].second;
  }
  for (std::size_t i = 0; i < cell_of.size(); ++i) {
    const Element& element = cells.simplices[i];
    if (cell_of[i] == i) {
      cell_of[i] = mesh.cells.size();
      mesh.cells.push_back(element.corners);
    } else {
      cell_of[i] = cell_of[cell_of[i]];
    }
    if (element.tag) {
      mesh.regions[*element.tag].members.push_back(cell_of[i]);
    }
  }
  if (cells.higher_order) {
    mesh.warnings.push_back(cells.in->name() + " has cells of second or higher order: only their corners are used");
  }
}

void MeshBuilder::take_facets(Mesh& mesh, const std::vector<VertexIndex>& vertex_of) {
  const Elements& facets = by_dimension_.at(static_cast<std::size_t>(mesh.dimension) - 1);
  std::size_t loose = 0;
  for (const Element& element : facets.simplices) {
    Simplex facet = element.corners;
    for (VertexIndex& corner : facet) {
      corner = corner == no_vertex ? no_vertex : vertex_of[corner];
    }
    if (corner_count(facet) != corner_count(element.corners)) {
      ++loose;
    } else if (element.tag) {
      mesh.boundaries[*element.tag].members.push_back(sorted(facet));
    } else {
      ++mesh.untagged_facets;
    }
  }
  if (loose > 0) {
    mesh.warnings.push_back(
        concat(facets.in->name(), " has ", loose, " facets that lie on no cell: they are not used"));
  }
}

Mesh MeshBuilder::finish(const Scanner& in, std::string format) {
  Mesh mesh;
  mesh.dimension = top_dimension(in);
  mesh.format = std::move(format);
  mesh.nodes_in_file = nodes_.size();
  mesh.warnings = std::move(warnings_);
  take_cells(mesh);

  const auto corners = static_cast<std::size_t>(mesh.dimension) + 1;
  std::vector<VertexIndex> vertex_of(nodes_.size(), no_vertex);
  for (const Simplex& cell : mesh.cells) {
    for (const VertexIndex node : std::span(cell).first(corners)) {
      vertex_of[node] = 0;
    }
  }
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    if (vertex_of[node] != no_vertex) {
      vertex_of[node] = static_cast<VertexIndex>(mesh.vertices.size());
      mesh.vertices.push_back(nodes_[node]);
      mesh.file_places.push_back(node);
    }
  }
  for (Simplex& cell : mesh.cells) {
    for (VertexIndex& node : std::span(cell).first(corners)) {
      node = vertex_of[node];
    }
  }
  take_facets(mesh, vertex_of);
  drop_repeats(mesh.boundaries);
  drop_repeats(mesh.regions);
  for (const auto& [group, name] : names_) {
    mesh.names.emplace(name, group);
  }
  for (auto& [tag, group] : mesh.boundaries) {
    group.name = names_[{mesh.dimension - 1, tag}];
  }
  for (auto& [tag, group] : mesh.regions) {
    group.name = names_[{mesh.dimension, tag}];
  }
  return mesh;
}

} // namespace parareal
