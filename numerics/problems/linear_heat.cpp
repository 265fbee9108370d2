#include "numerics/problems/linear_heat.hpp"

#include "numerics/problems/assembler.hpp"

namespace parareal {
namespace {

using Kind = Term::Kind;

/// The order of the sums decides their last bits, which a checkpoint's identity depends on.
class LinearAssembly {
public:
  explicit LinearAssembly(const HeatEquation& equation)
      : equation_(equation), assembler_(equation), loads_(equation.constraints.free_vertices.size()) {
    for (const Term& term : equation.terms) {
      const bool supplies = term.kind == Kind::source || term.kind == Kind::flux;
      parts_of_term_.push_back(parts_of(supplies ? term.value : term.ambient));
    }
    std::ranges::transform(equation.constraints.values, std::back_inserter(parts_of_value_),
                           [&](const Formula& value) { return parts_of(value); });
  }

  void add_cells() {
    const std::vector<Simplex>& cells = equation_.mesh.cells;
    std::vector<std::array<std::uint32_t, 3>> terms_of(cells.size()); // counted from 1
    for (std::uint32_t number = 1; const Term& term : equation_.terms) {
      std::ranges::for_each(term.cells,
                            [&](std::size_t cell) { terms_of[cell].at(static_cast<std::size_t>(term.kind)) = number; });
      ++number;
    }
    const auto term = [&](std::uint32_t number) -> const Term& { return equation_.terms[number - 1]; };
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const auto [capacity, conductivity, source] = terms_of[cell];
      if (source != 0) {
        supply(cells[cell], term(source), 1);
      }
      add(cells[cell], on(cells[cell], term(capacity).value), on(cells[cell], term(conductivity).value).mean, {});
    }
  }

  void add_facets(Kind kind) {
    std::map<Simplex, const Term*> term_of;
    for (const Term& term : equation_.terms) {
      for (const Simplex& facet : term.kind == kind ? term.facets : std::vector<Simplex>{}) {
        term_of[facet] = &term;
      }
    }
    for (const auto& [facet, term] : term_of) {
      supply(facet, *term, kind == Kind::convection ? term->value : 1);
      add(facet, {}, 0, kind == Kind::convection ? on(facet, term->value) : Coefficient{});
    }
  }

  std::shared_ptr<LinearSystem> finish() {
    const auto system = std::make_shared<LinearSystem>(LinearSystem{{}, {}, loads_.constant, loads_.finish()});
    system->mass.swap(assembler_.mass); // Eigen's sparse matrices would be copied, not moved
    system->stiffness.swap(assembler_.stiffness);
    system->mass.makeCompressed();
    system->stiffness.makeCompressed();
    system->known_symmetric = true;
    return system;
  }

private:
  using Parts = std::vector<std::pair<ForcingBuilder::Signal, Formula>>;

  Parts parts_of(const Formula& formula) {
    Parts parts;
    const std::vector<Formula::Product> products = formula.products().value();
    for (const Formula::Product& product : products) {
      parts.emplace_back(loads_.add_signal(product.in_time), product.in_space);
    }
    return parts;
  }

  [[nodiscard]] Coefficient on(const Simplex& simplex, const Formula& formula, const Formula& factor = 1) const {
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

  void supply(const Simplex& simplex, const Term& term, const Formula& factor) {
    const std::size_t corners = corner_count(simplex);
    const double size = measure(equation_.mesh.vertices, simplex);
    for (const auto& [signal, shape] : parts_of_term_[static_cast<std::size_t>(&term - equation_.terms.data())]) {
      const Coefficient density = on(simplex, shape, factor);
      for (std::size_t i = 0; i < corners; ++i) {
        if (const Eigen::Index row = assembler_.unknown(simplex[i]); row >= 0) {
          loads_.add(static_cast<std::size_t>(row), signal, density.moment(i, corners, size));
        }
      }
    }
  }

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
  ForcingBuilder loads_;
  std::vector<Parts> parts_of_term_;
  std::vector<Parts> parts_of_value_;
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
