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
    std::vector<std::array<const Term*, 3>> terms_of(cells.size());
    for (const Term& term : equation_.terms) {
      std::ranges::for_each(term.cells,
                            [&](std::size_t cell) { terms_of[cell].at(static_cast<std::size_t>(term.kind)) = &term; });
    }
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const auto [capacity, conductivity, source] = terms_of[cell];
      if (source != nullptr) {
        supply(cells[cell], *source, 1);
      }
      add(cells[cell], on(cells[cell], capacity->value), on(cells[cell], conductivity->value).mean, {});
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

  LinearSystem finish() {
    assembler_.mass.makeCompressed();
    assembler_.stiffness.makeCompressed();
    LinearSystem system{{}, {}, loads_.constant, loads_.finish()};
    system.mass.swap(assembler_.mass);
    system.stiffness.swap(assembler_.stiffness);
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

LinearSystem assemble_heat(const HeatEquation& equation) {
  LinearAssembly assembly(equation);
  assembly.add_cells();
  assembly.add_facets(Kind::flux);
  assembly.add_facets(Kind::convection);
  return assembly.finish();
}

} // namespace parareal
