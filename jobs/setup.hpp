// From a problem's description to its equations, and from those to F and G.
#pragma once

#include "jobs/spec.hpp"
#include "numerics/problems/heat_checks.hpp"

#include <memory>
#include <optional>

namespace parareal {

struct MatrixEntries;

struct Setup {
  std::optional<Mesh> mesh;
  Constraints constraints;                                                  ///< with a mesh
  std::shared_ptr<const LinearSystem> system;                               ///< unless the problem is nonlinear
  std::shared_ptr<const MatrixEntries> outputs;                             ///< C in y = C u, if given
  std::function<std::unique_ptr<Problem>(const Discretisation&)> nonlinear; ///< where there is no system
  Vector initial;
  std::optional<DataRange> range; ///< with a mesh
  std::vector<std::string> warnings;

  /// The values at all vertices, or the unknowns themselves.
  [[nodiscard]] Vector field_of(const Vector& state) const { return mesh ? constraints.field_of(state) : state; }
};

/// What --initial gives for each of `size` vertices or unknowns; nothing if it is not given. It may add a warning.
[[nodiscard]] std::optional<Vector> initial_values(const ProblemSpec& spec, std::size_t size, Setup& setup);

/// Reads and assembles. Throws InputError.
[[nodiscard]] Setup load_problem(const ProblemSpec& spec);

/// Factorizes. Throws InputError with an estimate if `copies` of the factors and `states` states will not fit in
/// this machine's memory.
[[nodiscard]] std::unique_ptr<Problem> make_problem(const Setup& setup, const JobSpec& spec, std::size_t copies = 1,
                                                    std::size_t states = 0);

/// Of a converged run whose solution has this extent.
[[nodiscard]] std::vector<std::string> solution_warnings(const Setup& setup, const JobSpec& spec, const Extent& extent,
                                                         double tolerance);

/// Changes with what decides the cost of a step: the mesh, the matrices, or the built-in problem and its size.
[[nodiscard]] std::string cost_fingerprint(const Setup& setup, const ProblemSpec& spec);

/// What a checkpoint must agree on, besides the times and the initial state.
[[nodiscard]] std::map<std::string, std::string> identity_of(const Setup& setup, const JobSpec& spec);

} // namespace parareal
