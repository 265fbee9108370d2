// A rational Krylov basis: a few vectors whose combinations approximate the solution of a large symmetric linear system
// M u' = −K u + f(t).
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/problem.hpp"

#include <deque>
#include <memory>

namespace parareal {

struct LinearSystem;
class LinearStepper;
class Space;

/// Returns whether the system's fastest modes survive a slice of the fine solver, as they may with the trapezoidal
/// rule. A Krylov basis then needs an extra shift to resolve them.
[[nodiscard]] bool leaves_stiff_modes(const LinearSystem& system, const Discretisation& discretisation);

/// A growing basis for the solution of a symmetric system M u' = −K u + f(t), orthonormal in the M inner product. Each
/// new vector is (M + shift × K)⁻¹ M times an earlier one, where a shift is a time scale that the basis should resolve.
/// With one shift and one start vector this is the shift-and-invert Lanczos method. Each load that varies in time adds
/// further start vectors.
class Krylov {
public:
  /// Prepares a basis, still empty, for the system's response to the load vector `right`, with shifts that suit the
  /// discretisation. Returns null unless the matrices are symmetric and positive definite; M itself is checked only if
  /// `check_mass` is set. If a `space` is given, which must have one rank, it uses conjugate gradients in place of
  /// factorizations, and checks only the diagonals. The system must outlive the basis.
  [[nodiscard]] static std::unique_ptr<Krylov> start(const LinearSystem& system, const Discretisation& discretisation,
                                                     const Vector& right, bool check_mass,
                                                     const std::shared_ptr<Space>& space = nullptr);
  /// Makes a basis with no start vectors, which cannot grow. Use `start` to get a working one.
  explicit Krylov(const LinearSystem& system);
  ~Krylov();

  /// Extends the basis to `size` vectors. It stops early once the basis spans all that the start vectors can excite.
  void grow(std::size_t size);
  /// Returns whether the basis cannot grow any more, because it spans all that the start vectors can excite.
  [[nodiscard]] bool exhausted() const { return candidates_.empty(); }
  /// Returns the basis vectors so far, each with one value per unknown of the system.
  [[nodiscard]] const std::vector<Vector>& basis() const { return basis_; }
  /// Moves the basis vectors out, to keep them without a copy once this object is no longer needed.
  [[nodiscard]] std::vector<Vector> release_basis() && { return std::move(basis_); }

  /// The approximate eigenvalues and eigenvectors (Ritz pairs) of M⁻¹K that a basis gives. Each pair is a mode that
  /// decays independently of the others.
  struct Ritz {
    Vector rates;                ///< The decay rate of each mode: an approximate eigenvalue of M⁻¹K.
    std::vector<Vector> vectors; ///< The shape of each mode, as coefficients of the basis vectors.
  };
  /// Computes the system's approximate modes from the current basis. There is one mode for each basis vector.
  [[nodiscard]] Ritz ritz() const;

private:
  /// A vector that is waiting to join the basis.
  struct Candidate {
    Vector vector;         ///< One value for each unknown of the system.
    std::size_t depth = 0; ///< The number of solves that led to it from its start vector. It selects the next shift.
  };
  /// Makes the first waiting candidate orthonormal to the basis. If only rounding error is left of it, it is dropped,
  /// and the next candidate takes its place.
  void orthonormalise();

  const LinearSystem& system_;
  double shift_ = 0; ///< The first shift, which is the slice length. `ritz` uses it to keep the slow modes accurate.
  /// For each shift, a solver that multiplies a vector by (M + shift × K)⁻¹ M. They are used in turn.
  std::vector<std::unique_ptr<LinearStepper>> steppers_;
  std::vector<Vector> basis_; ///< The basis vectors so far, orthonormal in the M inner product.
  /// The vectors that will join the basis next, at most one for each start vector. The first is already orthonormal to
  /// the basis.
  std::deque<Candidate> candidates_;
  /// The lower triangle of K projected on the basis: element [i][j] is basis[i]ᵀ K basis[j], for j ≤ i.
  std::vector<Vector> stiffness_;
};

} // namespace parareal
