// From a problem's description to its equations.
#pragma once

#include "jobs/request/request.hpp"
#include "numerics/problems/data_range.hpp"
#include "numerics/problems/probes.hpp"

#include <complex>
#include <memory>
#include <optional>

namespace parareal {

class Space;
struct Company;
struct LinearSystem;
struct MatrixEntries;
struct Subdomain;

struct Setup {
  std::shared_ptr<Tables> tables;
  std::shared_ptr<const HeatEquation> heat;     ///< with a mesh
  std::shared_ptr<const LinearSystem> system;   ///< if its matrices are constant and its loads separable
  std::shared_ptr<const MatrixEntries> outputs; ///< C in y = C u, if given
  /// Where there is no system. The function learns the bytes of a factor before it is computed, and may throw.
  /// A space asks for the iterative solver.
  std::function<std::unique_ptr<Problem>(const Setup&, const JobSpec&, const std::function<void(std::size_t)>&,
                                         const std::shared_ptr<Space>&)>
      general;
  std::string why_general = "the problem is nonlinear";
  Vector initial; ///< the unknowns alone
  std::vector<PointProbe> probes;
  std::optional<DataRange> range; ///< with a mesh
  std::vector<std::string> warnings;
  std::vector<std::complex<double>> rates; ///< of a small ODE: how its modes decay and turn, along the solution
  double reach = HUGE_VAL;          ///< about the largest size of the solution if no mode grows, where that is known
  double factor_bytes = 0;          ///< a guess at one direct factor, from the mesh's size; 0 without a mesh
  const Company* company = nullptr; ///< while it loads for a real run
  Vector ghosts;                    ///< on a subdomain: how those start

  /// Whether --solver and --space-ranks apply.
  [[nodiscard]] bool sparse() const { return heat || system; }
  [[nodiscard]] std::vector<Probe> weights() const;
  [[nodiscard]] std::size_t state_bytes() const { return initial.size() * sizeof(double); }
  /// The values at all vertices, or the unknowns themselves.
  [[nodiscard]] Vector field_of(const Vector& state, double time) const {
    return heat ? heat->field_of(state, time) : state;
  }
};

/// What --initial gives for each of `size` vertices or unknowns; nothing if it is not given. It may add a warning.
[[nodiscard]] std::optional<Vector> initial_values(const JobSpec& job, std::size_t size, Setup& setup);
/// Where formulas are tried before a run: at each fine step, or at as many as is quick.
[[nodiscard]] Vector surveyed_times(const JobSpec& job);

/// Reads and assembles. Throws InputError, also as soon as a mesh's size shows that the memory will not do.
[[nodiscard]] Setup load_problem(const JobSpec& job, const Company* company = nullptr);
/// What one rank needs of a sparse problem to make its F and G.
[[nodiscard]] Setup setup_on(const Subdomain& subdomain, const Setup& whole, const JobSpec& spec);

/// Of a converged run whose solution has this extent.
[[nodiscard]] std::vector<std::string> solution_warnings(const Setup& setup, const JobSpec& spec, const Extent& extent,
                                                         double tolerance);

/// Changes with what decides the cost of a step: the mesh, the matrices, or the built-in problem and its size; and
/// for a heat problem that iterates in each step, all of its data.
[[nodiscard]] std::string cost_fingerprint(const Setup& setup, const ProblemSpec& spec);

/// What a checkpoint must agree on, besides the times and the initial state.
[[nodiscard]] std::map<std::string, std::string> identity_of(const Setup& setup, const JobSpec& spec);

} // namespace parareal
