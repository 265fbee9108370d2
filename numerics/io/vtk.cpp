#include "numerics/io/vtk.hpp"

#include "numerics/io/markup.hpp"

#include <bit>
#include <fmt/format.h>

namespace parareal {

std::string vtu_file(const Mesh& mesh, std::span<const double> field) {
  const auto corners = static_cast<std::size_t>(mesh.dimension) + 1;
  const std::vector<VertexIndex> connectivity = oriented_corners(mesh);
  std::vector<std::uint64_t> offsets;
  for (std::size_t cell = 1; cell <= mesh.cells.size(); ++cell) {
    offsets.push_back(cell * corners);
  }
  constexpr std::uint8_t triangle = 5;
  constexpr std::uint8_t tetrahedron = 10;
  const std::vector<std::uint8_t> types(mesh.cells.size(), mesh.dimension == 3 ? tetrahedron : triangle);

  std::string data;
  const auto array = [&](const char* attributes, const auto& values) {
    const std::size_t offset = data.size();
    const std::uint64_t bytes = std::span(values).size_bytes();
    data.append(reinterpret_cast<const char*>(&bytes), sizeof bytes);
    data.append(reinterpret_cast<const char*>(values.data()), bytes);
    return fmt::format("<DataArray {} format=\"appended\" offset=\"{}\"/>\n", attributes, offset);
  };
  std::string file = fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
                                 "byte_order=\"{}Endian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
                                 "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
                                 std::endian::native == std::endian::little ? "Little" : "Big", mesh.vertices.size(),
                                 mesh.cells.size());
  file += "<PointData Scalars=\"temperature\">\n" + array(R"(type="Float64" Name="temperature")", field);
  file += "</PointData>\n<Points>\n" + array(R"(type="Float64" NumberOfComponents="3")", mesh.vertices);
  file += "</Points>\n<Cells>\n" + array(R"(type="Int32" Name="connectivity")", connectivity);
  file += array(R"(type="Int64" Name="offsets")", offsets);
  file += array(R"(type="UInt8" Name="types")", types);
  return file + "</Cells>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_" + data +
         "\n</AppendedData>\n</VTKFile>\n";
}

std::string pvd_file(const std::vector<std::pair<double, std::string>>& series) {
  std::string file = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  for (const auto& [time, name] : series) {
    file += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, xml_text(name));
  }
  return file + "</Collection>\n</VTKFile>\n";
}

} // namespace parareal
