// Calls the problem on behalf of a schedule. Around each call it imposes costs, keeps the timeline, moves
// messages, and turns exceptions and NaNs into errors that name the slice.
#pragma once

#include "runtime/kernel/channel.hpp"
#include "runtime/kernel/disturbance.hpp"
#include "runtime/support/secant.hpp"
#include "runtime/support/tolerance.hpp"

#include <exception>
#include <optional>
#include <utility>

namespace parareal {

class Worker final : private Poll {
public:
  /// `initial` is the state at the run's start.
  Worker(Problem& problem, const Options& options, const Vector& initial, MPI_Comm space, Channel& channel,
         Timeline& timeline, Disturbance& disturbance);

  /// F on all of the states. `listener`, if any, is called between steps. Returns false if it gave up the solve.
  [[nodiscard]] bool fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll* listener);
  /// If given, it gets the place of each state that F has finished on its own, while others remain.
  std::function<void(std::size_t)> between_slices;
  void coarse(Vector& state, const Slice& slice, const TimeLevel& level = {});
  /// G over each slice from `begin` up to `end`.
  void coarse_across(Vector& state, std::span<const double> times, std::size_t begin, std::size_t end);
  void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old, const Slice& slice);
  /// While it forgives, a failure of those two leaves the run's initial state as their result, and is only noted.
  void forgive(bool forgiving) { forgiving_ = forgiving; }
  /// The first such failure since the last call, or nothing.
  [[nodiscard]] std::string take_mishap() { return std::exchange(mishap_, {}); }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] bool accelerates() const { return options_.accelerate && rules_of(options_.schedule).parallel(); }
  /// Work on a slice's secant pairs. It counts as G's time, and an imposed cost of G covers it.
  void with_secant(const std::function<void(Secant::Space&)>& work);
  /// These three are over the whole space communicator.
  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b);
  /// The tolerance for a solution that reaches this state.
  [[nodiscard]] double tolerance_at(const Vector& state);
  /// Replaces each value by its maximum.
  void maximise_in_space(std::span<double> values);

  /// Measured seconds per slice; 0 before the first one.
  [[nodiscard]] double coarse_cost() const;
  [[nodiscard]] double fine_cost() const;

  /// Every rank calls this once after the schedule, however that ended.
  void leave();

private:
  bool operator()(double done) override;
  template <class Call>
  void attempt(Vector& result, const Slice& slice, std::size_t slices, const char* who, const Call& call);
  double compute_coarse(Vector& state, const Slice& slice, const TimeLevel& level);
  void pay_for_coarse(std::size_t solves, double computed, double begin, const TimeLevel& level);
  void pause_after(std::size_t place);
  void begin_fine(std::size_t slices);
  bool listen();
  void pay(double done);
  double checked_norm(double local);
  void end_stretch();
  void look_for_stop();
  void halt_if_alarmed();

  Problem& problem_;
  const Options& options_;
  ToleranceRule rule_;
  const Vector& initial_;
  MPI_Comm space_;
  Channel& channel_;
  Timeline& timeline_;
  Disturbance& disturbance_;
  Secant::Space secant_space_;
  bool space_halted_ = false;
  bool forgiving_ = false;
  std::string mishap_;
  std::optional<double> factor_; ///< kept when a solve is given up: its restart is the same solve

  /// The running fine solve.
  struct Solve {
    Poll* listener = nullptr;
    double share_done = 0;    ///< by earlier calls of the propagator
    double share_of_call = 1; ///< of the current one
    double imposed = 0;       ///< for the whole solve; 0: its own time
    double computed = 0;      ///< real seconds inside the propagator
    double paid = 0;
    double resumed_at = 0;           ///< wall clock
    std::optional<double> stretch{}; ///< since when it has run unbroken
    double seconds = 0;
    bool given_up = false;
    std::exception_ptr error{}; ///< from the listener; not thrown through the user's code
  } solve_;
};

} // namespace parareal
