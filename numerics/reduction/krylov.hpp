// A rational Krylov basis, orthonormal in the M inner product: each vector is (M + shift × K)⁻¹ M times an earlier one.
// With one shift and one start this is shift-and-invert Lanczos. The loads that vary in time are further starts.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/problem.hpp"

#include <deque>
#include <memory>

namespace parareal {

struct LinearSystem;
class LinearStepper;
class Space;

/// Whether F leaves the system's stiffest modes undamped. They need a shift of their own.
[[nodiscard]] bool leaves_stiff_modes(const LinearSystem& system, const Discretisation& discretisation);

class Krylov {
public:
  /// Starts from M⁻¹ `right`, with shifts that suit the discretisation. Gives nothing unless the matrices are
  /// symmetric and definite; M is trusted unless `check_mass`. The system must outlive the basis. With a
  /// `space`, of one rank, it iterates in place of factorizing, and only M's diagonal is checked.
  [[nodiscard]] static std::unique_ptr<Krylov> start(const LinearSystem& system, const Discretisation& discretisation,
                                                     const Vector& right, bool check_mass,
                                                     const std::shared_ptr<Space>& space = nullptr);
  explicit Krylov(const LinearSystem& system);
  ~Krylov();

  /// Stops early once the basis holds all that the start excites.
  void grow(std::size_t size);
  [[nodiscard]] bool exhausted() const { return candidates_.empty(); }
  [[nodiscard]] const std::vector<Vector>& basis() const { return basis_; }
  [[nodiscard]] std::vector<Vector> release_basis() && { return std::move(basis_); }

  struct Ritz {
    Vector rates;                ///< approximate eigenvalues of M⁻¹K
    std::vector<Vector> vectors; ///< each in the basis
  };
  [[nodiscard]] Ritz ritz() const;

private:
  struct Candidate {
    Vector vector;
    std::size_t depth = 0; ///< solves since its start
  };
  /// Makes the first candidate orthonormal to the basis, and drops those of which nothing is left.
  void orthonormalise();

  const LinearSystem& system_;
  double shift_ = 0; ///< the first
  std::vector<std::unique_ptr<LinearStepper>> steppers_;
  std::vector<Vector> basis_;
  std::deque<Candidate> candidates_;
  std::vector<Vector> stiffness_; ///< K in the basis: row i up to the diagonal
};

} // namespace parareal
