// The two forms that the heat equation takes once it is loaded: with constant matrices, and without them.
#pragma once

#include "jobs/equations/linear_equations.hpp"
#include "jobs/equations/recipe.hpp"
#include "numerics/problems/general_heat.hpp"
#include "numerics/problems/heat_subdomain.hpp"
#include "runtime/support/archive.hpp"

namespace parareal {

/// Adds a mesh to the equations `Base`, so that their results are fields on it.
template <class Base> class OnMesh : public Base {
public:
  /// The `arguments` go to the constructor of `Base`.
  template <class... Arguments>
  explicit OnMesh(std::shared_ptr<const HeatEquation> heat, Arguments... arguments)
      : Base(std::move(arguments)...), heat_(std::move(heat)) {
    this->traits.sparse = this->traits.definite_mass = true;
  }

  [[nodiscard]] const Mesh* mesh() const override { return &heat_->mesh; }
  [[nodiscard]] Vector field_of(const Vector& state, double time) const override {
    return heat_->field_of(state, time);
  }
  void free_memory(bool for_results) override {
    Base::free_memory(for_results);
    heat_ = for_results ? heat_ : nullptr;
  }

protected:
  std::shared_ptr<const HeatEquation> heat_;
};

/// A heat equation whose matrices are constant, and whose loads are sums of fixed shapes.
class LinearHeatEquations final : public OnMesh<LinearEquations> {
public:
  using OnMesh::OnMesh;

  [[nodiscard]] std::shared_ptr<const SparseMatrix> couplings() const override {
    return {system_, &system_->stiffness};
  }
  [[nodiscard]] std::string cost_fingerprint(const ProblemRequest& problem) const override {
    return problem.mesh.empty() ? Equations::cost_fingerprint(problem)
                                : fingerprint(heat_->mesh.vertices, heat_->mesh.cells);
  }
};

/// Any other heat equation. Its solvers assemble and iterate in each step.
class GeneralHeatEquations final : public OnMesh<Equations> {
public:
  using OnMesh::OnMesh;

  [[nodiscard]] Propagators make_solvers(const SolverRecipe& recipe) const override {
    Vector start = initial;
    start.insert(start.end(), ghost_initial_values_.begin(), ghost_initial_values_.end());
    return {std::make_unique<GeneralHeat>(heat_, start, recipe.target.start, recipe.target.discretisation,
                                          probe_weights(), recipe.approve, recipe.target.space)};
  }
  [[nodiscard]] Dynamics dynamics(const Discretisation& /*discretisation*/) const override { return {.driven = true}; }

  [[nodiscard]] std::shared_ptr<const SparseMatrix> couplings() const override {
    const auto pattern = std::make_shared<SparseMatrix>();
    couplings_of(*heat_).swap(*pattern);
    return pattern;
  }
  [[nodiscard]] std::unique_ptr<Equations> part_on(const Subdomain& subdomain, double t_start) const override {
    auto part = std::make_unique<GeneralHeatEquations>(
        std::make_shared<HeatEquation>(equation_on(subdomain, *heat_, field_of(initial, t_start))));
    cut_data(subdomain, *part);
    for (const std::uint32_t ghost : std::span(subdomain.unknowns).subspan(subdomain.owned)) {
      part->ghost_initial_values_.push_back(initial[ghost]);
    }
    return part;
  }

  [[nodiscard]] Identity identity(const RunSettings& run) const override {
    Identity values = Equations::identity(run);
    values["mesh, formulas and tables (checksum)"] = heat_->fingerprint();
    return values;
  }
  /// All of the data counts, since it decides how many iterations a step takes.
  [[nodiscard]] std::string cost_fingerprint(const ProblemRequest& /*problem*/) const override {
    return heat_->fingerprint();
  }

private:
  /// The initial values at the neighbouring nodes that other ranks own. It is empty unless the mesh is split.
  Vector ghost_initial_values_;
};

} // namespace parareal
