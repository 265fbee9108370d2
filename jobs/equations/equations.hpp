// The equations: a loaded problem, behind the one interface that every kind of problem implements.
#pragma once

#include "jobs/equations/traits.hpp"
#include "jobs/request/request.hpp"
#include "numerics/problems/data_range.hpp"
#include "numerics/problems/probes.hpp"
#include "numerics/reduction/basis_facts.hpp"
#include "numerics/sparse/matrix.hpp"

#include <memory>

namespace parareal {

struct LinearSystem;
struct SolverRecipe;
struct Subdomain;

/// The fine and the coarse solver of a run. They are the fourth of the five values in docs/architecture.md.
struct Propagators {
  std::unique_ptr<Problem> problem; ///< It offers both solvers to the kernel.
  BasisFacts basis{};               ///< How the basis came out, if the coarse solver is a reduced one.
};

/// Named values that a checkpoint must share with the run that resumes from it.
using Identity = std::map<std::string, std::string>;

/// A problem that has been read and assembled. It is the second of the five values in docs/architecture.md.
///
/// A loader from the problem table fills in the data. A kind of problem must implement `make_solvers`, and the other
/// functions have defaults that suit a small nonlinear problem.
class Equations {
public:
  Equations() = default;
  Equations(const Equations&) = delete;
  Equations& operator=(const Equations&) = delete;
  virtual ~Equations() = default;

  Traits traits;
  Vector initial;                    ///< The unknowns at the start time.
  std::vector<PointProbe> probes;    ///< The points whose values are recorded after every fine step.
  std::optional<DataRange> range;    ///< The range that the solution should stay in, if one is known.
  double reach = HUGE_VAL;           ///< About the largest size that the solution can have if no mode grows.
  std::vector<std::string> warnings; ///< What looked doubtful in the input.
  std::vector<std::string> notes;    ///< What the summary should say about how this problem is solved.
  /// Unless the problem has constant matrices, this clause tells the user why not.
  std::string why_no_matrices = "the problem is nonlinear";

  [[nodiscard]] std::size_t state_bytes() const { return initial.size() * sizeof(double); }
  /// Whether the fine solver hands back samples from within its slices: the probes' values, or emitted rows.
  [[nodiscard]] bool has_samples() const { return !probes.empty() || traits.emits; }
  /// Each probe's weights on the unknowns, which is all that a solver needs to sample it.
  [[nodiscard]] std::vector<Probe> probe_weights() const;

  /// Makes the fine and the coarse solver. They do not refer to these equations, and may outlive them.
  [[nodiscard]] virtual Propagators make_solvers(const SolverRecipe& recipe) const = 0;
  /// Returns a function that gives each simulated rank its solvers. The ranks take turns in one process, so they share
  /// all of `problem` that they can.
  [[nodiscard]] virtual std::function<std::shared_ptr<Problem>()>
  share_among_simulated_ranks(std::shared_ptr<Problem> problem) const;

  /// Describes how the solution moves, from which --auto forecasts the iterations.
  [[nodiscard]] virtual Dynamics dynamics(const Discretisation& /*discretisation*/) const { return {}; }
  /// The size of the Cholesky factor, if there will be one. The first call orders the unknowns, which takes a while.
  [[nodiscard]] virtual std::optional<FactorSize> factor_size() const { return std::nullopt; }
  /// The matrices and the loads, for analyses of the spectrum. It may be called only if `traits.constant_matrices`.
  [[nodiscard]] virtual const LinearSystem& linear_system() const;

  /// A matrix with an entry for each pair of unknowns that affect each other, from which a partition is found. It may
  /// be called only if `traits.sparse`.
  [[nodiscard]] virtual std::shared_ptr<const SparseMatrix> couplings() const;
  /// The equations of one space rank's unknowns, for a run that starts at `t_start`. They serve only to make that
  /// rank's solvers. It may be called only if `traits.sparse`.
  [[nodiscard]] virtual std::unique_ptr<Equations> part_on(const Subdomain& subdomain, double t_start) const;

  /// The mesh on which results are drawn and written. If it is null, results are written as tables.
  [[nodiscard]] virtual const Mesh* mesh() const { return nullptr; }
  /// The solution that a state stands for: the values at all vertices of a mesh, or else the unknowns themselves.
  [[nodiscard]] virtual Vector field_of(const Vector& state, double /*time*/) const { return state; }
  /// The quantities that the user derives from a state, if any were asked for. They go into outputs.csv.
  [[nodiscard]] virtual std::optional<Vector> outputs_of(const Vector& /*state*/) const { return std::nullopt; }

  /// What a checkpoint must agree on, besides the times and the initial state.
  [[nodiscard]] virtual Identity identity(const RunSettings& run) const;
  /// A checksum of all that decides the cost of a step, by which a calibration knows its problem. The default covers
  /// the name and the size of a built-in problem.
  [[nodiscard]] virtual std::string cost_fingerprint(const ProblemRequest& problem) const;

  /// Frees the matrices once the solvers are made, and the mesh too unless `for_results`. After this, only the data and
  /// the functions for results may be used, and the functions only if `for_results`.
  virtual void free_memory(bool /*for_results*/) {}

protected:
  /// Gives `part` its own share of the initial state and of the probes.
  void cut_data(const Subdomain& subdomain, Equations& part) const;
};

} // namespace parareal
