// A rational Krylov basis, orthonormal in the M inner product: each vector is (M + shift × K)⁻¹ M times the last.
// With one shift this is shift-and-invert Lanczos.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/problem.hpp"

#include <memory>

namespace parareal {

struct LinearSystem;
class Stepper;

class Krylov {
public:
  /// Starts from M⁻¹ `right`, with shifts that suit the discretisation. Gives nothing unless the matrices are
  /// symmetric and definite; M is trusted unless `check_mass`. The system must outlive the basis.
  [[nodiscard]] static std::unique_ptr<Krylov> start(const LinearSystem& system, const Discretisation& discretisation,
                                                     const Vector& right, bool check_mass);
  Krylov(const LinearSystem& system, Vector right);
  ~Krylov();

  /// Stops early once the basis holds all that the start excites.
  void grow(std::size_t size);
  [[nodiscard]] bool exhausted() const { return next_.empty(); }
  [[nodiscard]] const std::vector<Vector>& basis() const { return basis_; }

  struct Ritz {
    Vector rates;                ///< approximate eigenvalues of M⁻¹K
    Vector loads;                ///< M⁻¹ `right` in the Ritz vectors
    std::vector<Vector> vectors; ///< each in the basis
  };
  [[nodiscard]] Ritz ritz() const;

private:
  /// Makes `next_` orthonormal to the basis, or empties it if nothing is left of it.
  void orthonormalise();

  const LinearSystem& system_;
  Vector right_;
  double shift_ = 0; ///< the first
  std::vector<std::unique_ptr<Stepper>> steppers_;
  std::vector<Vector> basis_;
  Vector next_;
  std::vector<Vector> stiffness_; ///< K in the basis: row i up to the diagonal
};

} // namespace parareal
