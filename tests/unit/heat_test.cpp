// Tests the discretisation of the heat equation against analytic solutions.
#include "numerics/formulas/tables.hpp"
#include "numerics/mesh/apartment.hpp"
#include "numerics/problems/general_heat.hpp"
#include "numerics/problems/linear_heat.hpp"
#include "numerics/problems/linear_problem.hpp"

#include <gtest/gtest.h>
#include <numbers>

namespace parareal {
namespace {

using std::numbers::pi;

/// Meshes the unit square or cube, with `cells` intervals along each side. Boundary 1 is x = 0 and boundary 2 is x = 1;
/// region 1 is x > 1/2.
Mesh unit_box(int dimension, VertexIndex cells) {
  const VertexIndex n = cells + 1;
  Mesh mesh;
  mesh.dimension = dimension;
  std::vector<VertexIndex> strides{1, n, n * n};
  strides.resize(static_cast<std::size_t>(dimension));
  for (VertexIndex vertex = 0; vertex < strides.back() * n; ++vertex) {
    const std::array at{vertex % n, vertex / n % n, vertex / n / n};
    mesh.vertices.push_back({1.0 * at[0] / cells, 1.0 * at[1] / cells, 1.0 * at[2] / cells});
    for (bool more = std::ranges::max(at) < cells; more; more = std::next_permutation(strides.begin(), strides.end())) {
      Simplex cell{vertex, no_vertex, no_vertex, no_vertex};
      for (std::size_t i = 0; i < strides.size(); ++i) {
        cell.at(i + 1) = cell.at(i) + strides[i];
      }
      if (2 * at[0] >= cells) {
        mesh.regions[1].members.push_back(mesh.cells.size());
      }
      mesh.cells.push_back(cell);
    }
  }
  for (const Simplex& facet : outer_facets(mesh)) {
    for (const int side : {0, 1}) {
      if (std::ranges::all_of(
              facet, [&](VertexIndex corner) { return corner == no_vertex || mesh.vertices[corner][0] == side; })) {
        mesh.boundaries[side + 1].members.push_back(facet);
      }
    }
  }
  return mesh;
}

/// An exact temperature, as a function of place and time.
using Solution = std::function<double(const Point&, double)>;

/// Chooses the solver under test. `fitting` is the fast linear one wherever the equation allows it, and `general` is
/// always GeneralHeat.
enum class Path { fitting, general };

/// Starts from the `exact` solution at time 0, and returns the computed temperature at every vertex at the time `end`.
Vector solved(const Mesh& mesh, const HeatData& data, const Stepping& stepping, double end, const Solution& exact,
              Path path = Path::fitting) {
  const auto equation = std::make_shared<HeatEquation>(mesh, data, std::make_shared<Tables>());
  Vector field(mesh.vertices.size());
  std::ranges::transform(mesh.vertices, field.begin(), [&](const Point& point) { return exact(point, 0); });
  Vector state = equation->constraints.unknowns_of(field);
  if (path == Path::fitting && equation->why_general().empty()) {
    LinearProblem(*assemble_heat(*equation), {stepping, {}, end}).fine_alone(state, {0, 0, end});
  } else {
    GeneralHeat(equation, state, 0, {stepping, {}, end}).fine_alone(state, {0, 0, end});
  }
  return equation->field_of(state, end);
}

/// Returns the largest difference at any vertex between the computed and the `exact` temperature at the time `end`.
double error_of(const Mesh& mesh, const HeatData& data, const Stepping& stepping, double end, const Solution& exact) {
  Vector field = solved(mesh, data, stepping, end, exact);
  std::ranges::transform(field, mesh.vertices, field.begin(),
                         [&](double u, const Point& x) { return u - exact(x, end); });
  return view(field).lpNorm<Eigen::Infinity>();
}

/// Makes a quantity of the heat problem from the text of a formula.
Quantity f(const char* text) { return Quantity(std::string(text)); }

/// Returns the exact solution on the unit square or cube that is 2 on the boundary, plus the slowest decaying sine
/// mode.
Solution sine_mode(int dimension) {
  return [=](const Point& x, double t) {
    return 2 + std::exp(-dimension * pi * pi * t) * std::sin(pi * x[0]) * std::sin(pi * x[1]) *
                   (dimension == 3 ? std::sin(pi * x[2]) : 1);
  };
}
const HeatData held{.dirichlet = {{"all", 2}}}; ///< A problem whose whole boundary is held at the temperature 2.

TEST(Heat, IsOfSecondOrderInSpace) {
  for (const int dimension : {2, 3}) {
    const auto error = [&](VertexIndex cells) {
      return error_of(unit_box(dimension, cells), held, {Scheme::trapezoidal, 100}, 0.02, sine_mode(dimension));
    };
    EXPECT_NEAR(std::log2(error(8) / error(16)), 2, 0.1);
  }
}

TEST(Heat, IsOfFirstAndSecondOrderInTime) {
  const Mesh mesh = unit_box(2, 256);
  const auto error = [&](Scheme scheme, std::size_t steps) {
    return error_of(mesh, held, {scheme, steps}, 0.1, sine_mode(2));
  };
  EXPECT_NEAR(std::log2(error(Scheme::backward_euler, 16) / error(Scheme::backward_euler, 32)), 1, 0.05);
  EXPECT_NEAR(std::log2(error(Scheme::trapezoidal, 4) / error(Scheme::trapezoidal, 8)), 2, 0.05);
}

TEST(Heat, ReachesTheSteadyStatesOfFluxConvectionAndLayers) {
  for (const int dimension : {2, 3}) {
    const auto error = [&](const HeatData& data, const std::function<double(double)>& steady) {
      return error_of(unit_box(dimension, 4), data, {Scheme::backward_euler, 20}, 1000,
                      [&](const Point& x, double t) { return t == 0 ? 0 : steady(x[0]); });
    };
    EXPECT_LT(error({.dirichlet = {{"1", 5}}, .flux = {{"2", 3}}}, [](double x) { return 5 + 3 * x; }), 1e-10);
    EXPECT_LT(error({.dirichlet = {{"1", 0}}, .robin = {{"2", 3, 8}}}, [](double x) { return 6 * x; }), 1e-10);
    EXPECT_LT(error({.dirichlet = {{"1", 0}, {"2", 5}}, .diffusivity = {{"1", 4}}},
                    [](double x) { return std::min(8 * x, 3 + 2 * x); }),
              1e-10);
  }
}

TEST(Heat, ASourceWarmsAnInsulatedBodyEvenly) {
  EXPECT_LT(error_of(unit_box(3, 3), {.source = {{"all", 7}}}, {}, 2, [](const Point&, double t) { return 1 + 7 * t; }),
            1e-10);
}

// The solutions of the next two tests are linear in x, so the elements are exact and only the time steps err.
TEST(Heat, KeepsItsOrderWithMovingDirichletValues) {
  const HeatData data{.dirichlet = {{"1", f("cos(3*t)")}, {"2", f("cos(3*t) + sin(2*t)")}},
                      .source = {{"all", f("-3*sin(3*t) + 2*x*cos(2*t)")}},
                      .conductivity = {{"all", 0.3}},
                      .capacity = {{"all", 1}}};
  const Solution exact = [](const Point& x, double t) { return std::cos(3 * t) + x[0] * std::sin(2 * t); };
  for (const Scheme& scheme : scheme_table) {
    const auto error = [&](std::size_t steps) { return error_of(unit_box(2, 6), data, {scheme, steps}, 1, exact); };
    EXPECT_NEAR(std::log2(error(200) / error(400)), scheme.name == "backward-euler" ? 1 : 2, 0.1) << scheme.name;
  }
}

TEST(Heat, KeepsItsOrderWhereTheConductivityDependsOnU) {
  const HeatData data{.dirichlet = {{"1", f("2 + cos(3*t)")}, {"2", f("2 + cos(3*t) + sin(2*t)")}},
                      .source = {{"all", f("-3*sin(3*t) + 2*x*cos(2*t) - 0.1*sin(2*t)^2")}},
                      .conductivity = {{"all", f("0.1 + 0.1*u")}},
                      .capacity = {{"all", 1}}};
  const Solution exact = [](const Point& x, double t) { return 2 + std::cos(3 * t) + x[0] * std::sin(2 * t); };
  for (const Scheme& scheme : scheme_table) {
    const auto error = [&](std::size_t steps) { return error_of(unit_box(3, 4), data, {scheme, steps}, 1, exact); };
    EXPECT_NEAR(std::log2(error(200) / error(400)), scheme.name == "backward-euler" ? 1 : 2, 0.1) << scheme.name;
  }
}

TEST(Heat, TheFastPathAgreesWithTheGeneralOne) {
  constexpr double g = 1 - std::numbers::sqrt2 / 2;
  constexpr double w = std::numbers::sqrt2 / 4;
  std::vector<Scheme> schemes(scheme_table.begin(), scheme_table.end());
  schemes.push_back({"tr-bdf2", "", 3, {{{0}, {g, g}, {w, w, g}}}});
  HeatData data{.dirichlet = {{"1", f("(1 + y) * sin(t) - 3")}},
                .flux = {{"2", f("t^2 / (1 + z) - y")}},
                .robin = {{"2", f("2 + y"), f("-(y + t) * (z - cos(t))")}},
                .source = {{"1", f("exp(-t) * x")}},
                .conductivity = {{"all", f("1 + x*y")}, {"1", 7}},
                .capacity = {{"all", 2}, {"1", f("1 + x + z^2")}}};
  const Solution start = [](const Point& x, double) { return x[1] - x[0]; };
  for (const Scheme& scheme : schemes) {
    for (const int dimension : {2, 3}) {
      data.lumped = dimension == 2;
      const Mesh mesh = unit_box(dimension, 4);
      ASSERT_EQ(HeatEquation(mesh, data, std::make_shared<Tables>()).why_general(), "");
      const Vector fast = solved(mesh, data, {scheme, 5}, 1, start);
      EXPECT_LT((view(fast) - view(solved(mesh, data, {scheme, 5}, 1, start, Path::general))).norm(), 1e-8)
          << scheme.name;
    }
  }
}

TEST(Heat, NoStepJumpsOverLatentHeat) {
  const HeatData data{
      .source = {{"all", 100}}, .conductivity = {{"all", 1}}, .capacity = {{"all", f("abs(u - 30) < 0.25 ? 61 : 1")}}};
  for (const Scheme& scheme : scheme_table) { // The source gives 100 units of heat, of which 30 become latent.
    EXPECT_LT(error_of(unit_box(2, 2), data, {scheme, 2}, 1, [](const Point&, double t) { return 5 + 70 * t; }), 0.3)
        << scheme.name;
  }
}

TEST(Apartment, HasAboutTheNodesAskedFor) {
  for (const std::size_t nodes : {std::size_t{3000}, apartment_nodes}) {
    for (const double min_cell : {0.0, 0.005}) {
      const Mesh mesh = apartment_mesh(nodes, min_cell);
      EXPECT_NEAR(static_cast<double>(mesh.vertices.size()) / static_cast<double>(nodes), 1, 0.15);
      EXPECT_NEAR(volume(mesh), volume(apartment_mesh(500, 0)), 1e-9);
    }
  }
}

} // namespace
} // namespace parareal
