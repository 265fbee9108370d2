// A small linear problem on which Parareal has the updates of a logged run. docs/reference/replays.md gives the method.
#pragma once

#include "parareal/problem.hpp"

namespace parareal {

/// Turns a run's log into three linear solvers, whose state has one number, or *component*, for each logged update.
///
/// The coarse solver G multiplies each component by its slice's gain. The difference between the next rung and G feeds
/// each component from the one before it, so each iteration brings out one more. On a ladder, the difference between
/// the fine solver and the middle rung likewise feeds the first component of each stage from that of the stage before.
/// The factors are fitted so that the updates are the logged ones. They then also give updates for other schedules and
/// other windows, which the log does not have.
class UpdateModel {
public:
  /// `window` is the most slices that will be solved at once. Some slice of the log must have a stage with updates.
  UpdateModel(const RunLog& log, std::size_t window);

  /// The number of components.
  [[nodiscard]] std::size_t size() const { return components_.size(); }
  /// Whether the logged run had a middle rung.
  [[nodiscard]] bool has_middle() const { return stage_starts_.size() > 1; }
  /// Advances the components over a slice with G + `lower` × (H − G) + `upper` × (F − H). Here F is the fine solver,
  /// and H is the middle rung, or is F too if there is none.
  void advance(std::span<double> components, std::size_t slice, double lower, double upper) const;

private:
  /// Where a component is fed from.
  struct Component {
    std::optional<std::size_t> parent{}; ///< It is empty if the solution itself feeds the component.
    bool upper = false;                  ///< Whether F − H feeds it, and not H − G.
  };
  /// How a slice's solvers act on one component.
  struct Factors {
    double gain = 0; ///< The factor on the component's own input.
    double feed = 0; ///< The factor on its parent's input.
  };

  /// Makes enough components for every logged update, and for the further ones that such a window may need.
  void lay_out(const RunLog& log, std::size_t window);
  /// Returns a slice's logged updates by component, with NaN for those that the slice did not get to.
  [[nodiscard]] Vector logged_updates(const SliceLog& log) const;
  /// Returns the mean of each component's `feed` over the slices. For one that no slice shows, it is that of the
  /// components before it.
  [[nodiscard]] Vector mean_feeds(const RunLog& log, const Vector& gains) const;
  /// What a component is fed with, if a slice's input has these components.
  [[nodiscard]] double parent_of(std::size_t component, std::span<const double> input) const {
    const std::optional<std::size_t>& parent = components_[component].parent;
    return parent ? input[*parent] : 1;
  }

  std::vector<Component> components_;
  std::vector<std::size_t> stage_starts_;     ///< The first component of each stage.
  std::vector<std::vector<Factors>> factors_; ///< For each slice, the factors of each component.
};

} // namespace parareal
