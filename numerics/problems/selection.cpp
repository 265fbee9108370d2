#include "numerics/problems/selection.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <numeric>

namespace parareal {
namespace {

template <class Member, class All>
std::vector<Member> select(const std::map<std::int64_t, Group<Member>>& groups, const std::string& tag,
                           const char* option, const char* kind, All all) {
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
  throw InputError(concat(option, ": the mesh has no ", kind, " '", tag, "'; it has ", known, "all"));
}

} // namespace

std::vector<Simplex> select_facets(const Mesh& mesh, const std::string& tag, const char* option) {
  return select(mesh.boundaries, tag, option, "boundary", [&] { return outer_facets(mesh); });
}

std::vector<std::size_t> select_cells(const Mesh& mesh, const std::string& tag, const char* option) {
  return select(mesh.regions, tag, option, "region", [&] {
    std::vector<std::size_t> cells(mesh.cells.size());
    std::iota(cells.begin(), cells.end(), 0);
    return cells;
  });
}

} // namespace parareal
