// The MPI program that replays a log under SMPI. It runs the real kernel on a stand-in for the user's solvers.
#include "parareal/run.hpp"
#include "runtime/study/update_model.hpp"
#include "runtime/support/backend.hpp"
#include "runtime/support/collective.hpp"
#include "runtime/support/files.hpp"
#include "simulator/exchange.hpp"
#include "simulator/replay/stand_in.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace {

using namespace parareal;

/// The stand-in's run has this relative tolerance, and gives each state the size that makes its tolerance the logged
/// one.
constexpr double relative_tolerance = 0.5;

/// Returns the cost of a slice's next solve: the next one in the log, or past its end the mean of all but the first,
/// which may hold trials or a warm-up. `done` counts the solves so far.
double next_cost(const Vector& logged, std::size_t& done) {
  if (done < logged.size()) {
    return logged[done++];
  }
  return logged.size() < 2 ? logged.at(0)
                           : std::reduce(logged.begin() + 1, logged.end()) / static_cast<double>(logged.size() - 1);
}

/// One rank's solvers. They take their results from an UpdateModel, and report the logged costs as their own. A state
/// holds its tolerance, a number that stands for the solution itself, and then the model's components.
class StandIn final : public Problem {
public:
  StandIn(const StandInRecipe& recipe, const UpdateModel& model)
      : recipe_(recipe), slices_(recipe.replay.log.slices), model_(model), polls_(recipe.polls) {}

  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    const Vector& factors = recipe_.batch_factors;
    double seconds = 0;
    for (const Slice& slice : slices) {
      std::size_t& done = fine_solves_[slice.index];
      seconds += next_cost(slices_[slice.index].fine_seconds, done);
    }
    seconds *= factors.empty() ? 1 : factors[std::min(slices.size(), factors.size()) - 1];
    for (std::size_t part = 1; part <= polls_ + 1; ++part) {
      charge(seconds / static_cast<double>(polls_ + 1));
      if (part <= polls_ && !poll(static_cast<double>(part) / static_cast<double>(polls_ + 1))) {
        std::ranges::for_each(slices, [&](const Slice& slice) { --fine_solves_[slice.index]; });
        return;
      }
    }
    for (std::size_t i = 0; i < slices.size(); ++i) {
      advance(*states[i], slices[i].index, 1, 1);
    }
  }
  void take_steps(Vector& state, const Slice& slice, std::size_t /*steps*/) override {
    charge(next_cost(slices_[slice.index].middle_seconds, middle_solves_[slice.index]));
    advance(state, slice.index, 1, 0);
  }
  void coarse(Vector& state, const Slice& slice) override {
    const SliceLog& log = slices_[slice.index];
    charge(swept_[slice.index] ? log.coarse_seconds : log.first_coarse_seconds);
    swept_[slice.index] = true;
    advance(state, slice.index, 0, 0);
  }
  /// A log does not show how accurate one step over several slices is. This lets its error grow with their number, by a
  /// rule that was fitted to the twelve tuned problems of benchmarks/black_boxes.hpp.
  void coarser(Vector& state, const Slice& interval, const TimeLevel& level) override {
    charge(slices_[interval.index].coarse_seconds);
    const double worse = recipe_.exact_levels ? 0 : std::pow(static_cast<double>(level.stride - 1), 2) / 5;
    for (std::size_t slice = interval.index; slice < std::min(interval.index + level.stride, slices_.size()); ++slice) {
      advance(state, slice, -worse, 0);
    }
  }

  [[nodiscard]] double distance(std::span<const double> a, std::span<const double> b) override {
    return Problem::distance(a.subspan(1), b.subspan(1));
  }
  [[nodiscard]] double magnitude(std::span<const double> state) override { return state[0] / relative_tolerance; }
  [[nodiscard]] bool batches() const override { return recipe_.batches; }
  [[nodiscard]] bool polls() const override { return polls_ > 0; }
  /// This keeps the kernel from secant acceleration and from trials of the middle rung, which the log has in it
  /// already.
  [[nodiscard]] bool has_own_correct() const override { return true; }
  [[nodiscard]] bool has_plain_components() const override { return false; }
  [[nodiscard]] StepperFacts stepping() const override {
    return {.steps = recipe_.fine_steps, .least_steps = recipe_.coarse_steps, .own_coarse = recipe_.fine_steps > 0};
  }
  [[nodiscard]] const Replay* replay() const override { return &recipe_.replay; }

private:
  /// Reports a cost. One of zero would have the real time of the stand-in charged in its place.
  void charge(double seconds) { reported.seconds += std::max(seconds, 1e-12); }

  void advance(Vector& state, std::size_t slice, double lower, double upper) const {
    if (slice % recipe_.window == 0) { // A window's start is exact, so it has no part in any update.
      std::ranges::fill(state, 0);
    }
    state[0] = slice + 1 < slices_.size() ? slices_[slice + 1].tolerance : recipe_.last_tolerance;
    state[1] = slice / recipe_.window % 2 == 0 ? recipe_.change : 0; // It differs from that at the window's start.
    model_.advance(std::span(state).subspan(2), slice, lower, upper);
  }

  const StandInRecipe& recipe_;
  std::span<const SliceLog> slices_;
  const UpdateModel& model_;
  std::size_t polls_;                                ///< How often a fine solve looks for messages.
  std::map<std::size_t, std::size_t> fine_solves_;   ///< The fine solves so far, for each slice of this rank.
  std::map<std::size_t, std::size_t> middle_solves_; ///< The solves of the middle rung so far, for each slice.
  std::vector<bool> swept_ = std::vector<bool>(slices_.size()); ///< Whether each slice has had a coarse solve.
};

StandInRecipe read_recipe() {
  StandInRecipe recipe;
  decode(read_file(std::filesystem::path(std::getenv(exchange::directory_variable)) / exchange::stand_in_file), recipe);
  return recipe;
}

void run_rank() {
  static const StandInRecipe recipe = read_recipe(); // All simulated ranks share these.
  static const UpdateModel model(recipe.replay.log, recipe.window);
  const RunLog& log = recipe.replay.log;
  Options options;
  replace_options(options, recipe.options);
  options.relative_tolerance = relative_tolerance;
  StandIn problem(recipe, model);
  Vector state(2 + model.size());
  state[0] = log.slices[0].tolerance;
  (void)run(MPI_COMM_WORLD, problem, state, uniform_times(0, 1, log.slices.size()), options);
}

} // namespace

int main(int /*argc*/, char** /*argv*/) {
  const Environment mpi;
  if (const Failure failure = Failure::of(run_rank); !failure.message.empty()) {
    backend::publish_failure(failure.bad_input, failure.message);
    std::_Exit(1); // The other ranks may be waiting for this one.
  }
}
