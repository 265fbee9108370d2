#include "numerics/mesh/parts.hpp"

#include "numerics/mesh/disjoint_sets.hpp"
#include "runtime/support/text.hpp"

#include <limits>

namespace parareal {
namespace {

Point minus(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
double length(const Point& a) { return std::hypot(a[0], a[1], a[2]); }

std::span<const VertexIndex> corners_of(const Simplex& cell) { return std::span(cell).first(corner_count(cell)); }

Point centre_of(const Mesh& mesh, const Simplex& cell) {
  Point centre{};
  for (const VertexIndex corner : corners_of(cell)) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      centre[axis] += mesh.vertices[corner][axis] / (mesh.dimension + 1);
    }
  }
  return centre;
}

/// A facet as one of its cells sees it. A facet between two cells has two sides.
struct Side {
  std::array<VertexIndex, 3> facet; ///< The facet's corners, sorted.
  std::uint32_t opposite;           ///< The index, among the cell's corners, of the corner that is not on the facet.
  std::size_t cell;                 ///< The index of the cell.
};

/// Lists every side of every cell, sorted so that the sides of one facet are next to each other.
std::vector<Side> sorted_sides(const Mesh& mesh) {
  std::vector<Side> sides;
  sides.reserve(mesh.cells.size() * static_cast<std::size_t>(mesh.dimension + 1));
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (std::uint32_t opposite = 0; opposite < corner_count(mesh.cells[cell]); ++opposite) {
      Simplex facet = mesh.cells[cell];
      facet[opposite] = no_vertex;
      facet = sorted(facet);
      sides.push_back({{facet[0], facet[1], facet[2]}, opposite, cell});
    }
  }
  std::ranges::sort(sides, {}, &Side::facet);
  return sides;
}

/// Returns whether two cells that share a facet lie on the same side of it, and therefore overlap.
bool face_the_same_way(const Mesh& mesh, const Side& one, const Side& other) {
  const Point a = gradients(mesh.vertices, mesh.cells[one.cell])[one.opposite];
  const Point b = gradients(mesh.vertices, mesh.cells[other.cell])[other.opposite];
  return dot(a, b) > (1 - 1e-9) * length(a) * length(b);
}

/// Returns whether the point lies in the cell, within a small margin. For a triangle, it must also lie in its plane.
bool is_inside(const Mesh& mesh, const Simplex& cell, const Point& point) {
  constexpr double margin = 1e-6;
  const std::array<Point, 4> slopes = gradients(mesh.vertices, cell);
  const Point offset = minus(point, mesh.vertices[cell[0]]);
  Point off_plane = offset;
  for (std::size_t i = 0; i < corner_count(cell); ++i) {
    const double weight = (i == 0 ? 1 : 0) + dot(slopes[i], offset);
    if (weight < -margin) {
      return false;
    }
    const Point edge = minus(mesh.vertices[cell[i]], mesh.vertices[cell[0]]);
    off_plane = minus(off_plane, {weight * edge[0], weight * edge[1], weight * edge[2]});
  }
  return length(off_plane) * length(slopes[0]) < margin;
}

/// Sets `overlaps` for each cell that contains the centre of a cell of another connected part. `joined` groups the
/// cells into those parts.
void mark_intruded(const Mesh& mesh, DisjointSets& joined, std::vector<bool>& overlaps) {
  std::vector<Point> centres(mesh.cells.size());
  std::ranges::transform(mesh.cells, centres.begin(), [&](const Simplex& cell) { return centre_of(mesh, cell); });
  const PointTree tree(centres);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    Box box;
    for (const VertexIndex corner : corners_of(mesh.cells[cell])) {
      box.include(mesh.vertices[corner], 1e-9 * length(minus(mesh.vertices[corner], centres[cell])));
    }
    overlaps[cell] = overlaps[cell] || tree.any_in(box, [&](std::size_t other) {
      return joined.set_of(other) != joined.set_of(cell) && is_inside(mesh, mesh.cells[cell], centres[other]);
    });
  }
}

/// Counts the nodes that coincide with an earlier node. Two nodes coincide if they are far closer than the shortest
/// edge at either.
MeshDefect find_coincident(const Mesh& mesh) {
  constexpr double share_of_edge = 1e-4;
  std::vector<double> reach(mesh.vertices.size(), std::numeric_limits<double>::max());
  for (const Simplex& cell : mesh.cells) {
    for (const VertexIndex a : corners_of(cell)) {
      for (const VertexIndex b : corners_of(cell)) {
        reach[a] =
            a == b ? reach[a] : std::min(reach[a], share_of_edge * length(minus(mesh.vertices[a], mesh.vertices[b])));
      }
    }
  }
  const PointTree tree(mesh.vertices);
  MeshDefect found;
  for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    Box near;
    near.include(mesh.vertices[vertex], reach[vertex]);
    if (tree.any_in(near, [&](std::size_t other) {
          return other < vertex && length(minus(mesh.vertices[vertex], mesh.vertices[other])) <= reach[other];
        })) {
      found = {found.count + 1, mesh.vertices[vertex]};
    }
  }
  return found;
}

/// Summarises each connected part of the mesh. `joined` groups the cells into those parts.
std::vector<Part> parts_of(const Mesh& mesh, DisjointSets& joined) {
  std::vector<Part> parts;
  std::vector<std::size_t> part_of(mesh.cells.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    part_of[cell] = joined.set_of(cell) == cell ? parts.size() : part_of[joined.set_of(cell)];
    parts.resize(std::max(parts.size(), part_of[cell] + 1));
    Part& part = parts[part_of[cell]];
    ++part.cells;
    std::ranges::for_each(corners_of(mesh.cells[cell]),
                          [&](VertexIndex corner) { part.box.include(mesh.vertices[corner]); });
  }
  for (const auto& [tag, region] : mesh.regions) {
    std::ranges::for_each(region.members,
                          [&, tag = tag](std::size_t cell) { parts[part_of[cell]].regions.insert(tag); });
  }
  return parts;
}

std::string text_of(const Point& point) { return concat('(', point[0], ", ", point[1], ", ", point[2], ')'); }

/// Describes the first few connected parts for a warning, each by its number of cells, region and bounding box.
std::string parts_text(const Mesh& mesh, const std::vector<Part>& parts) {
  constexpr std::size_t most = 3;
  std::string text;
  for (const Part& part : std::span(parts).first(std::min(parts.size(), most))) {
    text += concat(text.empty() ? "" : "; ", part.cells, " cells");
    if (!part.regions.empty()) {
      const std::int64_t tag = *part.regions.begin();
      const std::string& name = mesh.regions.at(tag).name;
      text += concat(" of region ", name.empty() ? concat(tag) : "'" + name + "'",
                     part.regions.size() > 1 ? " and others" : "");
    }
    text += ", " + parareal::text_of(part.box);
  }
  return parts.size() > most ? concat(text, "; and ", parts.size() - most, " more") : text;
}

} // namespace

MeshLayout layout_of(const Mesh& mesh) {
  MeshLayout layout;
  std::ranges::for_each(mesh.vertices, [&](const Point& vertex) { layout.box.include(vertex); });
  DisjointSets joined(mesh.cells.size());
  std::vector<bool> overlaps(mesh.cells.size());
  const std::vector<Side> sides = sorted_sides(mesh);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const auto shared = [&](std::size_t other) { return other < sides.size() && sides[other].facet == sides[i].facet; };
    layout.closed = layout.closed && (shared(i - 1) || shared(i + 1));
    // Looking two sides ahead is enough: of any three tetrahedra on one facet, two overlap.
    for (std::size_t other = i + 1; other <= i + 2 && shared(other); ++other) {
      joined.join(sides[i].cell, sides[other].cell);
      if (face_the_same_way(mesh, sides[i], sides[other])) {
        overlaps[sides[i].cell] = overlaps[sides[other].cell] = true;
      }
    }
  }
  layout.parts = parts_of(mesh, joined);
  if (layout.parts.size() > 1) {
    mark_intruded(mesh, joined, overlaps);
  }
  for (std::size_t cell = 0; cell < overlaps.size(); ++cell) {
    if (overlaps[cell]) {
      layout.overlapping_cells = {layout.overlapping_cells.count + 1, centre_of(mesh, mesh.cells[cell])};
    }
  }
  layout.coincident_nodes = find_coincident(mesh);
  return layout;
}

std::vector<std::string> layout_warnings(const Mesh& mesh, const MeshLayout& layout, const std::string& name) {
  constexpr const char* join = "join the bodies before meshing (in Gmsh, with BooleanFragments or Coherence)";
  const MeshDefect& nodes = layout.coincident_nodes;
  const MeshDefect& cells = layout.overlapping_cells;
  const std::string coincident = concat(nodes.count, " coincident nodes, as at ", text_of(nodes.place));
  std::vector<std::string> warnings;
  if (layout.parts.size() > 1) {
    warnings.push_back(
        concat(name, " has ", layout.parts.size(),
               " separate parts, which share no facet for heat to cross: ", parts_text(mesh, layout.parts),
               nodes.count > 0 ? ". It has " + coincident + ": " : ". If they should touch, ", join));
  } else if (nodes.count > 0) {
    warnings.push_back(concat(name, " has ", coincident, ", and no heat crosses between them; ", join));
  }
  if (cells.count > 0) {
    warnings.push_back(concat(name, " has ", cells.count, " cells that overlap others, as at ", text_of(cells.place),
                              ", so that space counts twice; mend inverted cells, or ", join));
  }
  const auto has_said_so = [](const std::string& warning) {
    return warning.find("Physical Volume") != std::string::npos;
  };
  if (layout.closed && mesh.dimension == 2 && std::ranges::none_of(mesh.warnings, has_said_so)) {
    warnings.push_back(name + " is a closed surface with no volume cells, so heat flows only along it; to mesh and "
                              "save the inside, give Gmsh a Physical Volume and -3");
  }
  return warnings;
}

std::string text_of(const Box& box) { return "from " + text_of(box.low) + " to " + text_of(box.high); }

} // namespace parareal
