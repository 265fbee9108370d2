#pragma once

#include "numerics/problems/heat_balance.hpp"
#include "numerics/schemes/coarse_steps.hpp"
#include "numerics/schemes/nonlinear_solver.hpp"

#include <map>

namespace parareal {

/// F and G for any heat equation, one slice at a time, with an iteration in each stage.
///
/// A step that fails, or meets a value that is not allowed, is reported through `FineOutput::fail`. It therefore ends
/// the run only once the slice's input has converged. A coarse solve that fails just stops where it is.
class GeneralHeat final : public Problem {
public:
  /// `initial` and `start` are where the run begins. With a `space` it solves iteratively, and the equation may be that
  /// of a subdomain; `initial` then has the ghosts too.
  GeneralHeat(std::shared_ptr<const HeatEquation> equation, const Vector& initial, double start,
              const Discretisation& discretisation, std::vector<Probe> probes = {}, const Approval& approve = {},
              const std::shared_ptr<Space>& space = nullptr);

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override;
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override;
  void coarse(Vector& state, const Slice& slice) override { coarser(state, slice, {}); }
  /// Each level has its own factor, from its first use.
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override;

private:
  struct Propagator {
    Stepping stepping{};
    std::vector<Stage> stages = stepping.scheme.implicit_stages();
    std::optional<NonlinearSolver> solver{};
  };
  /// One solve on its way through a slice.
  struct March {
    Vector field;
    Vector rate{}; ///< over the last step, for the next one's guess
    std::optional<FineError> fault{};
    std::size_t failures = 0;
  };

  /// These two between a state and the values at all vertices.
  [[nodiscard]] Vector field_of(const Vector& state, double time) const;
  void store(const Vector& field, Vector& state) const;
  [[nodiscard]] double tolerance_between(const Vector& from, const Vector& to) const;
  Propagator& coarse_for(std::size_t stride);
  bool try_step(Propagator& propagator, March& march, double begin, double end);
  /// Halves a step that fails. If that does not help, it notes the fault, and returns false.
  bool take_step(Propagator& propagator, March& march, double begin, double end, int halvings = 0);

  std::shared_ptr<Space> space_; ///< The ranks that share the state. It is never null.
  std::vector<Probe> probes_;
  std::shared_ptr<const HeatEquation> equation_;
  HeatBalance balance_;
  double start_size_;
  Propagator fine_;
  CoarseSteps coarse_steps_;
  SparseMatrix pattern_;                     ///< for the direct solver
  std::map<std::size_t, Propagator> coarse_; ///< by stride
};

} // namespace parareal
