// Writes a time series of fields on one mesh: the numbers in an HDF5 file, and an XDMF file that describes them.
#pragma once

#include "numerics/mesh/mesh.hpp"

#include <span>

namespace parareal {

/// Writes a time series of temperature fields on one mesh, for viewers such as ParaView. The numbers go into an HDF5
/// file as they are added, and finish() returns the XDMF text that describes them. A failed write throws RunError.
class XdmfSeries {
public:
  /// Creates the HDF5 file at `path`, and writes the mesh into it. `name` is the name that this file will finally have
  /// beside the XDMF file, which refers to it by that name. Throws RunError if writing fails.
  XdmfSeries(const Mesh& mesh, const std::string& path, std::string name);
  XdmfSeries(const XdmfSeries&) = delete;
  XdmfSeries& operator=(const XdmfSeries&) = delete;
  ~XdmfSeries();

  /// Writes the field at one time to the HDF5 file. `field` has one value for each vertex. Throws RunError if writing
  /// fails.
  void add(double time, std::span<const double> field);
  /// Closes the HDF5 file, and returns the text of the XDMF file, which the caller must save. Throws RunError if
  /// closing fails.
  [[nodiscard]] std::string finish();

private:
  /// Writes an array of `rows` by `columns` doubles or 32-bit integers as the HDF5 dataset `name`, and returns the XDMF
  /// element that refers to it.
  template <class Number>
  std::string store(const std::string& name, const Number* values, std::size_t rows, std::size_t columns);
  /// Throws RunError, with the HDF5 file's name and the cause in errno, unless `success` is true.
  void require(bool success) const;

  std::string name_;       ///< The name by which the XDMF text and error messages refer to the HDF5 file.
  std::int64_t file_ = -1; ///< The handle of the open HDF5 file, or −1 once it is closed.
  std::string mesh_xml_;   ///< The XDMF elements that describe the mesh, which are repeated for every time.
  std::string grids_;      ///< The XDMF elements for the times added so far.
  std::size_t fields_ = 0; ///< The number of fields written so far, which numbers their datasets.
};

} // namespace parareal
