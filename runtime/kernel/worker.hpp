// The Evaluator of a real or simulated run, through which a rank makes every call to the problem's solvers.
#pragma once

#include "runtime/iteration/evaluator.hpp"
#include "runtime/iteration/noise_filter.hpp"
#include "runtime/kernel/channel.hpp"
#include "runtime/kernel/pacer.hpp"
#include "runtime/support/tolerance.hpp"

#include <exception>
#include <optional>
#include <utility>

namespace parareal {

/// Calls the problem on behalf of one rank. Around each call it keeps the timeline, moves messages, lets the Pacer
/// impose costs, and turns an exception or a NaN into an error that names the slice.
class Worker final : public Evaluator, private Poll {
public:
  /// `initial` is the state at the run's start. `space` joins the ranks that hold the other parts of each state.
  /// `by_component` says that the run has tolerances by component, even if this rank's part of the state is empty.
  Worker(Problem& problem, const Options& options, bool by_component, const Vector& initial, MPI_Comm space,
         Channel& channel, Timeline& timeline, Disturbance& disturbance);

  [[nodiscard]] bool fine(const FineBatch& batch, Poll* listener) override;
  void coarse(Vector& state, const Slice& slice, const TimeLevel& level) override;
  void coarse_across(Vector& state, std::span<const double> times, std::size_t begin, std::size_t end) override;
  void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
               const Slice& slice) override;
  /// The timeline counts secant work as coarse work.
  void with_secant(const std::function<void(Secant::Workspace&)>& work) override;
  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b) override;
  [[nodiscard]] double tolerance_at(const Vector& state) override;
  [[nodiscard]] double coarse_cost() const override;
  [[nodiscard]] double fine_cost() const override;

  /// Whether a schedule's listener gets a say during a fine solve, as far as is known yet. A listener may run the
  /// coarse solver, and a solver with rungs must not be called from within itself.
  [[nodiscard]] bool can_interrupt() const { return problem_.polls() && !problem_.stepping().has_rungs(); }
  /// Whether all distances count in multiples of what the tolerances by component allow.
  [[nodiscard]] bool by_component() const { return components_.has_value(); }
  /// The norm of a state, over all of its parts.
  [[nodiscard]] double magnitude(const Vector& state);
  /// Calls the problem's solver on this rung, and counts the time as the given activity. A failure always ends
  /// the pass.
  void on_rung(Vector& state, const Slice& slice, std::size_t rung, Activity activity);
  /// The rank's log of what each slice costs.
  [[nodiscard]] Logbook& logbook() { return timeline_.logbook; }
  /// Replaces each value by its maximum over the ranks that share a state.
  void maximise_in_space(std::span<double> values);
  /// While this is on, a coarse solve or a correction that fails does not end the run. Its result is then the run's
  /// initial state, and `take_tolerated_failure` tells of it.
  void tolerate_failures(bool tolerant) { tolerant_ = tolerant; }
  /// The message of the first tolerated failure since the last call, or an empty string.
  [[nodiscard]] std::string take_tolerated_failure() { return std::exchange(tolerated_failure_, {}); }
  /// Takes part in the last agreement on whether to halt among the ranks that share a state, so that none is left
  /// waiting. Every rank calls it once, however its schedule ended.
  void leave();

  /// If set, it is called for each slice that the fine solver has finished while others of its batch remain.
  std::function<void(const Slice&)> between_slices;

  /// Multiplies every tolerance from now on by this factor, which is below 1.
  void tighten(double factor) { tightening_ *= factor; }
  /// The product of all factors that `tighten` has had.
  [[nodiscard]] double tightening() const { return tightening_; }

private:
  /// Returns a tolerance of the options times the tightening. The result is always positive.
  [[nodiscard]] double tightened(double tolerance) const;
  /// The Poll that the fine solver calls between its steps. It imposes the cost so far, moves messages, and calls the
  /// schedule's listener. Returns whether the solve goes on.
  bool operator()(double done) override;
  /// Runs `call`, which writes `result`. If it throws or gives a NaN, the error names `who`, such as "correction", and
  /// the `slices` slices from `slice` on. The error is thrown, unless failures are tolerated.
  template <class Call>
  void attempt(Vector& result, const Slice& slice, std::size_t slices, const char* who, const Call& call);
  /// Runs the coarse solver on `state` as it is, with its cost and its place on the timeline. Returns the cost.
  double run_coarse(Vector& state, const Slice& slice, const TimeLevel& level);
  /// Runs the coarse solver, and returns the real seconds that it took.
  double compute_coarse(Vector& state, const Slice& slice, const TimeLevel& level);
  /// Imposes the cost of coarse solves that took `computed` real seconds, and adds them to the timeline from `begin`
  /// on. Returns the cost.
  double account_for_coarse(std::size_t solves, double computed, double begin, const TimeLevel& level);
  /// Calls `between_slices` for a finished slice, and keeps the time of that call out of the fine solver's.
  void pause_after(const Slice& slice);
  /// Moves messages, and gives up the running solve if the run has ended. Returns whether the solve goes on.
  bool listen();
  /// Lets time pass until the running batch has taken the share `done` of its cost.
  void pay(double done);
  /// The largest of the norms of a state's parts. Throws RunError if this rank's is negative or NaN.
  double checked_norm(double local);
  /// Adds the fine work since the last interruption to the timeline.
  void end_stretch();
  /// Raises the alarm if the flag `Options::stop` is set.
  void look_for_stop();
  /// Throws Halt if the alarm has reached any of the ranks that share a state, which must call this together.
  void halt_if_alarmed();

  Problem& problem_;
  const Options& options_;
  ToleranceRule rule_;
  std::optional<ComponentTolerances> components_; ///< It is empty unless the run has tolerances by component.
  const Vector& initial_;                         ///< The state at the run's start.
  MPI_Comm space_; ///< Joins the ranks that share a state. It is MPI_COMM_NULL if states are whole.
  Channel& channel_;
  Timeline& timeline_;
  Pacer pacer_;
  Secant::Workspace secant_workspace_;
  std::optional<NoiseFilter> filter_; ///< It is empty unless the cheaper rungs are those of an adaptive solver.
  double tightening_ = 1;
  bool space_halted_ = false; ///< The ranks that share a state have agreed to halt.
  bool tolerant_ = false;     ///< `tolerate_failures` is on.
  std::string tolerated_failure_;

  /// The batch of fine solves that is under way.
  struct RunningBatch {
    Poll* listener = nullptr;              ///< The schedule's callback between fine steps, if any.
    double share_done = 0;                 ///< The share of the batch that earlier calls of the solver have finished.
    double share_of_call = 1;              ///< The share of the batch that each call of the solver covers.
    std::optional<double> stretch_start{}; ///< Since when the solver has run without a break. Empty during a break.
    double seconds = 0;                    ///< The length of all finished stretches.
    bool given_up = false;                 ///< The listener or the alarm has ended the batch early.
    std::exception_ptr error{}; ///< What the listener threw. It is held back, so as not to pass through a user's code.
  } running_;
};

} // namespace parareal
