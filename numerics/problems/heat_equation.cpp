#include "numerics/problems/heat_equation.hpp"

#include "numerics/io/words.hpp"
#include "numerics/problems/selection.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal {
namespace {

using Kind = Term::Kind;
constexpr double largest = std::numeric_limits<double>::max();
/// The values that a capacity, conductivity or diffusivity may take: any finite number above zero.
constexpr AllowedRange positive{std::numeric_limits<double>::denorm_min(), largest, "positive"};
/// Marks a vertex to which no Dirichlet entry applies.
constexpr std::size_t no_entry = SIZE_MAX;

/// Fills in a HeatEquation's constraints and terms from the user's entries, by looking up their tags in the mesh and
/// parsing their formulas. Where entries of one option overlap, the later one wins.
class TagResolver {
public:
  TagResolver(HeatEquation& equation, std::shared_ptr<Tables> tables)
      : equation_(equation), mesh_(equation.mesh), tables_(std::move(tables)) {}

  /// Makes the formula for a user's value, limited to the `allowed` range. Its messages name the `option` and `tag`.
  [[nodiscard]] Formula formula(const Quantity& quantity, const std::string& option, const std::string& tag,
                                AllowedRange allowed) const {
    return {quantity, tables_, concat(option, " on ", shown(tag)), allowed};
  }

  /// Divides the vertices into fixed and free ones by the Dirichlet `entries`. Throws InputError if none stays free.
  void constrain(const std::vector<Assignment>& entries, AllowedRange allowed) {
    Constraints& constraints = equation_.constraints;
    std::vector<std::size_t> value_of(mesh_.vertices.size(), no_entry);
    for (const Assignment& entry : entries) {
      for (const Simplex& facet : select_facets(mesh_, entry.tag, "--dirichlet")) {
        std::for_each_n(facet.begin(), corner_count(facet),
                        [&](VertexIndex corner) { value_of[corner] = constraints.values.size(); });
      }
      constraints.values.push_back(formula(entry.value, "--dirichlet", entry.tag, allowed));
    }
    for (VertexIndex vertex = 0; vertex < value_of.size(); ++vertex) {
      value_of[vertex] == no_entry ? constraints.free_vertices.push_back(vertex)
                                   : constraints.fixed.push_back({vertex, value_of[vertex]});
    }
    if (constraints.free_vertices.empty()) {
      throw InputError("--dirichlet fixes every vertex of the mesh, so there is nothing to solve for");
    }
  }

  /// Adds a term of this kind for each entry of a region option. Cells without an entry get the `usual` value, or no
  /// term if that is zero. If `usual` is empty, such cells cause an InputError.
  void add_on_cells(Kind kind, const char* option, const std::vector<Assignment>& entries, AllowedRange allowed,
                    std::optional<double> usual) {
    std::vector<Term>& terms = equation_.terms;
    const std::size_t unset = terms.size();
    std::vector<std::size_t> term_of(mesh_.cells.size(), unset);
    terms.push_back({kind, usual.value_or(0)});
    for (const Assignment& entry : entries) {
      std::ranges::for_each(select_cells(mesh_, entry.tag, option),
                            [&](std::size_t cell) { term_of[cell] = terms.size(); });
      terms.push_back({kind, formula(entry.value, option, entry.tag, allowed)});
    }
    std::vector<bool> given(term_of.size());
    for (std::size_t cell = 0; cell < term_of.size(); ++cell) {
      terms[term_of[cell]].cells.push_back(cell);
      given[cell] = term_of[cell] != unset;
    }
    if (!usual && !terms[unset].cells.empty()) {
      throw InputError(concat(option, " is missing for ", regions_without(mesh_, given),
                              "; every region needs both --conductivity and --capacity"));
    }
    if (usual == 0) {
      terms[unset].cells.clear();
    }
  }

  /// Adds the term `term_for(entry)` for each entry of a boundary option, on the facets that no later entry takes.
  template <class Entry>
  void add_on_facets(const char* option, const std::vector<Entry>& entries, const auto& term_for) {
    std::map<Simplex, std::size_t> term_of;
    for (const Entry& entry : entries) {
      std::ranges::for_each(select_facets(mesh_, entry.tag, option),
                            [&](const Simplex& facet) { term_of[facet] = equation_.terms.size(); });
      equation_.terms.push_back(term_for(entry));
    }
    for (const auto& [facet, term] : term_of) {
      equation_.terms[term].facets.push_back(facet);
    }
  }

  /// Adds a convection or radiation term for each entry. `coefficient` names the entries' coefficient in messages,
  /// `allowed` limits its values, and `temperature` limits those of the ambient temperature.
  void add_exchanges(Kind kind, const char* option, const std::vector<Exchange>& entries, const char* coefficient,
                     AllowedRange allowed, AllowedRange temperature) {
    add_on_facets(option, entries, [&](const Exchange& entry) {
      return Term{kind, formula(entry.coefficient, concat(coefficient, " of ", option), entry.tag, allowed),
                  formula(entry.ambient, concat("the ambient value of ", option), entry.tag, temperature)};
    });
  }

private:
  HeatEquation& equation_;
  const Mesh& mesh_;
  std::shared_ptr<Tables> tables_;
};

/// Returns why a formula cannot be part of a linear system with constant matrices and separable loads, or an empty
/// string if it can. `in_matrix` says that it is a coefficient of the temperature, and so must not vary in time.
std::string why_general(const Formula& formula, bool in_matrix) {
  return formula.in_u()                   ? formula.name() + " depends on u"
         : in_matrix && formula.in_time() ? formula.name() + " depends on t"
         : !formula.products()            ? formula.name() + " is no short sum of products g(t) * b(x, y, z)"
                                          : "";
}

} // namespace

Vector Constraints::unknowns_of(const Vector& field) const {
  Vector unknowns(free_vertices.size());
  std::ranges::transform(free_vertices, unknowns.begin(), [&](VertexIndex vertex) { return field[vertex]; });
  return unknowns;
}

HeatEquation::HeatEquation(Mesh given, const HeatData& data, const std::shared_ptr<Tables>& tables)
    : mesh(std::move(given)), absolute_zero(data.unit == TemperatureUnit::celsius ? -273.15 : 0),
      has_unit(data.unit.has_value()), lumped(data.lumped) {
  const AllowedRange temperature =
      data.unit ? AllowedRange{absolute_zero, largest, "a temperature above absolute zero in the --temperature-unit"}
                : AllowedRange{};
  TagResolver resolver(*this, tables);
  resolver.constrain(data.dirichlet, temperature);
  if (data.conductivity.empty() && data.capacity.empty()) {
    resolver.add_on_cells(Kind::capacity, "", {}, {}, 1);
    resolver.add_on_cells(Kind::conductivity, "--diffusivity", data.diffusivity, positive, 1);
  } else {
    resolver.add_on_cells(Kind::capacity, "--capacity", data.capacity, positive, std::nullopt);
    resolver.add_on_cells(Kind::conductivity, "--conductivity", data.conductivity, positive, std::nullopt);
  }
  resolver.add_on_cells(Kind::source, "--source", data.source, {}, 0);
  resolver.add_on_facets("--flux", data.flux, [&](const Assignment& entry) {
    return Term{Kind::flux, resolver.formula(entry.value, "--flux", entry.tag, {})};
  });
  resolver.add_exchanges(Kind::convection, "--robin", data.robin, "H", {0, largest, "zero or positive"}, temperature);
  resolver.add_exchanges(Kind::radiation, "--radiation", data.radiation, "the emissivity", {0, 1, "from 0 to 1"},
                         temperature);
  std::erase_if(terms, [](const Term& term) { return term.cells.empty() && term.facets.empty(); });
}

void HeatEquation::hold(Vector& field, double time) const {
  for (const auto& [vertex, value] : constraints.fixed) {
    field[vertex] = constraints.values[value]({mesh.vertices[vertex], time});
  }
}

Vector HeatEquation::field_of(const Vector& state, double time) const {
  Vector field(mesh.vertices.size());
  for (std::size_t i = 0; i < constraints.free_vertices.size(); ++i) {
    field[constraints.free_vertices[i]] = state[i];
  }
  hold(field, time);
  return field;
}

std::vector<Simplex> HeatEquation::simplices_of(const Term& term) const {
  std::vector<Simplex> simplices = term.facets;
  std::ranges::transform(term.cells, std::back_inserter(simplices), [&](std::size_t cell) { return mesh.cells[cell]; });
  return simplices;
}

std::string HeatEquation::why_general() const {
  std::vector<std::string> reasons;
  for (const Term& term : terms) {
    reasons.push_back(term.kind == Kind::radiation
                          ? "--radiation is nonlinear"
                          : parareal::why_general(term.value, term.kind != Kind::source && term.kind != Kind::flux));
    reasons.push_back(parareal::why_general(term.ambient, false));
  }
  std::ranges::transform(constraints.values, std::back_inserter(reasons),
                         [](const Formula& value) { return parareal::why_general(value, false); });
  std::erase(reasons, "");
  return reasons.empty() ? "" : reasons[0];
}

bool HeatEquation::linear() const {
  return std::ranges::none_of(
      terms, [](const Term& term) { return term.kind == Kind::radiation || term.value.in_u() || term.ambient.in_u(); });
}

std::string HeatEquation::fingerprint() const {
  std::string parts = parareal::fingerprint(mesh.vertices, mesh.cells, absolute_zero, lumped);
  for (const Term& term : terms) {
    parts +=
        parareal::fingerprint(term.kind, term.value.fingerprint(), term.ambient.fingerprint(), term.cells, term.facets);
  }
  for (const auto& [vertex, value] : constraints.fixed) {
    parts += parareal::fingerprint(vertex, constraints.values[value].fingerprint());
  }
  return parareal::fingerprint(parts);
}

} // namespace parareal
