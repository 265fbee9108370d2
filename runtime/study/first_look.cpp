#include "runtime/study/first_look.hpp"

#include "runtime/iteration/stable_steps.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/memory.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <numeric>

namespace parareal::study {
namespace {

/// The sweep of the coarse solver may go on until this share of the budget is spent.
constexpr double for_sketch = 0.5;
/// An adaptive solver is first timed on one of this many slices at the start.
constexpr std::size_t starting_slices = 2;
/// It is timed again when the sweep has crossed these numbers of slices, if the budget has room for that.
constexpr std::array<std::size_t, 3> timed_again{6, 18, 48};
/// That room is this many fine solves.
constexpr double least_left = 7;

/// The timing of a solve that takes fewer seconds than this says more about the machine's noise than about its slice.
constexpr double shortest_trusted = 0.1;
/// A slice is costly if the coarse solver takes this many times as long there as usual, and at least so many seconds.
constexpr double far_costlier = 3;
constexpr double shortest_costly = 1e-3;
/// Once a second timing has confirmed this many costly slices, the others are believed.
constexpr std::size_t enough_confirmed = 3;

double mean_of(const Vector& values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

} // namespace

FirstLook::FirstLook(Crew& crew, const Vector& initial, const Options& options)
    : crew_(crew), options_(options), stepping_(crew.problem().stepping()), rungs_(stepping_),
      slices_(crew.times().size() - 1),
      window_(options.window > 0 ? std::min(options.window, slices_) : slices_), sketch_{.states = {initial}} {}

const Vector& FirstLook::first_result() {
  if (!fine_costs_.contains(0)) {
    (void)solve_fine({0});
  }
  return first_result_;
}

std::vector<BlendedSolve> FirstLook::solve_fine(const std::vector<std::size_t>& slices) {
  std::vector<Call> calls;
  std::ranges::transform(slices, std::back_inserter(calls), [&](std::size_t slice) {
    return Call{slice, fine_rung, sketch_.states[slice]};
  });
  crew_.run(calls);
  std::vector<BlendedSolve> solves;
  for (Call& call : calls) {
    if (call.failed() && call.slice == 0) {
      throw RunError("the fine solver failed on the first slice: " + call.failure.message);
    }
    if (!call.failed()) {
      fine_costs_[call.slice] = call.cost;
      first_result_ = call.slice == 0 ? call.state : first_result_;
    }
    solves.push_back({call.slice, {}, std::move(call.state), call.cost, call.failed()});
  }
  if (stepping_.is_adaptive()) {
    crew_.set_unit(fine_cost());
  }
  return solves;
}

double FirstLook::fine_cost() const {
  Vector costs(slices_);
  for (std::size_t i = 0; i < slices_; ++i) {
    costs[i] = fine_cost_of(i);
  }
  return mean_of(costs);
}

double FirstLook::fine_per_coarse() const {
  double fine = 0;
  double coarse = 0;
  // A solution's start is often far from typical, so it speaks for no other slice if there is a choice.
  const auto later = fine_costs_.lower_bound(starting_slices);
  for (auto each = later == fine_costs_.end() ? fine_costs_.begin() : later; each != fine_costs_.end(); ++each) {
    fine += each->second;
    coarse += coarse_cost_of(each->first);
  }
  return coarse > 0 ? fine / coarse : 1;
}

double FirstLook::fine_cost_of(std::size_t slice) const {
  if (stepping_.is_adaptive() && sketch_.slices() > 0) {
    return fine_per_coarse() * coarse_cost_of(slice);
  }
  if (slice == 0 && has_first_result() && fine_costs_.at(0) >= shortest_trusted) {
    return fine_costs_.at(0); // If the solver had to warm up, it will do so in a run too.
  }
  // The first call of a solver may have had to warm up, so it speaks for no other slice if there is a choice.
  const std::map<std::size_t, double> timed(std::next(fine_costs_.begin(), fine_costs_.size() > 1 ? 1 : 0),
                                            fine_costs_.end());
  const auto usual_cost = [&](const auto& each) { return each.second / costliness_of(each.first); };
  Vector usual_costs;
  std::ranges::transform(timed, std::back_inserter(usual_costs), usual_cost);
  if (const double usual = median(usual_costs); usual < shortest_trusted && !crew_.imposes_costs()) {
    return usual * costliness_of(slice);
  }
  const auto nearest = std::ranges::min_element(
      timed, {}, [&](const auto& each) { return std::max(each.first, slice) - std::min(each.first, slice); });
  return usual_cost(*nearest) * costliness_of(slice);
}

double FirstLook::costliness_of(std::size_t slice) const {
  return options_.costs.factor_of(slice) * (costly_.contains(slice) ? costly_.at(slice) : 1);
}

void FirstLook::find_costly_slices() {
  Vector& costs = sketch_.costs;
  const double usual = std::max(median(costs), std::numeric_limits<double>::min());
  std::vector<std::size_t> slices(costs.size());
  std::iota(slices.begin(), slices.end(), 0);
  std::erase_if(slices, [&](std::size_t i) { return costs[i] < far_costlier * usual || costs[i] < shortest_costly; });
  std::ranges::sort(slices, std::greater{}, [&](std::size_t i) { return costs[i]; });
  std::size_t confirmed = 0;
  for (const std::size_t i : slices) {
    if (confirmed < enough_confirmed && crew_.left() > crew_.work_of(sketch_.rung) + 3) {
      costs[i] = std::min(costs[i], crew_.call(i, sketch_.rung, sketch_.states[i]).cost);
      confirmed += costs[i] >= far_costlier * usual ? 1U : 0U;
    }
    if (costs[i] >= far_costlier * usual && confirmed > 0) {
      costly_[i] = costs[i] / usual;
    }
  }
}

double FirstLook::coarse_cost_of(std::size_t slice) const {
  return slice < sketch_.slices() ? sketch_.costs[slice] : mean_of(sketch_.costs);
}

std::string FirstLook::choose_lowest_rung() {
  const StepperProbe probe{.advance =
                               [&](Vector& state, std::size_t steps) {
                                 Call call = crew_.call(0, steps, state);
                                 search_seconds_ += call.cost;
                                 state = std::move(call.state);
                                 return !call.failed();
                               },
                           .largest = [&](double value) { return maximum(crew_.comms().space, value); }};
  const std::size_t most = rungs_.highest_coarse(window_);
  const StableSteps found = rungs_.known_lowest() > 0 ? StableSteps{rungs_.known_lowest(), ""}
                                                      : find_stable_steps(probe, sketch_.states[0], most);
  lowest_ = found.steps <= most ? found.steps : 0;
  return lowest_ > 0 ? ""
         : stepping_.is_adaptive()
             ? concat("The tolerance ", stepping_.tolerance.value_or(0), " leaves no room for a much looser one.")
             : concat("A coarse solver could take at most ", steps_text(most), " of the ", stepping_.steps,
                      found.rejected.empty() ? "" : ", and the stepper is not stable with so few: ", found.rejected,
                      '.');
}

std::string FirstLook::make_sketch() {
  std::string obstacle = window_ == 1            ? "A single slice leaves nothing to do in parallel."
                         : stepping_.has_rungs() ? choose_lowest_rung()
                                                 : "";
  for (bool own = !stepping_.has_rungs() || stepping_.own_coarse; obstacle.empty(); own = false) {
    sketch_ = {own ? own_coarse : lowest_, {sketch_.states[0]}};
    const Failure failure = sweep();
    if (failure.message.empty()) {
      if (!crew_.imposes_costs() && sketch_.slices() > 0) {
        find_costly_slices();
      }
      trials_ = stepping_.has_rungs() && !(stepping_.is_adaptive() && (own || options_.levels == 2))
                    ? rungs_.trials(lowest_)
                    : TrialSteps{};
      break;
    }
    const std::string where = concat("slice ", sketch_.slices(), ": ", failure.message);
    if (!stepping_.has_rungs()) {
      throw RunError("the coarse solver failed on " + where);
    }
    notes_.push_back(concat("the coarse solver failed", own ? "" : " with " + rungs_.text(lowest_), " on ", where));
    lowest_ = own ? lowest_ : rungs_.above(lowest_);
    obstacle = lowest_ <= rungs_.highest_coarse(window_) ? "" : "Every coarse solver that is cheap enough has failed.";
  }
  if (obstacle.empty() && sketch_.slices() < std::min<std::size_t>(slices_, 4)) {
    if (crew_.work_of(sketch_.rung) < 1 || sketch_.slices() < 2) { // One timing may have been a warm-up.
      crew_.refuse(crew_.spent() + 8 * crew_.work_of(sketch_.rung) + 6);
    }
    obstacle = "The coarse solver costs about as much as the fine one, or more.";
  }
  return obstacle;
}

Failure FirstLook::sweep() {
  const bool needs_unit =
      fine_costs_.empty() && (sketch_.rung == own_coarse || stepping_.is_adaptive() || !crew_.imposes_costs());
  if (needs_unit && stepping_.is_adaptive()) { // Its first slice may be far costlier than any other.
    if (Failure failure = extend(sketch_, crew_, starting_slices, 1); !failure.message.empty()) {
      return failure;
    }
    (void)solve_fine({sketch_.slices() > 1 && sketch_.costs[1] < sketch_.costs[0] ? 1U : 0U});
  }
  if (needs_unit && fine_costs_.empty()) {
    (void)first_result();
  }
  const auto states = static_cast<double>(slices_ + 24);
  together(crew_.comms().space, [&] {
    require_memory(states * static_cast<double>(sketch_.states[0].size() * sizeof(double)),
                   "the first rank of an assessment", "assess fewer slices");
  });
  Failure failure = extend(sketch_, crew_, 1, 1);
  for (std::size_t end = 2; failure.message.empty() && end <= slices_ && sketch_.slices() + 1 >= end; ++end) {
    failure = extend(sketch_, crew_, end, (1 - for_sketch) * crew_.budget());
    if (stepping_.is_adaptive()) {
      if (sketch_.slices() == end && std::ranges::count(timed_again, end) > 0 && crew_.left() > least_left) {
        (void)solve_fine({end - 1});
      }
      crew_.set_unit(fine_per_coarse() * mean_of(sketch_.costs));
    }
  }
  return failure;
}

} // namespace parareal::study
