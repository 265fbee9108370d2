#include "numerics/problems/linear_heat.hpp"

#include "numerics/problems/assembler.hpp"

namespace parareal {
namespace {

using Kind = Term::Kind;

/// Builds the matrices and loads of a linear heat equation, element by element. The order of the sums must not change:
/// it decides their last bits, on which the identity of a checkpoint depends.
class LinearAssembly {
public:
  explicit LinearAssembly(const HeatEquation& equation)
      : equation_(equation), assembler_(equation), loads_(equation.constraints.free_vertices.size()) {
    for (const Term& term : equation.terms) {
      const bool supplies = term.kind == Kind::source || term.kind == Kind::flux;
      parts_of_term_.push_back(separate(supplies ? term.value : term.ambient));
    }
    std::ranges::transform(equation.constraints.values, std::back_inserter(parts_of_value_),
                           [&](const Formula& value) { return separate(value); });
  }

  /// Adds every cell's capacity and conductivity to the matrices, and its source to the loads.
  void add_cells() {
    const std::vector<Simplex>& cells = equation_.mesh.cells;
    // Each cell gets the numbers of its capacity, conductivity and source terms, counted from 1. Zero means none.
    std::vector<std::array<std::uint32_t, 3>> terms_of(cells.size());
    for (std::uint32_t number = 1; const Term& term : equation_.terms) {
      std::ranges::for_each(term.cells,
                            [&](std::size_t cell) { terms_of[cell].at(static_cast<std::size_t>(term.kind)) = number; });
      ++number;
    }
    const auto term = [&](std::uint32_t number) -> const Term& { return equation_.terms[number - 1]; };
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const auto [capacity, conductivity, source] = terms_of[cell];
      if (source != 0) {
        add_load(cells[cell], term(source), 1);
      }
      add(cells[cell], coefficient_on(cells[cell], term(capacity).value),
          coefficient_on(cells[cell], term(conductivity).value).mean, {});
    }
  }

  /// Adds the boundary terms of one kind, which is flux or convection, to the loads and the stiffness matrix.
  void add_facets(Kind kind) {
    std::map<Simplex, const Term*> term_of;
    for (const Term& term : equation_.terms) {
      for (const Simplex& facet : term.kind == kind ? term.facets : std::vector<Simplex>{}) {
        term_of[facet] = &term;
      }
    }
    for (const auto& [facet, term] : term_of) {
      add_load(facet, *term, kind == Kind::convection ? term->value : 1);
      add(facet, {}, 0, kind == Kind::convection ? coefficient_on(facet, term->value) : Coefficient{});
    }
  }

  /// Moves the assembled matrices and loads into a linear system, and returns it. Call it once, at the end.
  std::shared_ptr<LinearSystem> finish() {
    const auto system = std::make_shared<LinearSystem>(LinearSystem{{}, {}, loads_.constant, loads_.finish()});
    system->mass.swap(assembler_.mass); // Eigen's sparse matrices would be copied by std::move.
    system->stiffness.swap(assembler_.stiffness);
    system->mass.makeCompressed();
    system->stiffness.makeCompressed();
    system->known_symmetric = true;
    return system;
  }

private:
  /// A formula written as a sum of products g(t) b(x). Each element pairs the time signal g with its shape b in space.
  using SeparatedFormula = std::vector<std::pair<ForcingBuilder::Signal, Formula>>;

  /// Splits a formula into products g(t) b(x), and registers each g as a time signal of the loads.
  SeparatedFormula separate(const Formula& formula) {
    SeparatedFormula parts;
    const std::vector<Formula::Product> products = formula.products().value();
    for (const Formula::Product& product : products) {
      parts.emplace_back(loads_.add_signal(product.in_time), product.in_space);
    }
    return parts;
  }

  /// Returns `formula` × `factor` on a simplex, by its values at the Gauss points. Both may depend on the place only.
  [[nodiscard]] Coefficient coefficient_on(const Simplex& simplex, const Formula& formula,
                                           const Formula& factor = 1) const {
    if (formula.constant() && factor.constant()) {
      return {factor({}) * formula({})};
    }
    const std::array<Point, 4> points = gauss_points(equation_.mesh.vertices, simplex);
    std::array<double, 4> values{};
    for (std::size_t i = 0; i < corner_count(simplex); ++i) {
      values[i] = factor({points[i]}) * formula({points[i]});
    }
    return Coefficient::of(std::span(values).first(corner_count(simplex)));
  }

  /// Adds a term's load on one simplex to the unknowns at its corners. The load's density is `factor` times the term's
  /// source, flux or ambient temperature.
  void add_load(const Simplex& simplex, const Term& term, const Formula& factor) {
    const std::size_t corners = corner_count(simplex);
    const double size = measure(equation_.mesh.vertices, simplex);
    for (const auto& [signal, shape] : parts_of_term_[static_cast<std::size_t>(&term - equation_.terms.data())]) {
      const Coefficient density = coefficient_on(simplex, shape, factor);
      for (std::size_t i = 0; i < corners; ++i) {
        if (const Eigen::Index row = assembler_.unknown(simplex[i]); row >= 0) {
          loads_.add(static_cast<std::size_t>(row), signal, density.moment(i, corners, size));
        }
      }
    }
  }

  /// Adds one simplex's integrals to the mass and stiffness matrices. Its couplings to vertices with Dirichlet values
  /// become loads.
  void add(const Simplex& simplex, const Coefficient& capacity, double conductivity, const Coefficient& exchange) {
    assembler_.add(simplex, capacity, conductivity, exchange,
                   [this](std::size_t row, VertexIndex vertex, double mass, double stiffness) {
                     const auto fixed =
                         std::ranges::lower_bound(equation_.constraints.fixed, std::pair(vertex, std::size_t{0}));
                     for (const auto& [signal, shape] : parts_of_value_[fixed->second]) {
                       const double value = shape({equation_.mesh.vertices[vertex]});
                       loads_.add(row, signal, -stiffness * value, mass * value);
                     }
                   });
  }

  const HeatEquation& equation_;
  Assembler assembler_;
  ForcingBuilder loads_; ///< Collects the right-hand side f(t), as shapes in space times signals in time.
  /// For each term of the equation, its source, flux or ambient temperature as a sum of products g(t) b(x).
  std::vector<SeparatedFormula> parts_of_term_;
  /// For each Dirichlet condition, its temperature as a sum of products g(t) b(x).
  std::vector<SeparatedFormula> parts_of_value_;
};

} // namespace

std::shared_ptr<LinearSystem> assemble_heat(const HeatEquation& equation) {
  LinearAssembly assembly(equation);
  assembly.add_cells();
  assembly.add_facets(Kind::flux);
  assembly.add_facets(Kind::convection);
  return assembly.finish();
}

} // namespace parareal
