// Runs any schedule on a ladder of three rungs. docs/ladder.md gives the method.
#pragma once

#include "runtime/iteration/middle_rule.hpp"
#include "runtime/schedules/schedules.hpp"

#include <cmath>

namespace parareal {

/// One rank's part in a window that has a middle rung H between the coarse solver G and the fine solver F.
///
/// The work is divided into *stages*. In each, the schedule's own loop runs on a second block, the *lower* one, in
/// which H takes the place of F. F then runs once on each slice that needs it, and its difference from H joins the
/// lower block's correction in the next stage. A rank's stage ends only after those of all earlier ranks, so F never
/// runs on an input that the cheap rungs could still improve.
class Ladder {
public:
  /// `upper` is the window's ordinary block, which keeps the solves of F and receives the results. `start` is the state
  /// at the window's start.
  Ladder(Block& upper, Channel& channel, WindowContext& window, Problem& problem, TrialSteps trials,
         const Vector& start);
  Ladder(const Ladder&) = delete;
  Ladder& operator=(const Ladder&) = delete;

  /// The block that the schedule's loop works on. It must be started like any other.
  [[nodiscard]] Block& lower() { return lower_; }
  /// Spares the slices their trials, and gives them this rule, which has proved itself on an earlier window.
  void reuse(const MiddleRule& rule) { proven_ = rule; }
  /// The rule of this rank's last slice, if it extrapolates and has come far closer to F than its calls are to each
  /// other.
  [[nodiscard]] std::optional<MiddleRule> proven_rule() const;
  /// Gives the lower block the solves that go with those which the upper one has inherited from a checkpoint.
  void inherit_solves();
  /// Multiplies the errors that `Options::error_share` allows by this factor, before the window is run again.
  void allow_less_error(double factor);
  /// Runs the schedule's loop on the lower block. In a replay, it may return whether the slices have converged.
  using StageLoop = std::function<std::optional<bool>(WindowContext& stage)>;
  /// Runs stages until the rank's slices have converged or F has run as often as allowed. Returns whether they have
  /// converged.
  bool run(const StageLoop& loop);

  /// The middle rung of each of the rank's slices.
  [[nodiscard]] std::span<const MiddleRule> rules() const { return rules_; }
  /// The largest estimate of the error that F's own steps have caused in an output, since the window's start.
  [[nodiscard]] double fine_error() const;
  /// The largest distance between F and H that any solve has shown.
  [[nodiscard]] double largest_miss() const { return largest_miss_; }

private:
  /// Advances a state over the block's i-th slice with H. The first call chooses the slice's rule.
  void apply_middle(Vector& state, std::size_t i);
  /// Chooses the i-th slice's rule with trials from `state`, unless one is proven, and sets `state` to the rule's
  /// result.
  void choose_rule(Vector& state, std::size_t i);
  /// Makes the trials for `choose_rule`, and returns the best rule.
  [[nodiscard]] MiddleRule try_rules(Vector& state, std::size_t i);
  /// Takes `error` as F's own error in the i-th slice's `output`, and sets the slice's `allowed_error` from it.
  void note_fine_error(std::size_t i, double error, const Vector& output);
  /// Lowers the estimate of F's own error on the i-th slice, unless its new fine solve bears it out. The first estimate
  /// may come from a wild input, or from calls that are unstable.
  void check_fine_error(std::size_t i);
  /// Copies the lower block's inputs and outputs to the upper one. Returns the largest change of an output.
  double raise_results();
  /// Estimates how much of F's own error has built up in each output, and with that sets its `allowed_error`.
  void estimate_fine_errors();
  /// Whether the slices are within the tolerance of the inputs that both H and F have last had.
  [[nodiscard]] bool has_converged();
  /// Runs F on the slices that need it.
  void solve_fine();
  /// Returns by how many tolerances a slice's input may move before F must run again, from how much F − H has changed
  /// between the slice's last two fine solves.
  [[nodiscard]] double reach_of(const SliceState& state);
  /// Waits for the first input of the next stage, and passes its correction on. `converged` says that the rank has no
  /// work of its own left. Returns false if there is no next stage, since the earlier ranks have none either.
  bool begin_stage(bool converged);

  Block& upper_;
  Channel& channel_;
  WindowContext& window_;
  Worker& worker_;
  Problem& problem_;
  TrialSteps trials_;
  Block lower_;
  std::vector<MiddleRule> rules_;
  std::optional<MiddleRule> proven_; ///< The argument of `reuse`.
  /// What the solves have shown of one slice.
  struct Findings {
    double defect = 0;      ///< The distance between H and G when the slice's rule was chosen.
    double spread = 0;      ///< The distance between the results of the last two calls, when H last ran.
    double fine_error = 0;  ///< The error that F's own steps have caused in the output, since the window's start.
    double miss = HUGE_VAL; ///< The distance between H and F in the last fine solve.
    double reach = 1;       ///< The last result of `reach_of`.
    Vector first_guess{};   ///< The output before H had any say. It is freed after the first stage.
  };
  std::vector<Findings> findings_;
  std::array<Vector, 4> scratch_;
  double largest_miss_ = 0;
};

} // namespace parareal
