// Tests of the samples and the errors that a fine solver hands back beside its state.
#include "fixtures.hpp"

#include <parareal/run.hpp>

namespace parareal {
namespace {

/// The fixtures' problem. Its fine solver samples the middle of each slice, and reports an error if it starts slice 5
/// from a state that is further than `allowed` from the true solution.
class SampledProblem final : public Problem {
public:
  explicit SampledProblem(double allowed) : allowed_(allowed) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& /*poll*/) override {
    exact_step((*states[0])[0], slices[0].start, slices[0].end);
  }
  void fine_with_output(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll,
                        std::span<FineOutput* const> outputs) override {
    const Slice& slice = slices[0];
    double middle = (*states[0])[0];
    if (slice.index == 5 && std::abs(middle - solution(slice.start)) > allowed_) {
      ++errors;
      outputs[0]->fail({true, "the state is out of range"});
    }
    exact_step(middle, slice.start, slice.start + 0.5);
    outputs[0]->samples = {middle};
    fine(states, slices, poll);
  }
  void coarse(Vector& state, const Slice& slice) override { rough_step(state[0], slice.start, slice.end); }

  int errors = 0; ///< How many errors this rank's fine solver has reported.

private:
  double allowed_;
};

Options options_for(Schedule schedule) { return {.schedule = schedule, .tolerance = 1e-10, .coarsening = 2}; }

TEST(FineOutput, GivesEachSlicesLastSamplesOnceAndInOrder) {
  for (const Schedule schedule : all_schedules) {
    SampledProblem problem(HUGE_VAL);
    Vector state{1};
    Vector samples;
    (void)run(
        MPI_COMM_WORLD, problem, state, uniform_times(0, 8, 8), options_for(schedule), [](const Vector&, double) {},
        [&](const Vector& more) { samples.insert(samples.end(), more.begin(), more.end()); });
    EXPECT_EQ(state.size(), 1);
    EXPECT_EQ(samples.size(), world_rank() == 0 ? 8 : 0) << name_of(schedule);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      EXPECT_NEAR(samples[i], solution(static_cast<double>(i) + 0.5), 1e-9) << name_of(schedule);
    }
  }
}

TEST(FineOutput, ForgetsAnErrorFromAnEarlyGuess) {
  SampledProblem problem(1e-3);
  Vector state{1};
  EXPECT_TRUE(run(MPI_COMM_WORLD, problem, state, uniform_times(0, 8, 8), options_for(Schedule::pipelined)).converged);
  EXPECT_NEAR(state[0], solution(8), 1e-9);
  MPI_Allreduce(MPI_IN_PLACE, &problem.errors, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  EXPECT_GT(problem.errors, 0);
}

TEST(FineOutput, RaisesAnErrorFromTheLastSolveOnEveryRank) {
  for (const Schedule schedule : all_schedules) {
    SampledProblem problem(-1);
    Vector state{1};
    EXPECT_THROW((void)run(MPI_COMM_WORLD, problem, state, uniform_times(0, 8, 8), options_for(schedule)), InputError)
        << name_of(schedule);
  }
}

} // namespace
} // namespace parareal
