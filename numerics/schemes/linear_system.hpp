// Linear systems of differential equations M u' = −K u + f(t), and the equations of their implicit time steps.
#pragma once

#include "numerics/formulas/formula.hpp"
#include "numerics/schemes/stepping.hpp"
#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/step_factor.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// The loads of a linear system that vary in time. Each is a fixed vector times a signal, which is a scalar function of
/// time gⱼ(t).
struct Forcing {
  std::vector<Formula> signals{}; ///< The functions of time gⱼ(t). Empty if no load varies.
  SparseMatrix loads{};           ///< Column j is the vector that signal j multiplies on the right-hand side.
  /// Column j is the vector that the time derivative of signal j multiplies on the left-hand side. It holds the mass
  /// matrix's coupling of the unknowns to prescribed (Dirichlet) values that vary in time.
  SparseMatrix inertia{};
};

/// The linear system of differential equations (M u + inertia × g)' = −K u + f + loads × g, where g(t), `inertia` and
/// `loads` come from `forcing`. If the unknowns are divided among ranks, M and K hold only this rank's equations, as
/// `Subdomain::equations_of` gives them.
struct LinearSystem {
  SparseMatrix mass;      ///< The mass matrix M, which multiplies the time derivative.
  SparseMatrix stiffness; ///< The stiffness matrix K.
  Vector load;            ///< The part f of the right-hand side that is constant in time.
  Forcing forcing{};      ///< The loads that vary in time, if any.

  /// Returns whether both M and K are symmetric up to rounding. The answer is cached.
  [[nodiscard]] bool symmetric() const;
  /// Returns a Cholesky solver that is ready to factorize any M + shift × K, or null unless M and K are symmetric. The
  /// first call computes the ordering of the unknowns, and later calls return the same solver.
  [[nodiscard]] Cholesky* cholesky() const;
  /// Estimates the decay rate of a symmetric system's fastest mode, per unit of time, as 5 × max Kᵢᵢ / Mᵢᵢ. No mode
  /// decays much faster.
  [[nodiscard]] double stiffest_rate() const;

  /// Caches the result of `cholesky()`. Systems with equal matrices may share it, to order the unknowns only once.
  mutable std::shared_ptr<Cholesky> analysed{};
  mutable std::optional<bool> known_symmetric{}; ///< Caches the result of `symmetric()`.
};

/// Builds the time step (M + γ δt K) u⁺ = (M − (1 − γ) δt K) u + δt f, where δt is `step`. Every scheme with one
/// implicit stage has this form: γ = 1 is backward Euler, and γ = ½ the trapezoidal rule. Loads that vary in time are
/// left out, so the result's matrix D is empty.
[[nodiscard]] ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step);

/// Assembles a linear system's right-hand side from entries that are each a number times a function of time (a signal).
/// Entries with equal signals share a column of the Forcing, and entries with a constant signal go into `constant`.
class ForcingBuilder {
public:
  /// Starts with a right-hand side of zero, for a system with the given number of unknowns.
  explicit ForcingBuilder(std::size_t unknowns) : constant(unknowns) {}

  /// A handle to a function of time, which `add_signal` returns and `add` takes.
  struct Signal {
    std::optional<Eigen::Index> column; ///< The function's column in the Forcing. Empty if it is constant.
    double factor = 1;                  ///< The function's value if it is constant, and otherwise 1.
  };
  /// Registers a function of time and returns its handle. A formula that is already registered keeps its column.
  [[nodiscard]] Signal add_signal(const Formula& in_time);
  /// Adds `load` × g(t) to the right-hand side of equation `row`, and `inertia` × g'(t) to its left-hand side, where g
  /// is the function that `signal` stands for.
  void add(std::size_t row, const Signal& signal, double load, double inertia = 0);
  /// Returns the loads that vary in time, with repeated entries summed. The constant ones are in `constant`.
  [[nodiscard]] Forcing finish() const;

  Vector constant; ///< The sum of the loads that do not vary in time, for each unknown: the system's f.

private:
  std::vector<Formula> signals_; ///< The distinct functions of time that are not constant, one for each column.
  std::vector<Eigen::Triplet<double, Eigen::Index>> loads_;   ///< The entries of `Forcing::loads` so far.
  std::vector<Eigen::Triplet<double, Eigen::Index>> inertia_; ///< The entries of `Forcing::inertia` so far.
};

} // namespace parareal
