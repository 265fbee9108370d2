#include "inspection.hpp"

#include "io/matrix_market.hpp"
#include "io/mesh_file.hpp"
#include "platform.hpp"
#include "platform_xml.hpp"
#include "simgrid.hpp"
#include "table.hpp"

#include <fmt/format.h>
#include <set>

namespace parareal {
namespace {

template <class Member> Json groups_of(const std::map<std::int64_t, Group<Member>>& groups, const char* members) {
  Json list = Json::array();
  for (const auto& [tag, group] : groups) {
    list.push_back({{"tag", tag}, {"name", group.name}, {members, group.members.size()}});
  }
  return list;
}

std::size_t count_untagged(const std::vector<Simplex>& facets, const Mesh& mesh) {
  std::set<Simplex> tagged;
  for (const auto& [tag, boundary] : mesh.boundaries) {
    tagged.insert(boundary.members.begin(), boundary.members.end());
  }
  return static_cast<std::size_t>(
      std::ranges::count_if(facets, [&](const Simplex& facet) { return !tagged.contains(facet); }));
}

Json inspect_mesh(const Mesh& mesh) {
  const std::vector<Simplex> outer = outer_facets(mesh);
  return {{"kind", "mesh"},
          {"file_format", mesh.format},
          {"dimension", mesh.dimension},
          {"vertices", mesh.vertices.size()},
          {"cells", mesh.cells.size()},
          {"volume", volume(mesh)},
          {"unused_nodes", mesh.nodes_in_file - mesh.vertices.size()},
          {"outer_facets", outer.size()},
          {"untagged_outer_facets", count_untagged(outer, mesh)},
          {"untagged_facets", mesh.untagged_facets},
          {"boundaries", groups_of(mesh.boundaries, "facets")},
          {"regions", groups_of(mesh.regions, "cells")},
          {"warnings", mesh.warnings}};
}

Json inspect_matrix(const MatrixEntries& matrix) {
  long double squares = 0;
  for (const MatrixEntries::Entry& entry : matrix.entries) {
    squares += static_cast<long double>(entry.value) * entry.value;
  }
  return {{"kind", "matrix"},
          {"file_format", matrix.format},
          {"rows", matrix.rows},
          {"cols", matrix.columns},
          {"nonzeros", matrix.entries.size()},
          {"frobenius", static_cast<double>(std::sqrt(squares))}};
}

Json inspect_platform(const Source& file) {
  const PlatformXml xml = parse_platform(file);
  Json result{{"kind", "platform"}, {"hosts", xml.hosts}, {"cores", xml.cores}, {"warnings", xml.warnings}};
  if (!xml.refusal.empty()) {
    result["warnings"] = {xml.refusal};
  } else if (simgrid_tools::available()) {
    const Platform platform(file);
    Json& kinds = result["host_groups"] = Json::array();
    for (const exchange::Host& host : platform.hosts()) {
      const auto alike = [&](const Json& kind) {
        return kind["cores"] == host.cores && kind["speed"] == host.speed && kind["unusable"] == host.unusable;
      };
      auto kind = std::ranges::find_if(kinds, alike);
      if (kind == kinds.end()) {
        kind = kinds.insert(kind, Json{{"first", host.name},
                                       {"hosts", 0},
                                       {"cores", host.cores},
                                       {"speed", host.speed},
                                       {"unusable", host.unusable}});
      }
      (*kind)["last"] = host.name;
      (*kind)["hosts"] = (*kind)["hosts"].get<std::size_t>() + 1;
    }
    result["network_model"] = platform.neutral() ? "neutral" : platform.settings().at("network/model");
  }
  return result;
}

} // namespace

Json inspect(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) {
    const bool may_be_shipped =
        path.find_first_of("./") == std::string::npos && !std::filesystem::exists(path + ".node", error);
    return may_be_shipped ? inspect_platform(Platform::locate(path)) : inspect_mesh(read_mesh(path));
  }
  const Source file = load(path);
  switch (kind_of(file.text)) {
  case FileKind::xml:
    return inspect_platform(file);
  case FileKind::matrix_market:
    return inspect_matrix(parse_matrix_market(file));
  case FileKind::unknown:
    refuse_kind(file, "a mesh (Gmsh, TetGen, Medit), a Matrix Market file or a SimGrid platform");
  default:
    return inspect_mesh(read_mesh(path));
  }
}

std::string inspection_text(const Json& inspection) {
  std::string text = fields_text(inspection);
  for (const char* list : {"boundaries", "regions", "host_groups"}) {
    if (const Json rows = inspection.value(list, Json()); !rows.empty()) {
      Table table{list, list, {}, rows};
      for (const auto& field : rows[0].items()) {
        table.columns.push_back({field.key(), field.key() == "speed" ? "flop/s" : field.key()});
      }
      text += text_of(table);
    }
  }
  return text;
}

} // namespace parareal
