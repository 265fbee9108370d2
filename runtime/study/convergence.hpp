// What an assessment expects of a run's convergence, and the rounds and the log that follow from it.
#pragma once

#include "parareal/problem.hpp"

namespace parareal::study {

/// How the updates of one window are expected to shrink.
struct Convergence {
  /// The largest update of each iteration, or on a ladder of each round of the middle rung, until one is below the
  /// tolerance or the window's slices are all exact.
  Vector updates{};
  double tolerance = 0;
  double gain = 1; ///< The factor by which the coarse solver changes an update on one slice. It is at most 1.
  /// On a ladder, the distance between the fine solver and the middle rung, as a share of that between the middle rung
  /// and the coarse solver. It is empty if there is no middle rung.
  std::optional<double> miss_share{};
  double contraction = 0.5; ///< The factor by which each of the later updates shrinks.
  double slack = 0;         ///< The share of its largest update that a ladder's stage may leave.
};

/// The largest updates of a window, for each stage. From the second stage on, a list begins with its opening.
using StageUpdates = std::vector<Vector>;

/// Works out the stages of a window of this many slices, by the kernel's rules for ending them.
[[nodiscard]] StageUpdates stages_of(const Convergence& convergence, std::size_t window);

/// Adds the stages to the logs of one window's slices, whose updates are then at most those given.
void fill_window(std::span<SliceLog> slices, const StageUpdates& stages, const Convergence& convergence);

/// Returns the sizes of the next update at each slice's end, if each slice multiplies that update's own size by `gain`,
/// and adds `feed` times the size that the update `before` had at its start.
[[nodiscard]] Vector next_sizes(const Vector& before, double gain, double feed);

} // namespace parareal::study
