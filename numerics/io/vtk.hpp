#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

/// A .vtu file with one scalar field, "temperature", on the vertices.
[[nodiscard]] std::string vtu_file(const Mesh& mesh, std::span<const double> field);
/// A .pvd file that makes a time series of files, each given with its time.
[[nodiscard]] std::string pvd_file(const std::vector<std::pair<double, std::string>>& series);

} // namespace parareal
