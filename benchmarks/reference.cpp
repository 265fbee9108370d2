// Runs the reference case, 64 slices of 100 steps on the full-size apartment, for speed.py to time. It prints one
// figure as JSON: the baseline's largest end value, or the share of Parareal's busy time spent outside the solvers.
//   benchmark_reference baseline                  a plain sequential loop over CHOLMOD
//   mpiexec -n 2 benchmark_reference batched      Parareal, with each rank's slices solved together
//   mpiexec -n 2 benchmark_reference unbatched    Parareal on one slice at a time
#include "apartment.hpp"
#include "parareal/run.hpp"
#include "runtime/support/stopwatch.hpp"

#include <iostream>
#include <nlohmann/json.hpp>

namespace {

using namespace parareal;

/// Wraps a problem to add up the time spent inside its fine and coarse solvers. The time in the polls, by which the
/// fine solver calls back into the Parareal kernel, does not count.
class TimedProblem final : public Problem, Poll {
public:
  TimedProblem(Problem& inner, bool batched) : inner_(inner), batched_(batched) {}
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    poll_ = &poll;
    add(1, [&] { inner_.fine(states, slices, *this); });
  }
  void coarse(Vector& state, const Slice& slice) override {
    add(1, [&] { inner_.coarse(state, slice); });
  }
  [[nodiscard]] bool batches() const override { return batched_; }
  double seconds = 0; ///< The time spent in both solvers so far.

private:
  /// Does the work, and adds its time to `seconds` if `sign` is 1, or subtracts it if `sign` is −1.
  template <class Work> void add(double sign, Work work) {
    const double taken = seconds_of(work);
    seconds += sign * taken;
  }
  /// Passes a poll of the fine solver on to the kernel, and takes the poll's time out of `seconds`.
  bool operator()(double done) override {
    bool go_on = true;
    add(-1, [&] { go_on = (*poll_)(done); });
    return go_on;
  }
  Problem& inner_;
  bool batched_;
  Poll* poll_ = nullptr; ///< The kernel's poll for the fine solve that is under way.
};

} // namespace

int main(int argc, char** argv) {
  const std::string mode = argc > 1 ? argv[1] : "baseline";
  const std::unique_ptr<Equations> equations = apartment(33'800);
  Vector state = equations->initial;
  if (mode == "baseline") {
    CholmodStepper stepper(equations->linear_system());
    for (int step = 0; step < 6400; ++step) {
      stepper.advance(state);
    }
    std::cout << nlohmann::json{{"max", std::ranges::max(state)}};
    return 0;
  }
  const Environment mpi;
  const Plan plan{{.ranks = size_of(MPI_COMM_WORLD), .slices = 64, .t_end = 12.8, .options = {.tolerance = 1e-5}}};
  const std::unique_ptr<Problem> problem = make_local_problem(*equations, plan);
  TimedProblem timed(*problem, mode == "batched");
  const Report report = run(MPI_COMM_WORLD, timed, state, plan.slice_times(), plan.options);
  MPI_Allreduce(MPI_IN_PLACE, &timed.seconds, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  double busy = 0;
  for (const RankReport& rank : report.timelines) {
    busy += rank.finished - rank.total(Activity::waiting);
  }
  if (rank_in(MPI_COMM_WORLD) == 0) {
    std::cout << nlohmann::json{{"kernel_share", 1 - timed.seconds / busy}};
  }
}
