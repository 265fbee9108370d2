// The reference case, 64 slices of 100 steps on the full-size apartment, as JSON:
//   benchmark_reference baseline                  a plain sequential loop over CHOLMOD
//   mpiexec -n 2 benchmark_reference batched      the kernel's own share of the run
//   mpiexec -n 2 benchmark_reference unbatched    Parareal on one slice at a time
#include "apartment.hpp"
#include "parareal/run.hpp"
#include "runtime/support/stopwatch.hpp"

#include <iostream>
#include <nlohmann/json.hpp>

namespace {

using namespace parareal;

/// Adds up the time inside the propagators, without their polls.
class Timed final : public Problem, Poll {
public:
  Timed(Problem& inner, bool batched) : inner_(inner), batched_(batched) {}
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    poll_ = &poll;
    add(1, [&] { inner_.fine(states, slices, *this); });
  }
  void coarse(Vector& state, const Slice& slice) override {
    add(1, [&] { inner_.coarse(state, slice); });
  }
  [[nodiscard]] bool batches() const override { return batched_; }
  double seconds = 0;

private:
  template <class Work> void add(double sign, Work work) {
    const double taken = seconds_of(work);
    seconds += sign * taken;
  }
  bool operator()(double done) override {
    bool go_on = true;
    add(-1, [&] { go_on = (*poll_)(done); });
    return go_on;
  }
  Problem& inner_;
  bool batched_;
  Poll* poll_ = nullptr;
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
  Timed timed(*problem, mode == "batched");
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
