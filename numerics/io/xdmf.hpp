// A series of fields on one mesh: the numbers in an HDF5 file, and an XDMF file that describes them.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

class XdmfSeries {
public:
  /// Writes the mesh to `path`. `name` is how that file will be called beside the XDMF file. All throw RunError.
  XdmfSeries(const Mesh& mesh, const std::string& path, std::string name);
  XdmfSeries(const XdmfSeries&) = delete;
  XdmfSeries& operator=(const XdmfSeries&) = delete;
  ~XdmfSeries();

  void add(double time, std::span<const double> field);
  /// Closes the HDF5 file, and returns the XDMF file's text.
  [[nodiscard]] std::string finish();

private:
  /// Returns the XML that refers to it.
  template <class Number>
  std::string store(const std::string& name, const Number* values, std::size_t rows, std::size_t columns);
  void require(bool success) const;

  std::string name_;
  std::int64_t file_ = -1;
  std::string mesh_xml_;
  std::string grids_;
  std::size_t fields_ = 0;
};

} // namespace parareal
