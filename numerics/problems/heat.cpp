#include "numerics/problems/heat.hpp"

#include "numerics/problems/selection.hpp"
#include "numerics/schemes/linear_system.hpp"
#include "parareal/errors.hpp"

namespace parareal {
namespace {

Vector values_by_cell(const Mesh& mesh, const std::vector<Assignment>& assignments, const char* option,
                      double otherwise) {
  Vector values(mesh.cells.size(), otherwise);
  for (const Assignment& assignment : assignments) {
    for (const std::size_t cell : select_cells(mesh, assignment.tag, option)) {
      values[cell] = assignment.value;
    }
  }
  return values;
}

template <class Condition>
std::map<Simplex, const Condition*> by_facet(const Mesh& mesh, const std::vector<Condition>& conditions,
                                             const char* option) {
  std::map<Simplex, const Condition*> result;
  for (const Condition& condition : conditions) {
    for (const Simplex& facet : select_facets(mesh, condition.tag, option)) {
      result[facet] = &condition;
    }
  }
  return result;
}

/// Adds element contributions, moving those of fixed vertices to the load.
class Assembler {
public:
  Assembler(const Mesh& mesh, const Constraints& constraints)
      : mesh_(mesh), constraints_(constraints), unknown_(mesh.vertices.size(), -1) {
    const auto size = static_cast<Eigen::Index>(constraints.free_vertices.size());
    for (Eigen::Index i = 0; i < size; ++i) {
      unknown_[constraints.free_vertices[static_cast<std::size_t>(i)]] = i;
    }
    // Room for each vertex's neighbours: on a manifold mesh, no more than its cells plus the dimension.
    Eigen::VectorXi room = Eigen::VectorXi::Constant(size, 4);
    for (const Simplex& cell : mesh.cells) {
      for (std::size_t i = 0; i < corner_count(cell); ++i) {
        if (unknown_[cell[i]] >= 0) {
          ++room[unknown_[cell[i]]];
        }
      }
    }
    for (SparseMatrix* matrix : {&system_.mass, &system_.stiffness}) {
      matrix->resize(size, size);
      matrix->reserve(room);
    }
    system_.load.resize(constraints.free_vertices.size());
  }

  /// Over the simplex: `capacity` ∫uv into M; `diffusivity` ∫∇u·∇v and `exchange` ∫uv into K; `supply` ∫v into f.
  void add(const Simplex& simplex, double capacity, double diffusivity, double exchange, double supply) {
    const std::size_t corners = corner_count(simplex);
    const double size = measure(mesh_.vertices, simplex);
    const std::array<Point, 4> slopes = capacity != 0 ? gradients(mesh_.vertices, simplex) : std::array<Point, 4>{};
    for (std::size_t i = 0; i < corners; ++i) {
      const Eigen::Index row = unknown_[simplex[i]];
      if (row < 0) {
        continue;
      }
      double& load = system_.load[static_cast<std::size_t>(row)];
      load += supply * size / static_cast<double>(corners);
      for (std::size_t j = 0; j < corners; ++j) {
        const double overlap = size * (i == j ? 2 : 1) / static_cast<double>(corners * (corners + 1));
        const double stiffness = diffusivity * size * dot(slopes[i], slopes[j]) + exchange * overlap;
        if (const Eigen::Index column = unknown_[simplex[j]]; column < 0) {
          load -= stiffness * constraints_.fixed_values[simplex[j]];
        } else {
          system_.mass.coeffRef(column, row) += capacity * overlap;
          system_.stiffness.coeffRef(column, row) += stiffness;
        }
      }
    }
  }

  LinearSystem finish() {
    system_.mass.makeCompressed();
    system_.stiffness.makeCompressed();
    return std::move(system_);
  }

private:
  const Mesh& mesh_;
  const Constraints& constraints_;
  std::vector<Eigen::Index> unknown_;
  LinearSystem system_;
};

} // namespace

Vector Constraints::unknowns_of(const Vector& field) const {
  Vector unknowns;
  unknowns.reserve(free_vertices.size());
  for (const VertexIndex vertex : free_vertices) {
    unknowns.push_back(field[vertex]);
  }
  return unknowns;
}

Vector Constraints::field_of(const Vector& unknowns) const {
  Vector field = fixed_values;
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    field[free_vertices[i]] = unknowns[i];
  }
  return field;
}

Constraints constrain(const Mesh& mesh, const HeatData& data) {
  Constraints constraints{{}, Vector(mesh.vertices.size())};
  std::vector<bool> fixed(mesh.vertices.size());
  for (const Assignment& condition : data.dirichlet) {
    for (const Simplex& facet : select_facets(mesh, condition.tag, "--dirichlet")) {
      for (std::size_t i = 0; i < corner_count(facet); ++i) {
        fixed[facet[i]] = true;
        constraints.fixed_values[facet[i]] = condition.value;
      }
    }
  }
  for (VertexIndex vertex = 0; vertex < fixed.size(); ++vertex) {
    if (!fixed[vertex]) {
      constraints.free_vertices.push_back(vertex);
    }
  }
  if (constraints.free_vertices.empty()) {
    throw InputError("--dirichlet fixes every vertex of the mesh, so there is nothing to solve for");
  }
  return constraints;
}

LinearSystem assemble_heat(const Mesh& mesh, const HeatData& data, const Constraints& constraints) {
  const Vector diffusivity = values_by_cell(mesh, data.diffusivity, "--diffusivity", 1);
  const Vector source = values_by_cell(mesh, data.source, "--source", 0);
  Assembler assembler(mesh, constraints);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    assembler.add(mesh.cells[cell], 1, diffusivity[cell], 0, source[cell]);
  }
  for (const auto& [facet, flux] : by_facet(mesh, data.flux, "--flux")) {
    assembler.add(facet, 0, 0, 0, flux->value);
  }
  for (const auto& [facet, robin] : by_facet(mesh, data.robin, "--robin")) {
    assembler.add(facet, 0, 0, robin->coefficient, robin->coefficient * robin->ambient);
  }
  return assembler.finish();
}

} // namespace parareal
