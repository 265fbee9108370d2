#include "analysis/inspection.hpp"

#include "analysis/table.hpp"
#include "analysis/table_inspection.hpp"
#include "numerics/io/foreign_mesh.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/io/mesh_file.hpp"
#include "numerics/io/words.hpp"
#include "simulator/platform.hpp"
#include "simulator/platform_xml.hpp"
#include "simulator/simgrid.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace parareal {
namespace {

/// Summarises a mesh's boundaries or regions. `kind` is the word for their members, "facets" or "cells".
template <class Member>
std::vector<MeshSummary::Group> groups_of(const std::map<std::int64_t, Group<Member>>& groups, const char* kind) {
  std::vector<MeshSummary::Group> list;
  list.reserve(groups.size());
  for (const auto& [tag, group] : groups) {
    list.push_back({tag, group.name, kind, group.members.size()});
  }
  return list;
}

/// Counts the `facets` that are in none of the mesh's boundaries.
std::size_t count_untagged(const std::vector<Simplex>& facets, const Mesh& mesh) {
  std::set<Simplex> tagged;
  for (const auto& [tag, boundary] : mesh.boundaries) {
    tagged.insert(boundary.members.begin(), boundary.members.end());
  }
  return static_cast<std::size_t>(
      std::ranges::count_if(facets, [&](const Simplex& facet) { return !tagged.contains(facet); }));
}

Inspection inspect_mesh(const std::string& path) {
  const Mesh mesh = read_mesh(path);
  const MeshLayout layout = layout_of(mesh);
  std::vector<std::string> warnings = mesh.warnings;
  std::ranges::copy(layout_warnings(mesh, layout, path), std::back_inserter(warnings));
  const std::vector<Simplex> outer = outer_facets(mesh);
  return {MeshSummary{.file_format = mesh.format,
                      .dimension = mesh.dimension,
                      .vertices = mesh.vertices.size(),
                      .cells = mesh.cells.size(),
                      .volume = volume(mesh),
                      .unused_nodes = mesh.nodes_in_file - mesh.vertices.size(),
                      .outer_facets = outer.size(),
                      .untagged_outer_facets = count_untagged(outer, mesh),
                      .untagged_facets = mesh.untagged_facets,
                      .boundaries = groups_of(mesh.boundaries, "facets"),
                      .regions = groups_of(mesh.regions, "cells"),
                      .layout = layout},
          warnings};
}

Inspection inspect_matrix(const MatrixEntries& matrix) {
  long double squares = 0;
  for (const MatrixEntries::Entry& entry : matrix.entries) {
    squares += static_cast<long double>(entry.value) * entry.value;
  }
  return {MatrixSummary{matrix.format, matrix.rows, matrix.columns, matrix.entries.size(),
                        static_cast<double>(std::sqrt(squares))}};
}

/// Groups the platform's hosts by their cores, their speed, and the reason why they are unusable, if any.
std::vector<PlatformSummary::Group> host_groups(const Platform& platform) {
  std::vector<PlatformSummary::Group> groups;
  for (const exchange::Host& host : platform.hosts()) {
    auto group = std::ranges::find_if(groups, [&](const PlatformSummary::Group& known) {
      return known.cores == host.cores && known.speed == host.speed && known.unusable == host.unusable;
    });
    if (group == groups.end()) {
      group = groups.insert(group, {host.name, 0, host.cores, host.speed, host.unusable, ""});
    }
    group->last = host.name;
    ++group->hosts;
  }
  return groups;
}

/// Summarises a platform. One that cannot be simulated is still counted, and the reason becomes its only warning.
Inspection inspect_platform(const LoadedFile& file) {
  PlatformXml xml = parse_platform(file);
  PlatformSummary summary{xml.hosts, xml.cores};
  if (xml.refusal.empty() && simgrid_tools::available()) {
    const Platform platform(file);
    xml.warnings = platform.warnings_for({});
    summary.groups = host_groups(platform);
    summary.network_model = platform.curves().has_points() ? "measured"
                            : platform.neutral()           ? "neutral"
                                                           : platform.settings().at("network/model");
  }
  return {summary, xml.refusal.empty() ? xml.warnings : std::vector{xml.refusal}};
}

/// Returns a mesh's boundaries or regions as a table for the terminal, or an empty string if there are none.
std::string groups_text(const char* title, const std::vector<MeshSummary::Group>& groups) {
  using Row = MeshSummary::Group;
  return groups.empty()
             ? ""
             : text_of(make_table(title, title, groups,
                                  {{"tag", &Row::tag}, {"name", &Row::name}, {groups[0].member_kind, &Row::members}}));
}

/// Whether the file's extension, or an .ele file beside it, marks it as a mesh. The content alone cannot tell, since a
/// table may begin with a whole number, as a TetGen file does.
bool is_named_as_mesh(std::filesystem::path path) {
  const std::string extension = lowered(path.extension().string());
  std::error_code error;
  return std::set<std::string>{".node", ".ele", ".face", ".edge", ".msh", ".mesh"}.contains(extension) ||
         (std::filesystem::exists(path.replace_extension(".ele"), error) && extension != ".csv");
}

} // namespace

Inspection inspect(const std::string& path, const TableHints& hints) {
  std::error_code error;
  if (!std::filesystem::exists(path, error)) {
    const bool may_be_shipped =
        path.find_first_of("./") == std::string::npos && !std::filesystem::exists(path + ".node", error);
    return may_be_shipped ? inspect_platform(Platform::locate(path)) : inspect_mesh(path);
  }
  const LoadedFile file = load(path);
  refuse_foreign_mesh(file);
  const FileKind kind = kind_of(file.text);
  switch (kind == FileKind::tetgen && !is_named_as_mesh(path) ? FileKind::unknown : kind) {
  case FileKind::xml:
    return inspect_platform(file);
  case FileKind::matrix_market:
    return inspect_matrix(parse_matrix_market(file));
  case FileKind::unknown:
    return inspect_table(
        TableFile(file, hints, "a mesh (Gmsh, TetGen, Medit), a Matrix Market file, a SimGrid platform or a table"));
  default:
    return inspect_mesh(path);
  }
}

std::string inspection_text(const Inspection& inspection) {
  std::string text = fields_text(inspection);
  if (const auto* mesh = std::get_if<MeshSummary>(&inspection.content)) {
    text += field_line("bounding_box", text_of(mesh->layout.box)) + groups_text("boundaries", mesh->boundaries) +
            groups_text("regions", mesh->regions);
  }
  if (const auto* table = std::get_if<TableSummary>(&inspection.content)) {
    text += table_text(*table);
  }
  if (const auto* platform = std::get_if<PlatformSummary>(&inspection.content);
      platform != nullptr && platform->groups) {
    using Row = PlatformSummary::Group;
    text += text_of(make_table("host_groups", "host_groups", *platform->groups,
                               {{"first", &Row::first},
                                {"hosts", &Row::hosts},
                                {"cores", &Row::cores},
                                {"flop/s", &Row::speed},
                                {"unusable", &Row::unusable},
                                {"last", &Row::last}}));
    using Message = SimulatedMessage;
    text += !platform->messages ? ""
                                : text_of(make_table("messages", "Messages (simulated)", *platform->messages,
                                                     {{"bytes", &Message::bytes},
                                                      {"seconds one way", &Message::seconds},
                                                      {"bytes per second of a stream", &Message::bandwidth},
                                                      {"seconds within a node", &Message::seconds_within_node}}));
  }
  return text;
}

} // namespace parareal
