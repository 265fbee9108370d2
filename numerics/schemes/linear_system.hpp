// A linear system, and what a scheme makes of it.
#pragma once

#include "numerics/formulas/formula.hpp"
#include "numerics/schemes/stepping.hpp"
#include "numerics/sparse/cholesky.hpp"
#include "numerics/sparse/step_factor.hpp"
#include "parareal/problem.hpp"

namespace parareal {

/// Loads that vary in time: a signal gⱼ(t) for each column.
struct Forcing {
  std::vector<Formula> signals{};
  SparseMatrix loads{};
  SparseMatrix inertia{}; ///< what M has for values that are held, and move
};

/// (M u + inertia × g)' = −K u + f + loads × g. On a subdomain, M and K are as `Subdomain::equations_of` gives them.
struct LinearSystem {
  SparseMatrix mass;
  SparseMatrix stiffness;
  Vector load;
  Forcing forcing{};

  [[nodiscard]] bool symmetric() const;
  /// Ready to factorize any M + shift × K; null unless both are symmetric. The first call orders the unknowns.
  [[nodiscard]] Cholesky* cholesky() const;
  /// No mode of a symmetric system decays much faster than this.
  [[nodiscard]] double stiffest_rate() const;

  mutable std::shared_ptr<Cholesky> analysed{};
  mutable std::optional<bool> known_symmetric{};
};

/// (M + γ δt K) u⁺ = (M − (1 − γ) δt K) u + δt f, which is a step of any scheme that takes one solve. D is empty.
[[nodiscard]] ImplicitStep implicit_step(const LinearSystem& system, double gamma, double step);

/// Gathers a Forcing's entries. Those of equal signals share a column, and those of constant ones go into f.
class ForcingBuilder {
public:
  explicit ForcingBuilder(std::size_t unknowns) : constant(unknowns) {}

  struct Signal {
    std::optional<Eigen::Index> column;
    double factor = 1;
  };
  [[nodiscard]] Signal add_signal(const Formula& in_time);
  void add(std::size_t row, const Signal& signal, double load, double inertia = 0);
  [[nodiscard]] Forcing finish() const;

  Vector constant;

private:
  std::vector<Formula> signals_;
  std::vector<Eigen::Triplet<double, Eigen::Index>> loads_;
  std::vector<Eigen::Triplet<double, Eigen::Index>> inertia_;
};

} // namespace parareal
