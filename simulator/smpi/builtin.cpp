// The MPI program that simulates the built-in problems under SMPI. Its ranks share their globals, and so one
// factorization.
#include "jobs/running/propagators.hpp"
#include "numerics/reduction/modes.hpp"
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/files.hpp"
#include "simulator/exchange.hpp"
#include "system/json.hpp"

#include <fstream>

namespace {

using namespace parareal;

/// What all simulated ranks of a built-in problem share: the plan, the solvers, and the file for the slice ends.
class SharedRun {
public:
  SharedRun() : directory_(std::getenv(exchange::directory_variable)) {
    if (!read_json_bytes(read_file(directory_ / exchange::plan_file), plan)) {
      throw RunError("the simulator's parts are of different versions; install parareal again");
    }
    times = plan.slice_times();
    if (plan.numerics == Numerics::reduced) {
      decode(read_file(directory_ / exchange::modes_file), modes_);
      initial.resize(modes_.rates.size());
      problem_for_a_rank = [problem = std::make_shared<ModalProblem>(modes_, plan.discretisation())] {
        return problem;
      };
      return;
    }
    const std::unique_ptr<Equations> equations = load_within_memory(plan);
    const auto ranks = static_cast<std::size_t>(plan.time_ranks());
    initial = equations->initial;
    has_samples_ = equations->has_samples();
    problem_for_a_rank = equations->share_among_simulated_ranks(make_local_problem(
        *equations, plan, {1, plan.states_for(plan.parallel() ? plan.slices_per_rank() * ranks : 1, ranks)}));
  }

  /// Keeps the samples of a slice until its end state is stored.
  [[nodiscard]] SampleObserver on_samples() const {
    return has_samples_ ? [this](const Vector& samples) { samples_ = samples; } : SampleObserver();
  }

  /// Appends each slice end to the file of states, followed by its slice's samples, if the command will need them.
  [[nodiscard]] Observer observer() const {
    if (!plan.observes_slice_ends()) {
      return {};
    }
    return [this](const Vector& state, double /*time*/) {
      std::ofstream file(directory_ / exchange::states_file, std::ios::binary | std::ios::app);
      for (const Vector& numbers : {state, Vector{static_cast<double>(samples_.size())}, samples_}) {
        file.write(reinterpret_cast<const char*>(numbers.data()), std::ssize(numbers) * 8);
      }
      if (!file.flush()) {
        throw RunError("cannot write to " + directory_.string());
      }
    };
  }

  Plan plan;
  Vector times;   ///< The times at which the slices begin, followed by the end time.
  Vector initial; ///< The initial state. Under reduced numerics, it has a number for each mode.
  std::function<std::shared_ptr<Problem>()> problem_for_a_rank; ///< Each rank calls it once to get its solvers.

private:
  std::filesystem::path directory_;
  bool has_samples_ = false;
  mutable Vector samples_;
  Modes modes_;
};

} // namespace

int main(int /*argc*/, char** /*argv*/) {
  const Environment mpi;
  const Failure failure = Failure::of([] {
    static const SharedRun shared;
    Vector state = shared.initial;
    Options options = shared.plan.options;
    options.payload = shared.plan.part_of(options.payload);
    // Hosts fail at times on the platform's clock, so with --restarts the basis must take its time on that clock too.
    (void)backend::spend(shared.plan.restarts > 0 ? shared.plan.basis_cost : 0, 0);
    (void)run(MPI_COMM_WORLD, *shared.problem_for_a_rank(), state, shared.times, options, shared.observer(),
              shared.on_samples());
  });
  if (!failure.message.empty()) {
    backend::publish_failure(failure.bad_input, failure.message);
    std::_Exit(1); // The other ranks may be waiting for this one.
  }
}
