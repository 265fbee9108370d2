// Reduced numerics: a symmetric linear problem as independent modes w' = −rate × w + load, from w = 0.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/problem.hpp"

namespace parareal {

struct Modes {
  Vector rates;
  Vector loads;
  /// Each mode's shape on the nodes where updates peak, mode after mode. The maximum norm is taken over those.
  Vector shapes;

  [[nodiscard]] std::size_t nodes() const { return shapes.size() / rates.size(); }
  /// The modes' sum on those nodes.
  void evaluate(std::span<const double> weights, Vector& values) const;
};

template <class Archive> void fields(Archive& archive, Modes& m) { archive(m.rates, m.loads, m.shapes); }

class ModalProblem final : public Problem {
public:
  ModalProblem(const Modes& modes, const Discretisation& discretisation);

  /// Polls as often as the full problem would, up to a limit.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  void coarse(Vector& state, const Slice& slice) override;
  [[nodiscard]] bool batches() const override { return true; }
  double distance(std::span<const double> a, std::span<const double> b) override;

private:
  const Modes& modes_;
  std::size_t polls_;
  std::vector<Affine> fine_;
  std::vector<Affine> coarse_;
  Vector difference_;
  Vector values_;
};

/// Runs Parareal's iterates in a plain loop, and returns ‖λᵏ − λᵏ⁻¹‖ for k = 1, 2, … until that is below the
/// tolerance; nothing if they overflow. `on_largest` gets each iteration's largest update and the one of its first open
/// slice.
[[nodiscard]] Vector update_history(Problem& problem, const Vector& initial, std::span<const double> times,
                                    double tolerance, const std::function<void(const Vector& update)>& on_largest = {});

} // namespace parareal
