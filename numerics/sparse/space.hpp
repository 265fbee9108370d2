// The ranks that share a state, for solvers that know no MPI.
#pragma once

#include "numerics/sparse/matrix.hpp"

#include <functional>
#include <memory>
#include <span>
#include <string>

namespace parareal {

/// A matrix whose rows are spread over those ranks. Vectors hold the rank's own unknowns.
class DistributedMatrix {
public:
  virtual ~DistributedMatrix() = default;
  virtual void multiply(const double* x, double* y) = 0;
  /// Call it once, before the next two.
  virtual void build_multigrid() = 0;
  /// z ≈ A⁻¹ r, by one symmetric V-cycle.
  virtual void cycle(const double* r, double* z) = 0;
  /// By GMRES, until this share of the residual is left. It needs no symmetry. Returns false if it does not get there.
  [[nodiscard]] virtual bool solve(const double* right, double* x, double share) = 0;
};

/// This class itself is one rank with no multigrid; numerics/distributed has the other kind.
/// All members but `guard` and the const ones are collective.
class Space {
public:
  virtual ~Space() = default;

  [[nodiscard]] virtual bool divided() const { return false; }
  [[nodiscard]] virtual bool has_multigrid() const { return false; }
  /// As in Subdomain.
  [[nodiscard]] virtual std::size_t ghosts() const { return 0; }

  /// From equations as `Subdomain::equations_of` gives them, if it has multigrid. Further columns are passed over.
  [[nodiscard]] virtual std::unique_ptr<DistributedMatrix> distribute(const SparseMatrix& /*equations*/) {
    return nullptr;
  }
  /// Sets the ghosts, which follow the rank's own values.
  virtual void refresh(std::vector<double>& /*values*/) {}
  virtual void add_up(std::span<double> /*values*/) {}
  /// All ranks get the same bits, so they may branch on them. Among several ranks, NaN becomes infinity.
  virtual void maximise(std::span<double> /*values*/) {}
  /// Gives all ranks the first text that is not empty.
  virtual void share(std::string& /*text*/) {}
  /// For work that may throw on some ranks only. All of them then throw, from the next `maximise`.
  virtual void guard(const std::function<void()>& work) { work(); }

  [[nodiscard]] double maximum(double value) {
    maximise({&value, 1});
    return value;
  }
  [[nodiscard]] bool any(bool value) { return maximum(value ? 1 : 0) > 0; }
  /// The Euclidean length of a vector whose part here has this one.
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
