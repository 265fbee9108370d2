// Interfaces through which solvers work on a state that is divided in space among ranks, without depending on MPI.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <functional>
#include <memory>
#include <span>
#include <string>

namespace parareal {

/// A sparse matrix A whose rows are spread over the ranks that share one state. The vectors passed to it hold only the
/// calling rank's own unknowns, and all of these ranks must make each call together.
class DistributedMatrix {
public:
  virtual ~DistributedMatrix() = default;
  /// Computes y = A x. Each vector holds the calling rank's own part.
  virtual void multiply(const double* x, double* y) = 0;
  /// Sets up the algebraic multigrid preconditioner. Call it once, before `cycle` or `solve`.
  virtual void build_multigrid() = 0;
  /// Applies the preconditioner: computes z ≈ A⁻¹ r by one symmetric multigrid V-cycle from a guess of zero.
  virtual void cycle(const double* r, double* z) = 0;
  /// Solves A x = `right` by GMRES with multigrid, from a guess of zero, until the residual has fallen to the fraction
  /// `share` of its first size. A need not be symmetric. Returns false if it does not get there.
  [[nodiscard]] virtual bool solve(const double* right, double* x, double share) = 0;
};

/// The group of ranks among which the unknowns of one state are divided, with the communication that solvers need. This
/// base class is a single rank without multigrid; numerics/distributed has the versions on MPI and hypre. All members
/// except `guard` and the const ones are collective: every rank of the group must call them.
class Space {
public:
  virtual ~Space() = default;

  /// Returns whether the unknowns are spread over several ranks.
  [[nodiscard]] virtual bool divided() const { return false; }
  /// Returns whether `distribute` can make matrices, which offer a multigrid preconditioner.
  [[nodiscard]] virtual bool has_multigrid() const { return false; }
  /// Returns the number of ghosts: the unknowns that other ranks own and that this rank's equations use.
  [[nodiscard]] virtual std::size_t ghosts() const { return 0; }

  /// Builds a distributed matrix from this rank's equations, one in each column, as `Subdomain::equations_of` gives
  /// them. Columns beyond the rank's own unknowns are ignored. Returns null unless `has_multigrid()`.
  [[nodiscard]] virtual std::unique_ptr<DistributedMatrix> distribute(const SparseMatrix& /*equations*/) {
    return nullptr;
  }
  /// Fetches the current values of the ghosts (unknowns that other ranks own) from their owners. `values` holds the
  /// rank's own unknowns followed by the ghosts, which are overwritten.
  virtual void refresh(std::vector<double>& /*values*/) {}
  /// Replaces each value with its sum over all ranks of the group.
  virtual void add_up(std::span<double> /*values*/) {}
  /// Replaces each value with its maximum over all ranks of the group. All ranks get identical bits, so they may branch
  /// on the result. Among several ranks, NaN counts as infinity. Throws any failure that `guard` has held back.
  virtual void maximise(std::span<double> /*values*/) {}
  /// Sets `text` on all ranks to that of the lowest rank on which it is not empty, if there is one.
  virtual void share(std::string& /*text*/) {}
  /// Runs `work`, which may throw on some ranks only. Among several ranks the exception is held back, further guarded
  /// work is skipped, and all ranks throw together from the next `maximise`. A single rank throws at once.
  virtual void guard(const std::function<void()>& work) { work(); }

  /// Returns the maximum of `value` over all ranks of the group.
  [[nodiscard]] double maximum(double value) {
    maximise({&value, 1});
    return value;
  }
  /// Returns whether `value` is true on at least one rank of the group.
  [[nodiscard]] bool any(bool value) { return maximum(value ? 1 : 0) > 0; }
  /// Returns the Euclidean norm of a distributed vector, given the Euclidean norm `own` of this rank's part.
  [[nodiscard]] double length(double own) {
    const double longest = maximum(own);
    if (!divided() || !std::isnormal(longest)) {
      return longest;
    }
    double squares = (own / longest) * (own / longest);
    add_up({&squares, 1});
    return maximum(longest * std::sqrt(squares));
  }
};

} // namespace parareal
