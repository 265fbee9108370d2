// The interface that separates the iteration's arithmetic from messages, timing and error handling.
#pragma once

#include "parareal/problem.hpp"
#include "runtime/support/secant.hpp"

namespace parareal {

/// The fine solves that a rank starts together. The three lists have one element for each slice.
struct FineBatch {
  std::vector<Vector*> states; ///< Each holds its slice's input, and is advanced in place.
  std::vector<Slice> slices;
  std::vector<FineOutput*> outputs;
};

/// How the iteration calls a problem's solvers and norms. In a run, the Worker implements it and adds messages, timing
/// and error handling to each call. Without MPI, `update_history` passes the calls straight on.
class Evaluator {
public:
  virtual ~Evaluator() = default;

  /// Runs the fine solver on a batch. `listener`, if there is one, is called between the solver's steps and may give
  /// the solve up, in which case this returns false.
  [[nodiscard]] virtual bool fine(const FineBatch& batch, Poll* listener) = 0;
  /// Advances a state in place with the coarse solver, over each slice from `begin` up to `end`.
  virtual void coarse_across(Vector& state, std::span<const double> times, std::size_t begin, std::size_t end) = 0;
  /// Advances a state in place with the coarse solver of a level, over one step of that level.
  virtual void coarse(Vector& state, const Slice& slice, const TimeLevel& level) = 0;
  /// Sets out = fine + (coarse_new − coarse_old). An error names the slice.
  virtual void correct(Vector& out, const Vector& fine, const Vector& coarse_new, const Vector& coarse_old,
                       const Slice& slice) = 0;
  /// Calls `work`, which does arithmetic for secant acceleration, and lends it the workspace that it needs.
  virtual void with_secant(const std::function<void(Secant::Workspace&)>& work) = 0;

  /// ‖a − b‖ in the problem's norm, over all parts of a distributed state.
  [[nodiscard]] virtual double distance(std::span<const double> a, std::span<const double> b) = 0;
  /// The tolerance for a solution that reaches this state.
  [[nodiscard]] virtual double tolerance_at(const Vector& state) = 0;

  /// The mean seconds that the coarse solver has taken on one slice, or 0 if nothing has been measured.
  [[nodiscard]] virtual double coarse_cost() const { return 0; }
  /// The mean seconds that the fine solver has taken on one slice, or 0 if nothing has been measured.
  [[nodiscard]] virtual double fine_cost() const { return 0; }
};

} // namespace parareal
