#include "numerics/io/xdmf.hpp"

#include "parareal/errors.hpp"

#include <cstring>
#include <fmt/format.h>
#include <hdf5.h>
#include <utility>

namespace parareal {

static_assert(std::is_same_v<hid_t, std::int64_t>);

void XdmfSeries::require(bool success) const {
  if (!success) {
    throw RunError(fmt::format("{}: cannot write: {}", name_, std::strerror(errno)));
  }
}

template <class Number>
std::string XdmfSeries::store(const std::string& name, const Number* values, std::size_t rows, std::size_t columns) {
  constexpr bool real = std::is_same_v<Number, double>;
  const hid_t type = real ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT32;
  const std::array<hsize_t, 2> sizes{rows, columns};
  const hid_t space = H5Screate_simple(columns == 1 ? 1 : 2, sizes.data(), nullptr);
  const hid_t set = H5Dcreate2(file_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  const bool written = set >= 0 && H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
  H5Sclose(space);
  require(H5Dclose(set) >= 0 && written);
  return fmt::format(R"(<DataItem DataType="{}" Precision="{}" Dimensions="{}{}" Format="HDF">{}:/{}</DataItem>)",
                     real ? "Float" : "Int", sizeof(Number), rows, columns == 1 ? "" : fmt::format(" {}", columns),
                     name_, name);
}

XdmfSeries::XdmfSeries(const Mesh& mesh, const std::string& path, std::string name) : name_(std::move(name)) {
  H5dont_atexit(); // HDF5's clean-up at exit crashes after a failed write.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  // HDF5 need not lock the file: the output directory has a lock of its own, and some file systems have no locks.
  H5Pset_file_locking(access, false, true);
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  file_ = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access);
  H5Pclose(access);
  require(file_ >= 0);
  H5Fset_dset_no_attrs_hint(file_, true); // This makes the datasets' headers smaller.
  const auto corners = static_cast<std::size_t>(mesh.dimension) + 1;
  const std::vector<VertexIndex> connectivity = oriented_corners(mesh);
  mesh_xml_ = fmt::format(R"(<Topology TopologyType="{}" NumberOfElements="{}">{}</Topology>)",
                          corners == 4 ? "Tetrahedron" : "Triangle", mesh.cells.size(),
                          store("cells", connectivity.data(), mesh.cells.size(), corners));
  mesh_xml_ += "<Geometry>" + store("points", mesh.vertices[0].data(), mesh.vertices.size(), 3) + "</Geometry>";
}

XdmfSeries::~XdmfSeries() {
  if (file_ >= 0) {
    H5Fclose(file_);
  }
}

void XdmfSeries::add(double time, std::span<const double> field) {
  grids_ += fmt::format(
      R"(<Grid GridType="Uniform"><Time Value="{}"/>{}<Attribute Name="temperature" Center="Node">{}</Attribute></Grid>)"
      "\n",
      time, mesh_xml_, store(fmt::format("u{}", fields_++), field.data(), field.size(), 1));
}

std::string XdmfSeries::finish() {
  require(H5Fclose(std::exchange(file_, -1)) >= 0);
  return "<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\"><Domain>\n"
         "<Grid Name=\"solution\" GridType=\"Collection\" CollectionType=\"Temporal\">\n" +
         grids_ + "</Grid>\n</Domain></Xdmf>\n";
}

} // namespace parareal
