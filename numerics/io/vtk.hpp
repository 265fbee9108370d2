// Formats a solution as VTK XML files, which viewers such as ParaView read.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

/// Returns the content of a VTK .vtu file that holds the mesh and one scalar field named "temperature". `field` has one
/// value for each vertex.
[[nodiscard]] std::string vtu_file(const Mesh& mesh, std::span<const double> field);
/// Returns the content of a ParaView .pvd file, which joins VTK files into a time series. Each entry of `series` is a
/// time and the name of the file for that time.
[[nodiscard]] std::string pvd_file(const std::vector<std::pair<double, std::string>>& series);

} // namespace parareal
