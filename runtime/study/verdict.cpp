#include "runtime/study/verdict.hpp"

#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace parareal::study {
namespace {

/// Parareal is said to pay if even the low end of the speedup's range is this high.
constexpr double clear_gain = 1.5;
/// It is said not to pay if even the high end is below this.
constexpr double least_gain = 1.2;

/// The longest time that a run can take is raised by this factor, for the work between its solves.
constexpr double for_overheads = 1.05;

/// Where the time of a run with one slice on each rank goes, in seconds.
struct TimeShares {
  double sweeps = 0; ///< The set-up and the sweeps of the coarse solver, which one rank makes while the others wait.
  double fine = 0;   ///< The rounds of the fine solver.
  double middle = 0; ///< The rounds of the middle rung.
  double round = 0;  ///< One round of the fine solver in every window.
  double once = 0;   ///< What a costly first slice adds to the first round.

  /// The time that does not depend on the number of rounds.
  [[nodiscard]] double fixed() const { return sweeps + once; }
  [[nodiscard]] double total() const { return fixed() + fine + middle; }
};

/// Adds up the time of the pipelined schedule. In each window, a round takes as long as the costliest slice.
TimeShares time_shares(const Assessment& assessment) {
  TimeShares time{.sweeps = assessment.log.setup_seconds};
  auto slice = assessment.log.slices.begin();
  for (const WindowLog& window : assessment.log.windows) {
    double costliest = 0; // The first slice is left out, since it is solved only once.
    const double first = slice->fine_seconds[0];
    const auto begin = slice;
    for (const auto end = slice + static_cast<std::ptrdiff_t>(window.slices); slice != end; ++slice) {
      time.sweeps += slice->coarse_seconds * (window.passes[0].carried ? 2 : 1);
      costliest = slice == begin && window.slices > 1 ? 0 : std::max(costliest, slice->fine_seconds[0]);
    }
    const SliceLog& last = *std::prev(slice);
    std::size_t rounds = 0;
    std::ranges::for_each(last.stages, [&](const StageLog& stage) { rounds += stage.updates.size(); });
    const bool has_middle = !last.middle_seconds.empty();
    time.once += std::max(first - costliest, 0.0);
    time.round += costliest + assessment.coarse_cost;
    time.fine +=
        static_cast<double>(has_middle ? last.stages.size() - 1 : rounds) * (costliest + assessment.coarse_cost);
    time.middle += has_middle ? static_cast<double>(rounds) * (assessment.middle_cost + assessment.coarse_cost) +
                                    last.middle_seconds[0] - assessment.middle_cost
                              : 0;
  }
  return time;
}

/// Returns a number with two significant digits, or as a whole number if it is larger.
std::string rough(double number) {
  return number >= 10 ? concat(std::llround(number)) : concat(std::setprecision(2), number);
}

/// Returns the sentence that says what limits the gain, and what might lift that limit.
std::string limit_text(const Assessment& assessment, const TimeShares& time) {
  const auto share = [&](double seconds) { return concat(std::lround(100 * seconds / time.total()), "% of the time"); };
  const std::string rounds = rough(assessment.iterations.expected);
  const double unevenness = (time.round + time.once) / static_cast<double>(assessment.log.windows.size()) /
                            (assessment.fine_cost + assessment.coarse_cost);
  if (time.sweeps > std::max({time.fine, time.middle, time.once})) {
    return concat("The coarse solver limits the gain. It costs ",
                  rough(100 * assessment.coarse_cost / assessment.fine_cost),
                  "% of the fine solver, and its serial sweeps take ", share(time.sweeps),
                  ". Fewer and longer slices, or a cheaper coarse solver, would help.");
  }
  if (unevenness > 2) {
    return concat(
        "Uneven slices limit the gain. The costliest takes ", rough(unevenness),
        " times as long as the mean, and the others wait for it. Shorten the slices where the solver works hardest.");
  }
  if (time.middle > time.fine) {
    return concat("Slow convergence limits the gain. The cheap solvers need about ", assessment.ladder.middle_rounds,
                  " rounds, which take ", share(time.middle),
                  ", as is usual for waves and sharp changes. A looser tolerance would help.");
  }
  const bool is_slow =
      assessment.iterations.expected > std::max(5.0, 0.15 * static_cast<double>(assessment.log.windows[0].slices));
  return is_slow ? concat("Slow convergence limits the gain. The fine solver must run about ", rounds,
                          " times on each slice, which takes ", share(time.fine), ". A looser tolerance would help",
                          assessment.ladder.exists() ? "." : ", or a more accurate coarse solver, or acceleration.")
                 : concat("The number of slices limits the gain. The fine solver must run about ",
                          rounds == "1" ? "once" : rounds + " times", " on each slice, which takes ", share(time.fine),
                          ". More slices on more ranks would help.");
}

} // namespace

void judge(Assessment& assessment, const Doubt& doubt) {
  const TimeShares time = time_shares(assessment);
  const auto window = static_cast<double>(assessment.log.windows[0].slices);
  const double rounds = time.fine / time.round;
  const double factor = std::max(doubt.of_time, std::pow(doubt.of_rounds, 1 - time.fixed() / time.total()));
  // A run takes from one round up to one for each slice. A range that would reach past the longer time keeps its width.
  const double longest =
      for_overheads * std::max(time.fixed() + window * (time.round + time.middle / rounds), time.total());
  const double slowest = !doubt.risk.empty() ? longest : std::min(time.total() * factor, longest);
  const double fastest =
      std::max(std::min(time.total() * factor, longest) / factor / factor, time.fixed() + time.round);
  const double sequential = assessment.fine_cost * static_cast<double>(assessment.slices);
  const Estimate& speedup =
      assessment.speedup = {sequential / time.total(), sequential / slowest, sequential / fastest};
  const auto rounds_for = [&](double seconds) {
    return std::clamp(rounds * (seconds - time.fixed()) / (time.total() - time.fixed()), 1.0, window);
  };
  assessment.iterations = {std::round(rounds), std::floor(rounds_for(fastest) + 1e-6),
                           std::ceil(rounds_for(slowest) - 1e-6)};
  assessment.verdict = speedup.low >= clear_gain   ? Verdict::pays
                       : speedup.high < least_gain ? Verdict::does_not_pay
                                                   : Verdict::unclear;
  const char* answer = assessment.verdict == Verdict::pays           ? "Parareal will pay."
                       : assessment.verdict == Verdict::does_not_pay ? "Parareal will not pay, so step sequentially."
                       : speedup.expected < clear_gain               ? "Parareal is unlikely to gain much."
                                                                     : "Parareal may gain, but that is not certain.";
  assessment.text =
      concat(answer, " On ", window, " ranks, expect a speedup of about ", rough(speedup.expected), ", and between ",
             rough(speedup.low), " and ", rough(speedup.high), " (modelled). ",
             doubt.risk.empty() ? limit_text(assessment, time) : "The gain is in doubt, since " + doubt.risk + '.');
}

void judge_sequential(Assessment& assessment, const std::string& reason) {
  assessment.speedup = assessment.iterations = {1, 1, 1};
  assessment.verdict = Verdict::does_not_pay;
  assessment.text = "Parareal will not pay, so step sequentially. " + reason;
}

} // namespace parareal::study
