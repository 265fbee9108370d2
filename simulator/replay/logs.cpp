#include "simulator/replay/logs.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// Calls `visit(slice, place, window)` for each slice of a log, with its place in its window from 1, and that window's
/// number of slices.
template <class Visit> void each_slice_of(RunLog& log, Visit visit) {
  auto slice = log.slices.begin();
  for (const WindowLog& window : log.windows) {
    for (std::size_t place = 1; place <= window.slices; ++place) {
      visit(*slice++, place, window.slices);
    }
  }
}

/// The logarithm of the number of ways to choose `k` of `n`.
double log_binomial(std::size_t n, std::size_t k) {
  double sum = 0;
  for (std::size_t i = 0; i < k; ++i) {
    sum += std::log(static_cast<double>(n - i) / static_cast<double>(i + 1));
  }
  return sum;
}

void multiply(Vector& numbers, double factor) {
  std::ranges::for_each(numbers, [=](double& number) { number *= factor; });
}

} // namespace

void divide_into_windows(RunLog& log, std::size_t window) {
  log.windows.clear();
  for (std::size_t first = 0; first < log.slices.size(); first += window) {
    log.windows.push_back({.slices = std::min(window, log.slices.size() - first), .passes = {{}}});
  }
}

void impose_rounds(RunLog& log, const Rounds& rounds, bool is_async) {
  constexpr double large = 100; // These are multiples of the tolerance.
  constexpr double tiny = 0.01;
  const auto update = [&](bool goes_on) { return goes_on && !is_async ? large : tiny; };
  // Returns the updates of a stage of `count` rounds, on a slice that is exact after `most` of them.
  const auto stage_updates = [&](std::size_t count, std::size_t most) {
    Vector updates;
    for (std::size_t round = 1; round <= std::min(count, most); ++round) {
      updates.push_back(update(round < count));
    }
    return updates;
  };
  each_slice_of(log, [&](SliceLog& slice, std::size_t place, std::size_t /*window*/) {
    slice.gain = 1e-9; // No update then owes anything to the slices before, so the rounds hold for every schedule.
    slice.tolerance = 1;
    slice.slack = 0;
    slice.stages.clear();
    if (rounds.middle == 0) {
      slice.stages.push_back({.updates = stage_updates(rounds.fine, place)});
    }
    for (std::size_t stage = 0; rounds.middle > 0 && stage <= std::min(rounds.fine, place); ++stage) {
      const std::size_t share = (rounds.middle + rounds.fine - stage) / (rounds.fine + 1);
      slice.stages.push_back(
          {0, stage, update(stage < rounds.fine), stage_updates(std::max<std::size_t>(share, 1), place - stage)});
    }
  });
}

void spread_updates(RunLog& log, const Vector& updates, const std::vector<std::size_t>& solves) {
  auto count = solves.begin();
  each_slice_of(log, [&](SliceLog& slice, std::size_t place, std::size_t window) {
    slice.gain = 1;
    Vector& own = slice.stages.emplace_back().updates;
    for (std::size_t k = 1, last = std::min({*count++, place, updates.size()}); k <= last; ++k) {
      own.push_back(updates[k - 1] * std::exp(log_binomial(place, k) - log_binomial(window, k)));
    }
  });
}

RunLog with_slices(const RunLog& log, std::size_t slices) {
  const std::size_t logged = log.slices.size();
  const double length = static_cast<double>(logged) / static_cast<double>(slices); // In logged slices.
  RunLog changed{.setup_seconds = log.setup_seconds, .polls = log.polls};
  std::size_t end = 0; // The number of logged slices in the windows so far.
  for (WindowLog window : log.windows) {
    const std::size_t begin = changed.slices.size();
    for (end += window.slices; (changed.slices.size() + 1) * logged <= end * slices;) {
      const std::size_t like = ((changed.slices.size() + 1) * logged - 1) / slices;
      SliceLog& slice = changed.slices.emplace_back(log.slices[like]);
      slice.gain = std::pow(slice.gain, length);
    }
    if (window.slices = changed.slices.size() - begin; window.slices > 0) {
      changed.windows.push_back(window);
    }
  }
  // The cheap solvers take at least one step on a slice, however short it is. But the middle rung shrinks if it would
  // otherwise cost more than a quarter of the fine solver.
  scale_costs(changed, length, std::max(length, 1.0));
  for (SliceLog& slice : changed.slices) {
    if (!slice.middle_seconds.empty() && length < 1) {
      const double most = slice.fine_seconds.back() / 4 / slice.middle_seconds.back();
      multiply(slice.middle_seconds, std::clamp(most, 1.0, 1 / length));
    }
  }
  changed.setup_seconds = log.setup_seconds;
  return changed;
}

void steady_costs(RunLog& log, double fine, double coarse) {
  double fine_sum = 0;
  double coarse_sum = 0;
  for (SliceLog& slice : log.slices) {
    slice.fine_seconds = {std::ranges::min(slice.fine_seconds)};
    slice.coarse_seconds = slice.first_coarse_seconds = std::min(slice.coarse_seconds, slice.first_coarse_seconds);
    if (Vector& middle = slice.middle_seconds; middle.size() > 1) { // The first solve has the trials in it.
      middle = {middle[0], *std::min_element(middle.begin() + 1, middle.end())};
    }
    fine_sum += slice.fine_seconds[0];
    coarse_sum += slice.coarse_seconds;
  }
  const auto slices = static_cast<double>(log.slices.size());
  scale_costs(log, fine_sum > 0 ? fine * slices / fine_sum : 1, coarse_sum > 0 ? coarse * slices / coarse_sum : 1);
}

void scale_costs(RunLog& log, double fine, double coarse) {
  log.setup_seconds *= fine;
  for (SliceLog& slice : log.slices) {
    multiply(slice.fine_seconds, fine);
    multiply(slice.middle_seconds, fine);
    slice.first_coarse_seconds *= coarse;
    slice.coarse_seconds *= coarse;
  }
}

} // namespace parareal
