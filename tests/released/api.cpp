// A program that uses all of the released API, positionally where it can. Add to it, but never change it to make it
// build: users' programs cannot be changed either.
#include <cmath>
#include <cstdio>
#include <parareal/parareal.hpp>

using namespace parareal;

namespace {

struct Angle {
  double radians = 0;
};

} // namespace

template <> struct parareal::StateTraits<Angle> {
  static std::size_t size(const Angle& /*state*/) { return 1; }
  static void pack(const Angle& state, std::span<double> out) { out[0] = state.radians; }
  static void unpack(std::span<const double> in, Angle& state) { state.radians = in[0]; }
  static Angle correct(const Angle& fine, const Angle& now, const Angle& old) {
    return {fine.radians + (now.radians - old.radians)};
  }
};

namespace {

static_assert(static_cast<int>(Schedule::sequential) == 0 && static_cast<int>(Schedule::sync) == 1 &&
              static_cast<int>(Schedule::pipelined) == 2 && static_cast<int>(Schedule::async) == 3 &&
              static_cast<int>(Schedule::eager) == 4);
static_assert(static_cast<int>(Activity::fine) == 0 && static_cast<int>(Activity::abandoned) == 1 &&
              static_cast<int>(Activity::coarse) == 2 && static_cast<int>(Activity::waiting) == 3 &&
              static_cast<int>(Activity::stalled) == 4 && static_cast<int>(Activity::checkpoint) == 5 &&
              static_cast<int>(Activity::message) == 6 && std::string_view(activity_names[6]) == "message");
static_assert(std::is_same_v<decltype(Options::tolerance), double> && std::is_same_v<Vector, std::vector<double>>);
static_assert(std::is_base_of_v<std::invalid_argument, InputError> && std::is_base_of_v<std::runtime_error, RunError>);
static_assert(State<std::array<std::complex<float>, 2>> && State<Angle> && std::is_base_of_v<Report, Result<double>>);
using InPlace = void (*)(double&, double, double);
static_assert(InPlacePropagator<InPlace, double> && !ReturningPropagator<InPlace, double> &&
              Propagator<InPlace, double> && !BatchPropagator<InPlace, double> && AnyPropagator<InPlace, double>);

int failures = 0;
void expect(bool holds, const char* what) {
  if (!holds) {
    ++failures;
    std::printf("BROKEN: %s\n", what);
  }
}

class Decay final : public Problem {
public:
  void fine(std::span<Vector* const> states, std::span<const Slice> slices, Poll& poll) override {
    (*states[0])[0] *= poll(0.5) ? std::exp(slices[0].start - slices[0].end) : 0;
  }
  void coarse(Vector& state, const Slice& slice) override { state[0] /= 1 + slice.end - slice.start; }
  [[nodiscard]] bool batches() const override { return false; }
  [[nodiscard]] bool polls() const override { return true; }
  double distance(std::span<const double> a, std::span<const double> b) override { return Problem::distance(a, b); }
  void correct(Vector& out, const Vector& fine, const Vector& now, const Vector& old) override {
    Problem::correct(out, fine, now, old);
  }
};

void defaults_and_order() {
  const Options usual;
  expect(usual.schedule == Schedule::pipelined && usual.tolerance == 1e-6 && usual.max_iterations == 0 &&
             usual.window == 0 && usual.costs.fine == 0 && usual.payload == 0 && usual.checkpoint.interval == -1 &&
             usual.perturbation.seed == 0 && usual.stop == nullptr && !usual.progress,
         "the defaults");
  const Options all{Schedule::sync,
                    1e-3,
                    5,
                    6,
                    {7, 8, {9}},
                    {0.1, {{0, 2}}, 0.2, 3, 4},
                    10,
                    {"saved", true, false, 11, {{"a", "b"}}},
                    stop_on_signals(),
                    [](const Progress&) {}};
  expect(all.max_iterations == 5 && all.window == 6 && all.costs.coarse == 8 && all.costs.of_batch(1) == 9 &&
             all.perturbation.jitter == 0.1 && all.perturbation.slow_ranks.at(0) == 2 &&
             all.perturbation.stall_probability == 0.2 && all.perturbation.stall_seconds == 3 && all.payload == 10 &&
             all.checkpoint.directory == "saved" && all.checkpoint.resume && !all.checkpoint.overwrite &&
             all.checkpoint.interval == 11 && all.checkpoint.identity.at("a") == "b",
         "the order of Options");
  validate(all, 6, 2);
  const Progress progress{1, 2, 3};
  expect(progress.iteration == 1 && progress.update == 2 && progress.seconds == 3, "the order of Progress");
  const Report report{Schedule::eager,
                      1,
                      2,
                      3,
                      true,
                      false,
                      4,
                      5,
                      {6},
                      7,
                      8,
                      9,
                      10,
                      {"w"},
                      {{{{Activity::coarse, 1, 2}}, {11}, 12, 13, 14, 15, 16}}};
  const RankReport& rank = report.timelines[0];
  expect(report.ranks == 1 && report.slices == 2 && report.unknowns == 3 && report.converged && !report.stopped &&
             report.iterations == 4 && report.fine_solves == 5 && report.updates[0] == 6 && report.seconds == 7 &&
             report.detection_seconds == 8 && report.fine_cost == 9 && report.coarse_cost == 10 &&
             report.warnings[0] == "w" && rank.events[0].activity == Activity::coarse && rank.events[0].begin == 1 &&
             rank.events[0].end == 2 && rank.total(Activity::fine) == 11 && rank.fine_solves == 12 &&
             rank.coarse_solves == 13 && rank.messages_sent == 14 && rank.messages_received == 15 &&
             rank.finished == 16,
         "the order of Report");
  expect(name_of(schedule_named("eager")) == "eager", "the schedules' names");
}

void calls() {
  const std::vector<double> times = uniform_times(0, 2, 8);
  Decay decay;
  Vector state{1};
  const Observer observer = [](const Vector&, double) {};
  const Report report = run(Communicators(MPI_COMM_WORLD, MPI_COMM_NULL), decay, state, times, {}, observer);
  expect(report.iterations == 5 && report.warnings.empty() && std::abs(state[0] - std::exp(-2)) < 1e-6, "run");
  decay.fine_alone(state, slice_of(times, 0));
  expect(all_finite(state) && check_problem(decay, state, {0, 0, 1}).empty() && NoPoll()(0), "check_problem");

  const auto turn = [](const Angle& angle, double t0, double t1) { return Angle{angle.radians + t1 - t0}; };
  const auto batch = [&](std::span<Angle> angles, std::span<const Slice> slices, Poll&) {
    for (std::size_t i = 0; i < angles.size(); ++i) {
      angles[i] = turn(angles[i], slices[i].start, slices[i].end);
    }
  };
  const Hooks<Angle> hooks{[](const Angle&, double) {}, [](const Angle& angle) { return std::abs(angle.radians); }};
  const SpaceTimeSplit split(MPI_COMM_WORLD, 2);
  const Result<Angle> result = solve(split, Angle{1}, times, batch, turn, {}, hooks);
  expect(result.state.radians == 3 && size_of(split.time()) == 1 && size_of(split.space()) == 2, "solve");
  expect(self_check(Angle{1}, 0, 1, batch, turn, hooks).empty(), "self_check");
}

} // namespace

int main() {
  const Environment mpi;
  defaults_and_order();
  calls();
  if (failures == 0 && rank_in(MPI_COMM_WORLD) == 0) {
    std::puts("all works as released");
  }
  return failures;
}
