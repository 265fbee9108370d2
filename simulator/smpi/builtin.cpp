// The built-in problems as a program for SMPI. Its ranks share their globals, and so one factorization.
#include "jobs/equations/programs/one_at_a_time.hpp"
#include "jobs/results/output_writer.hpp"
#include "jobs/running/propagators.hpp"
#include "numerics/problems/linear_problem.hpp"
#include "numerics/reduction/modes.hpp"
#include "parareal/run.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/memory.hpp"
#include "simulator/exchange.hpp"
#include "system/json.hpp"

#include <fstream>

namespace {

using namespace parareal;

class SharedJob {
public:
  SharedJob() : directory_(std::getenv(exchange::directory_variable)) {
    if (!read_json_bytes(read_file(directory_ / exchange::job_file), spec)) {
      throw RunError("the simulator's parts are of different versions; install parareal again");
    }
    times = uniform_times(spec.t_start, spec.t_end, spec.slices);
    if (std::filesystem::exists(directory_ / exchange::modes_file)) {
      decode(read_file(directory_ / exchange::modes_file), modes_);
      initial.resize(modes_.rates.size());
      problem_ = std::make_shared<ModalProblem>(modes_, spec.discretisation());
      observed_ = Results::wanted(spec);
    } else {
      const Setup setup = load_problem(spec);
      const auto ranks = static_cast<std::size_t>(spec.time_ranks());
      initial = setup.initial;
      observed_ = Results::wanted(spec);
      samples_.resize(setup.probes.size() * (spec.fine.steps - 1));
      problem_ = make_problem(setup, spec, {1, states_held(spec.slices_per_rank() * ranks, ranks, spec.options)});
      problem_ = spec.problem.commands.given() ? std::make_shared<OneAtATime>(problem_) : problem_;
    }
  }

  [[nodiscard]] std::shared_ptr<Problem> problem_for_a_rank() const {
    const auto* linear = dynamic_cast<const LinearProblem*>(problem_.get());
    return linear != nullptr ? std::make_shared<LinearProblem>(*linear) : problem_;
  }

  [[nodiscard]] SampleObserver on_samples() const {
    return samples_.empty() ? SampleObserver()
                            : [this](const Vector& samples) { std::ranges::copy(samples, samples_.begin()); };
  }

  [[nodiscard]] Observer observer() const {
    if (!observed_) {
      return {};
    }
    return [this](const Vector& state, double time) {
      std::ofstream file(directory_ / exchange::states_file, std::ios::binary | std::ios::app);
      file.write(reinterpret_cast<const char*>(state.data()), std::ssize(state) * 8);
      if (!file.write(reinterpret_cast<const char*>(samples_.data()), time == times[0] ? 0 : std::ssize(samples_) * 8)
               .flush()) {
        throw RunError("cannot write to " + directory_.string());
      }
    };
  }

  JobSpec spec;
  Vector times;
  Vector initial;

private:
  std::filesystem::path directory_;
  bool observed_ = false;
  mutable Vector samples_;
  Modes modes_;
  std::shared_ptr<Problem> problem_;
};

} // namespace

int main(int /*argc*/, char** /*argv*/) {
  const Environment mpi;
  const Failure failure = Failure::of([] {
    static const SharedJob job;
    Vector state = job.initial;
    Options options = job.spec.options;
    options.payload = job.spec.part_of(options.payload);
    (void)backend::spend(job.spec.restarts > 0 ? job.spec.cost_basis : 0, 0); // outages come at the platform's time
    (void)run(MPI_COMM_WORLD, *job.problem_for_a_rank(), state, job.times, options, job.observer(), job.on_samples());
  });
  if (!failure.message.empty()) {
    backend::publish_failure(failure.bad_input, failure.message);
    std::_Exit(1); // the other ranks may be waiting for this one
  }
}
