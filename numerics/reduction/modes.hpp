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
  Vector start; ///< the initial state on those nodes
  /// Where the loads vary in time: what F and G make of w = 0, by slice and mode. They then stand for `loads`.
  std::vector<Vector> fine_offsets{};
  std::vector<Vector> coarse_offsets{};

  [[nodiscard]] std::size_t nodes() const { return shapes.size() / rates.size(); }
  /// The modes' sum on those nodes.
  void evaluate(std::span<const double> weights, Vector& values) const;
};

template <class Archive> void fields(Archive& archive, Modes& m) {
  archive(m.rates, m.loads, m.shapes, m.start, m.fine_offsets, m.coarse_offsets);
}

class ModalProblem final : public Problem {
public:
  ModalProblem(const Modes& modes, const Discretisation& discretisation);

  /// Polls as often as the full problem would, up to a limit.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  void coarse(Vector& state, const Slice& slice) override;
  [[nodiscard]] bool batches() const override { return true; }
  double distance(std::span<const double> a, std::span<const double> b) override;
  double magnitude(std::span<const double> state) override;
  std::pair<double, double> value_range(std::span<const double> state) override;

private:
  const Modes& modes_;
  std::size_t polls_;
  std::vector<Affine> fine_;
  std::vector<Affine> coarse_;
  Vector difference_;
  Vector values_;
};

} // namespace parareal
