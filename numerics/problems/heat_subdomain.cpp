#include "numerics/problems/heat_subdomain.hpp"

#include "numerics/problems/assembler.hpp"

namespace parareal {

SparseMatrix couplings_of(const HeatEquation& equation) {
  Assembler assembler(equation);
  const auto add = [&](const Simplex& simplex) { assembler.add(simplex, {}, 0, {}); };
  std::ranges::for_each(equation.mesh.cells, add);
  std::ranges::for_each(equation.terms, [&](const Term& term) { std::ranges::for_each(term.facets, add); });
  SparseMatrix couplings;
  couplings.swap(assembler.mass);
  couplings.makeCompressed();
  return couplings;
}

HeatEquation equation_on(const Subdomain& subdomain, const HeatEquation& whole, const Vector& start) {
  HeatEquation part;
  part.mesh.dimension = whole.mesh.dimension;
  part.absolute_zero = whole.absolute_zero;
  part.has_unit = whole.has_unit;
  part.lumped = whole.lumped;
  std::vector<VertexIndex> local(whole.mesh.vertices.size(), no_vertex);
  const auto number = [&](VertexIndex vertex) {
    if (vertex != no_vertex && local[vertex] == no_vertex) {
      local[vertex] = static_cast<VertexIndex>(part.mesh.vertices.size());
      part.mesh.vertices.push_back(whole.mesh.vertices[vertex]);
    }
    return vertex == no_vertex ? no_vertex : local[vertex];
  };
  for (const std::uint32_t unknown : subdomain.unknowns) {
    part.constraints.free_vertices.push_back(number(whole.constraints.free_vertices[unknown]));
  }
  const auto keep = [&](Simplex simplex, std::vector<Simplex>& kept) {
    const auto is_own = [&](VertexIndex corner) { return corner != no_vertex && local[corner] < subdomain.owned; };
    if (std::ranges::none_of(simplex, is_own)) {
      return false;
    }
    std::ranges::transform(simplex, simplex.begin(), number);
    kept.push_back(simplex);
    return true;
  };
  std::vector<std::size_t> cell_of;
  for (const Simplex& cell : whole.mesh.cells) {
    cell_of.push_back(keep(cell, part.mesh.cells) ? part.mesh.cells.size() - 1 : SIZE_MAX);
  }
  for (const Term& term : whole.terms) {
    const Simplex& first = term.facets.empty() ? whole.mesh.cells[term.cells[0]] : term.facets[0];
    Term own{term.kind, term.value, term.ambient, {}, {}, start[first[0]]};
    std::ranges::for_each(term.facets, [&](const Simplex& facet) { keep(facet, own.facets); });
    for (const std::size_t cell : term.cells) {
      if (cell_of[cell] != SIZE_MAX) {
        own.cells.push_back(cell_of[cell]);
      }
    }
    if (!own.cells.empty() || !own.facets.empty()) {
      part.terms.push_back(std::move(own));
    }
  }
  part.constraints.values = whole.constraints.values;
  for (const auto& [vertex, value] : whole.constraints.fixed) {
    if (local[vertex] != no_vertex) {
      part.constraints.fixed.emplace_back(local[vertex], value);
    }
  }
  std::ranges::sort(part.constraints.fixed);
  return part;
}

} // namespace parareal
