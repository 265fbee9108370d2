// Calls a problem's solvers on all ranks for an assessment, and keeps the account of its budget.
#pragma once

#include "parareal/assessment.hpp"
#include "runtime/iteration/rungs.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/component_tolerances.hpp"

#include <cmath>
#include <limits>

namespace parareal::study {

/// In place of a rung, this stands for the fine solver.
inline constexpr std::size_t fine_rung = std::numeric_limits<std::size_t>::max();
/// In place of a rung, this stands for the user's own coarse solver.
inline constexpr std::size_t own_coarse = 0;

/// One call of a solver on one slice.
struct Call {
  std::size_t slice = 0;
  std::size_t rung = fine_rung;
  Vector state{};    ///< The input, which the result replaces.
  double cost = 0;   ///< The seconds that the call took, or those that the options impose on it.
  Failure failure{}; ///< What the solver threw, or that its result was not finite.

  [[nodiscard]] bool failed() const { return !failure.message.empty(); }
};

/// Says that the calls which were asked for would exceed the budget, since earlier ones cost more than was planned.
struct OutOfBudget {};

/// The ranks of an assessment. The first rank in time decides on the calls, and the others make those that it hands
/// out. The ranks that share a state get the same costs, failures and norms, so they all decide alike.
class Crew {
public:
  Crew(Communicators comms, Problem& problem, std::span<const double> times, const Options& options, double budget,
       AssessmentProgress progress);

  /// On every rank but the first: makes the calls that the first hands out, until that dismisses it.
  void serve(std::size_t state_size);
  /// On the first rank: lets the others return from `serve`.
  void dismiss();

  /// Makes the calls, as many at once as there are ranks. Throws OutOfBudget before it would exceed the budget, and
  /// InputError if a solver has found its data unfit.
  void run(std::span<Call> calls);
  /// Makes one call, and returns it with its result.
  [[nodiscard]] Call call(std::size_t slice, std::size_t rung, Vector state);

  /// The work that may still be planned, counted in fine solves. It leaves a margin for work that rests on the clock.
  [[nodiscard]] double left() const;
  /// The work that has been done, counted in fine solves.
  [[nodiscard]] double spent() const;
  /// The work that one more call on this rung is expected to be.
  [[nodiscard]] double work_of(std::size_t rung) const;
  /// Throws the InputError that says that the budget is too small, and that about `needed` would do.
  [[noreturn]] void refuse(double needed) const;
  /// A clause that says which solver failed last, where, and why. It is empty if none has failed.
  [[nodiscard]] const std::string& last_failure() const { return last_failure_; }
  /// The mean cost of the calls on this rung so far, or 0 if there were none.
  [[nodiscard]] double mean_cost(std::size_t rung) const;
  /// Whether the options give the costs, so that they are not measured.
  [[nodiscard]] bool imposes_costs() const { return options_.costs.fine > 0 || options_.costs.step > 0; }
  /// Says that a fine solve of an average slice costs this much, which is known better than the calls so far show.
  void set_unit(double seconds) { unit_ = seconds; }

  /// The norm of a − b, over all parts of a distributed state.
  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b);
  /// The norm of a state, over all of its parts.
  [[nodiscard]] double magnitude(const Vector& state);

  [[nodiscard]] Problem& problem() const { return problem_; }
  [[nodiscard]] std::span<const double> times() const { return times_; }
  [[nodiscard]] Communicators comms() const { return comms_; }
  [[nodiscard]] double budget() const { return budget_; }
  /// The tolerances by component, or null if the run has none.
  [[nodiscard]] const ComponentTolerances* components() const { return components_ ? &*components_ : nullptr; }

private:
  /// What the calls on one rung have cost.
  struct Tally {
    std::size_t calls = 0;
    double seconds = 0;
    double least = HUGE_VAL; ///< The cost of the cheapest call that did not fail.
  };

  /// Makes a call on this rank.
  void perform(Call& call);
  /// The seconds that the options impose on a call, or 0.
  [[nodiscard]] double imposed_cost(const Call& call) const;
  /// Adds a finished call to the account.
  void count(const Call& call);
  /// Makes at most one call on each rank.
  void run_wave(std::span<Call> calls);
  /// The seconds that count as one fine solve.
  [[nodiscard]] double unit() const;
  /// The work of a call on this rung as far as it is known without a clock, from its steps. It is 0 if it is not.
  [[nodiscard]] double counted_work(std::size_t rung) const;
  /// The mean work of the calls on this rung by their cost. A call counts as the larger of the two.
  [[nodiscard]] double timed_work(std::size_t rung) const;
  /// Returns the result of `measure` as the largest over all parts of a state. They all throw if one does.
  [[nodiscard]] double norm(const std::function<double()>& measure) const;

  Communicators comms_;
  Problem& problem_;
  StepperFacts stepping_;
  std::span<const double> times_;
  const Options& options_;
  double budget_;
  AssessmentProgress progress_;
  std::optional<ComponentTolerances> components_;
  std::map<std::size_t, Tally> tallies_; ///< By rung.
  double unit_ = 0;                      ///< The argument of the last `set_unit`.
  std::string last_failure_;
};

} // namespace parareal::study
