// Reduced numerics: a symmetric linear problem as independent modes w' = −rate × w + load, from w = 0.
#pragma once

#include "numerics/schemes/stepping.hpp"
#include "parareal/problem.hpp"

#include <map>

namespace parareal {

/// The vector's product with each of these.
[[nodiscard]] Vector products_with(std::span<const Vector> vectors, const Vector& vector);
/// Adds the first of these vectors to `sum`, one for each weight. `sum` may be longer than they are.
void add_combination(std::span<const Vector> vectors, const Vector& weights, Vector& sum);
[[nodiscard]] Vector combination(std::span<const Vector> vectors, const Vector& weights);

/// What a propagator does to the modes over a slice.
struct ModalMap {
  Vector factors{};
  std::vector<Vector> offsets{}; ///< by slice, or one for all

  void advance(Vector& weights, std::size_t slice) const;
};

/// The reduced G: F's own map, on the modes of a small basis.
struct CoarseModes {
  std::vector<Vector> basis{};   ///< orthonormal in the M inner product
  std::vector<Vector> vectors{}; ///< each mode in that basis
  ModalMap map{};

  /// Takes a state's weights in the basis over `stride` slices from this one.
  [[nodiscard]] Vector advanced(const Vector& in_basis, std::size_t slice, std::size_t stride) const;
};

struct Modes {
  Vector rates;
  Vector loads;
  /// Each mode's shape on the nodes where updates peak, mode after mode. The maximum norm is taken over those.
  Vector shapes;
  Vector start; ///< the initial state on those nodes
  /// Where the loads vary in time: what F and G make of w = 0, by slice and mode. They then stand for `loads`.
  std::vector<Vector> fine_offsets{};
  std::map<std::size_t, std::vector<Vector>> coarse_offsets{}; ///< by stride; empty at a slice where no step begins
  CoarseModes coarse{};                                        ///< a reduced G, with its basis in these modes
  /// With acceleration: the rows of R, where ‖R w‖ is the Euclidean length of the modes' sum over all unknowns.
  std::vector<Vector> metric{};

  [[nodiscard]] std::size_t nodes() const { return shapes.size() / rates.size(); }
  /// The modes' sum on those nodes.
  void evaluate(std::span<const double> weights, Vector& values) const;
};

template <class Archive> void fields(Archive& archive, CoarseModes& c) {
  archive(c.basis, c.vectors, c.map.factors, c.map.offsets);
}
template <class Archive> void fields(Archive& archive, Modes& m) {
  archive(m.rates, m.loads, m.shapes, m.start, m.fine_offsets, m.coarse_offsets, m.coarse, m.metric);
}

[[nodiscard]] ModalMap fine_map(const Modes& modes, const Discretisation& discretisation);

class ModalProblem final : public Problem {
public:
  ModalProblem(const Modes& modes, const Discretisation& discretisation);

  /// Polls as often as the full problem would, up to a limit.
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override;
  [[nodiscard]] bool batches() const override { return true; }
  double distance(std::span<const double> a, std::span<const double> b) override;
  double magnitude(std::span<const double> state) override;
  std::pair<double, double> value_range(std::span<const double> state) override;
  void to_coordinates(Vector& difference) override { difference = products_with(modes_.metric, difference); }

private:
  const Modes& modes_;
  std::size_t polls_;
  ModalMap fine_;
  Discretisation discretisation_;
  std::map<std::size_t, ModalMap> coarse_; ///< by stride, unless G is reduced
  Vector difference_;
  Vector values_;
};

} // namespace parareal
