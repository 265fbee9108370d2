// How a mesh hangs together.
#pragma once

#include "numerics/mesh/point_tree.hpp"

#include <set>

namespace parareal {

/// Cells that are joined through facets.
struct Part {
  std::size_t cells = 0;
  Box box;
  std::set<std::int64_t> regions;
};

/// How often something occurs, and one place where it does.
struct Finding {
  std::size_t count = 0;
  Point place{};
};

struct Layout {
  Box box;
  std::vector<Part> parts;
  Finding coincident_nodes; ///< those that lie on an earlier one
  Finding
      overlapping_cells; ///< those on the same side of a facet as another, or around the centre of another part's cell
  bool closed = true;    ///< it has no outer facet
};

[[nodiscard]] Layout layout_of(const Mesh& mesh);

/// What is probably not as its maker meant it. `name` is that of the file.
[[nodiscard]] std::vector<std::string> layout_warnings(const Mesh& mesh, const Layout& layout, const std::string& name);

[[nodiscard]] std::string text_of(const Box& box);

} // namespace parareal
