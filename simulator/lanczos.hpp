// Shift-and-invert Lanczos in the M inner product, on S = (M + shift × K)⁻¹ M.
#pragma once

#include "parareal/problem.hpp"

#include <memory>

namespace parareal {

struct LinearSystem;
class Stepper;

class Lanczos {
public:
  /// Starts from (M + shift × K)⁻¹ `right`. Gives nothing unless that matrix and M are symmetric and definite.
  /// The system must outlive it.
  [[nodiscard]] static std::unique_ptr<Lanczos> start(const LinearSystem& system, double shift, const Vector& right,
                                                      bool check_mass);
  Lanczos(const LinearSystem& system, double shift, std::unique_ptr<Stepper> stepper, Vector first);
  ~Lanczos();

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
  void orthogonalise(Vector& vector, std::size_t from);

  const LinearSystem& system_;
  double shift_;
  std::unique_ptr<Stepper> stepper_;
  std::vector<Vector> basis_;
  Vector next_;
  Vector diagonal_;
  Vector lengths_; ///< of each basis vector before it was normalised
};

} // namespace parareal
