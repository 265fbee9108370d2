#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace parareal {

struct GmshElement {
  int dimension = 0;
  std::size_t nodes = 0;            ///< the corners come first
  const char* other_kind = nullptr; ///< unless it is a simplex
};

/// The element with this type number in an MSH file, if it has a fixed number of nodes.
[[nodiscard]] std::optional<GmshElement> gmsh_element(std::int64_t type);

} // namespace parareal
