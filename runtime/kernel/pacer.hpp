// Imposes artificial costs and noise on a rank's solves.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/kernel/disturbance.hpp"
#include "runtime/kernel/timeline.hpp"
#include "runtime/kernel/work_clock.hpp"
#include "runtime/support/collective.hpp"

#include <optional>

namespace parareal {

/// Makes a rank's solves take the time that `Options::costs` and `Options::perturbation` ask for. A real rank sleeps
/// for whatever a solve owes beyond the time that it took. A simulated rank advances its clock by all of it.
class Pacer {
public:
  Pacer(Problem& problem, const Costs& costs, Disturbance& disturbance, Timeline& timeline)
      : problem_(problem), costs_(costs), counts_(costs.step > 0 && problem.stepping().is_adaptive()),
        disturbance_(disturbance), timeline_(timeline) {}

  /// Draws the noise for a batch of fine solves, stalls if the draw says so, and opens the batch's account.
  void begin_fine(std::span<const Slice> slices);
  /// Lets time pass until the running batch has taken the share `done` of its cost. During a long sleep it calls
  /// `listen` now and then, and returns early if `listen` returns false.
  void pay_for_fine(double done, const std::function<bool()>& listen);
  /// Notes that the fine solver computes again from now on, after a pause in which the kernel worked.
  void resume_fine();
  /// Takes seconds that the rank spent on messages off what the running batch owes, if its cost is imposed.
  void credit(double seconds) { account_.paid += account_.imposed > 0 ? seconds : 0; }
  /// Notes what the running batch's last call of the fine solver has cost on each of these slices.
  void end_call(std::span<const Slice> slices);
  /// Ends a batch that has finished, and logs its costs. A batch that is given up keeps its noise, since its restart is
  /// the same solve.
  void end_fine(std::span<const Slice> slices);

  /// Lets time pass until this many coarse solves have taken their cost, and returns that cost without any noise.
  /// Together they took `computed` real seconds.
  double pay_for_coarse(std::size_t solves, double computed);
  /// Runs `call`, which calls the solver on this rung. It then lets time pass until the call has taken its
  /// cost, and adds it to the timeline as the given activity. Returns what the call threw, if anything.
  [[nodiscard]] Failure run_rung(std::size_t rung, const Slice& slice, Activity activity,
                                 const std::function<void()>& call);
  /// Lets time pass for secant acceleration that took `computed` real seconds. It does nothing if the coarse solver has
  /// an imposed cost, which covers this work too.
  void pay_for_secant(double computed);

private:
  /// The seconds to charge for work with no imposed cost, which has just taken `computed` real seconds. If the solvers
  /// have reported their work, it is taken from the problem, and counts instead.
  [[nodiscard]] double charge_for(double computed);
  /// What `charge_for` would return, but the reported work stays with the problem.
  [[nodiscard]] double charge_so_far(double computed) const;
  /// Throws InputError if a solver that is charged for its steps has finished a call, and has never counted any.
  void require_counts() const;

  /// The seconds that the running batch of fine solves owes and has paid.
  struct Account {
    double imposed = 0;   ///< The cost of the whole batch, or 0 if it costs the time that it takes.
    double charged = 0;   ///< The sum of `charge_for` over the work so far.
    double paid = 0;      ///< The seconds by which the rank's clock has advanced for the batch.
    double noted = 0;     ///< The part of the charge that `end_call` has given to slices.
    double per_slice = 0; ///< The imposed cost of one slice, without noise and before `Costs::profile`.
    WorkClock stretch{};  ///< It has run since the fine solver last got control.
  };

  Problem& problem_;
  const Costs& costs_;
  bool counts_; ///< An adaptive solver is charged for the steps that it counts, and for nothing else.
  Disturbance& disturbance_;
  Timeline& timeline_;
  std::optional<double> noise_factor_; ///< The random factor on the cost of the running batch.
  Account account_;
  std::vector<double> slice_costs_; ///< What each finished slice of the running batch has cost, without noise.
};

} // namespace parareal
