#include "numerics/problems/selection.hpp"

#include "numerics/io/mesh_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <numeric>

namespace parareal {
namespace {

/// Explains, for an error message, why a `tag` that the mesh file names selects nothing of this `dimension`: its group
/// is empty, or has another dimension. Returns nothing if the file does not name the tag.
std::optional<std::string> why_unusable(const Mesh& mesh, const std::string& tag, int dimension) {
  std::optional<std::string> reason;
  for (const auto& [name, group] : mesh.names) {
    const auto [its_dimension, number] = group;
    if (its_dimension == dimension && (name == tag || std::to_string(number) == tag)) {
      return concat("the file names it, but no element of the mesh is in it. ", save_all_remedy);
    }
    if (name == tag) {
      constexpr std::array kinds{"points", "lines", "surfaces", "volumes"};
      reason = its_dimension == mesh.dimension ? "that is a region"
               : its_dimension == mesh.dimension - 1
                   ? "that is a boundary"
                   : concat("that is a group of ", kinds.at(static_cast<std::size_t>(its_dimension)));
    }
  }
  return reason;
}

/// Returns the members (facets or cells) of the `groups` whose name, or failing that whose number, is `tag`. For the
/// tag `all` it returns `all()`. Otherwise it throws an InputError that names `option` and lists the known tags.
template <class Member, class All>
std::vector<Member> select(const Mesh& mesh, const std::map<std::int64_t, Group<Member>>& groups,
                           const std::string& tag, const char* option, All all) {
  constexpr bool facets = std::same_as<Member, Simplex>;
  std::vector<Member> members;
  const auto collect = [&](auto matches) {
    for (const auto& [number, group] : groups) {
      if (matches(number, group.name)) {
        members.insert(members.end(), group.members.begin(), group.members.end());
      }
    }
    return !members.empty();
  };
  if (collect([&](std::int64_t, const std::string& name) { return name == tag; }) ||
      collect([&](std::int64_t number, const std::string&) { return std::to_string(number) == tag; })) {
    return members;
  }
  if (same_word(tag, "all")) {
    return all();
  }
  std::string known;
  for (const auto& [number, group] : groups) {
    known += concat(number, group.name.empty() ? "" : " (" + group.name + ")", ", ");
  }
  const std::optional<std::string> reason = tag.find('=') != std::string::npos
                                                ? "give the option once for each tag"
                                                : why_unusable(mesh, tag, mesh.dimension - (facets ? 1 : 0));
  throw InputError(concat(option, ": the mesh has no ", facets ? "boundary" : "region", " '", tag, "'; it has ", known,
                          "all", reason ? " (" + *reason + ")" : ""));
}

} // namespace

std::vector<Simplex> select_facets(const Mesh& mesh, const std::string& tag, const char* option) {
  return select(mesh, mesh.boundaries, tag, option, [&] {
    std::vector<Simplex> outer = outer_facets(mesh);
    if (outer.empty()) {
      throw InputError(concat(option, ": 'all' selects nothing: the mesh is a closed surface with no volume cells. ",
                              "To mesh and save the inside, give Gmsh a Physical Volume and -3"));
    }
    return outer;
  });
}

std::vector<std::size_t> select_cells(const Mesh& mesh, const std::string& tag, const char* option) {
  return select(mesh, mesh.regions, tag, option, [&] {
    std::vector<std::size_t> cells(mesh.cells.size());
    std::iota(cells.begin(), cells.end(), 0);
    return cells;
  });
}

std::string regions_without(const Mesh& mesh, const std::vector<bool>& given) {
  constexpr std::size_t most = 20;
  std::string text;
  std::size_t count = 0;
  std::vector<bool> named = given;
  for (const auto& [tag, region] : mesh.regions) {
    if (!std::ranges::all_of(region.members, [&](std::size_t cell) { return given[cell]; }) && ++count <= most) {
      text += concat(count == 1 ? "" : ", ", region.name.empty() ? concat(tag) : "'" + region.name + "'");
    }
    std::ranges::for_each(region.members, [&](std::size_t cell) { named[cell] = true; });
  }
  text = count == 0 ? ""
                    : concat(count == 1 ? "region " : "regions ", text,
                             count > most ? concat(" and ", count - most, " more") : "");
  const auto loose = std::ranges::count(named, false);
  return loose == 0 ? text : concat(text, count == 0 ? "" : " and ", loose, " cells that are in no region");
}

} // namespace parareal
