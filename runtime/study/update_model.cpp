#include "runtime/study/update_model.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// No component grows beyond this, so that a window which diverges stays within the range of a double.
constexpr double largest_component = 1e150;

/// A ladder's secant acceleration learns as it goes, so the rounds past those in a log feed each other this much less.
constexpr double later_acceleration = 0.5;

/// Returns a slice's updates for each stage. A stage's list begins with its opening, except in the first. A stage that
/// only begins a new pass has no fine solves before it, so it continues the list of the one before.
std::vector<Vector> updates_by_stage(const SliceLog& log) {
  std::vector<Vector> stages;
  std::size_t pass = 0;
  for (const StageLog& stage : log.stages) {
    if (stages.empty()) {
      stages.emplace_back();
    } else if (stage.pass == pass) {
      stages.push_back({stage.opening});
    }
    pass = stage.pass;
    stages.back().insert(stages.back().end(), stage.updates.begin(), stage.updates.end());
  }
  return stages;
}

/// Returns each slice's gain. A slice that has shown none takes that of a neighbour, or else 1.
Vector gains_of(const RunLog& log) {
  const auto first = std::ranges::find_if(log.slices, [](const SliceLog& slice) { return slice.gain > 0; });
  double gain = first == log.slices.end() ? 1 : first->gain;
  Vector gains;
  for (const SliceLog& slice : log.slices) {
    gains.push_back(gain = slice.gain > 0 ? slice.gain : gain);
  }
  return gains;
}

/// Calls `visit(slice, is_first)` for each slice, where `is_first` says that it begins a logged window.
template <class Visit> void each_slice(const RunLog& log, Visit visit) {
  std::size_t slice = 0;
  for (const WindowLog& window : log.windows) {
    for (std::size_t place = 0; place < window.slices; ++place) {
      visit(slice++, place == 0);
    }
  }
}

} // namespace

UpdateModel::UpdateModel(const RunLog& log, std::size_t window) {
  lay_out(log, window);
  const Vector gains = gains_of(log);
  const Vector usual = mean_feeds(log, gains);
  Vector input;
  each_slice(log, [&](std::size_t slice, bool is_first) {
    if (is_first) {
      input.assign(size(), 0);
    }
    const Vector logged = logged_updates(log.slices[slice]);
    std::vector<Factors>& factors = factors_.emplace_back();
    for (std::size_t c = 0; c < size(); ++c) {
      const double parent = parent_of(c, input);
      const double excess = logged[c] - gains[slice] * input[c];
      factors.push_back(excess > 0 && parent > 0 ? Factors{gains[slice], std::min(excess / parent, largest_component)}
                        : !std::isnan(excess) && input[c] > 0 ? Factors{logged[c] / input[c], 0}
                                                              : Factors{gains[slice], usual[c]});
    }
    advance(input, slice, 1, 1);
  });
}

void UpdateModel::lay_out(const RunLog& log, std::size_t window) {
  std::vector<std::size_t> lengths(1);
  bool has_middle = false;
  for (const SliceLog& slice : log.slices) {
    const std::vector<Vector> stages = updates_by_stage(slice);
    lengths.resize(std::max(lengths.size(), stages.size()));
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
      lengths[stage] = std::max(lengths[stage], stages[stage].size());
    }
    has_middle = has_middle || !slice.middle_seconds.empty();
  }
  const bool is_longer = window > std::ranges::max(log.windows, {}, &WindowLog::slices).slices;
  const std::size_t spare_rounds = std::min<std::size_t>(window, is_longer ? 100 : 8);
  lengths.resize(has_middle ? lengths.size() + (is_longer ? 8 : 2) : 1);
  for (const std::size_t length : lengths) {
    const std::size_t stage = stage_starts_.size();
    stage_starts_.push_back(size());
    components_.push_back({stage > 1 ? std::optional(stage_starts_[stage - 1]) : std::nullopt, stage > 0});
    for (std::size_t round = 1; round < length + spare_rounds; ++round) {
      components_.push_back({size() - 1, false});
    }
  }
}

Vector UpdateModel::logged_updates(const SliceLog& log) const {
  Vector updates(size(), NAN);
  const std::vector<Vector> stages = updates_by_stage(log);
  for (std::size_t stage = 0; stage < std::min(stages.size(), stage_starts_.size()); ++stage) {
    std::ranges::transform(stages[stage], &updates[stage_starts_[stage]],
                           [](double update) { return std::min(update, largest_component); });
  }
  return updates;
}

Vector UpdateModel::mean_feeds(const RunLog& log, const Vector& gains) const {
  Vector fed(size());
  Vector parents(size());
  Vector input;
  each_slice(log, [&](std::size_t slice, bool is_first) {
    if (is_first) {
      input.assign(size(), 0);
    }
    Vector output = logged_updates(log.slices[slice]);
    for (std::size_t c = 0; c < size(); ++c) {
      if (const double parent = parent_of(c, input); parent > 0 && !std::isnan(output[c])) {
        fed[c] += output[c] - (std::isnan(input[c]) ? 0 : gains[slice] * input[c]);
        parents[c] += parent;
      }
    }
    input = std::move(output);
  });
  Vector feeds(size());
  std::array<std::optional<double>, 2> recent; // The recent feeds of the lower and of the upper components.
  for (std::size_t c = 0; c < size(); ++c) {
    std::optional<double>& usual = recent[components_[c].upper ? 1 : 0];
    if (fed[c] > 0) {
      feeds[c] = fed[c] / parents[c];
      usual = components_[c].parent ? std::optional(std::sqrt(usual.value_or(feeds[c]) * feeds[c])) : usual;
    } else if (components_[c].parent) {
      // F − H responds to its input about as much less than H − G does as it is smaller.
      const double smaller = components_[c].upper && feeds[0] > 0 ? feeds[stage_starts_[1]] / feeds[0] : 1;
      feeds[c] = usual.value_or(recent[0].value_or(0) * smaller) *
                 (has_middle() && !components_[c].upper ? later_acceleration : 1);
    }
  }
  return feeds;
}

void UpdateModel::advance(std::span<double> components, std::size_t slice, double lower, double upper) const {
  for (std::size_t c = size(); c-- > 0;) { // A parent comes before its component, so it still holds its input.
    const Factors& factors = factors_[slice][c];
    const double fed = (components_[c].upper ? upper : lower) * factors.feed * parent_of(c, components);
    components[c] = std::clamp(factors.gain * components[c] + fed, -largest_component, largest_component);
  }
}

} // namespace parareal
