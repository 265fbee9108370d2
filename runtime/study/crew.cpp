#include "runtime/study/crew.hpp"

#include "runtime/kernel/work_clock.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace parareal::study {
namespace {

/// Work that rests on the clock is counted this many times, so that a slower call or a faster fine solve later on
/// cannot break the budget.
constexpr double margin_for_clock = 1.25;

/// The clock says little of a call that takes fewer seconds than this.
constexpr double shortest_timed = 0.01;
/// A first call that takes this many times as long as the second had to warm up, which does not count as work.
constexpr double warm_up = 4;
/// Sums of shares of a solve may be off by this share.
constexpr double rounding = 1e-12;

/// The slice and the rung of a call that the first rank hands out.
using Order = std::array<std::size_t, 2>;

/// Returns the last line of a message, which in a traceback names the exception.
std::string last_line_of(std::string message) {
  message.erase(message.find_last_not_of('\n') + 1);
  return message.substr(message.rfind('\n') + 1);
}

/// Gives every rank the first rank's orders. The others wait for them without keeping their cores busy.
void share_orders(MPI_Comm comm, std::vector<Order>& orders) {
  backend::barrier(comm);
  std::string bytes = encode(orders);
  broadcast(comm, 0, bytes);
  decode(bytes, orders);
}

/// Collects on the first rank how each rank's call has gone.
std::vector<std::string> gather_outcomes(MPI_Comm comm, const Call& own) {
  backend::barrier(comm);
  return gather(comm, encode(own.cost, own.failure.bad_input, own.failure.message));
}

void send_state(MPI_Comm comm, std::size_t rank, const Vector& state) {
  MPI_Send(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(rank), 0, comm);
}

void receive_state(MPI_Comm comm, std::size_t rank, Vector& state) {
  MPI_Recv(state.data(), static_cast<int>(state.size()), MPI_DOUBLE, static_cast<int>(rank), 0, comm,
           MPI_STATUS_IGNORE);
}

} // namespace

Crew::Crew(Communicators comms, Problem& problem, std::span<const double> times, const Options& options, double budget,
           AssessmentProgress progress)
    : comms_(comms), problem_(problem), stepping_(problem.stepping()), times_(times), options_(options),
      budget_(budget), progress_(std::move(progress)) {
  if (on_any_rank(comms, !options.tolerances.empty())) {
    components_.emplace(options);
  }
}

void Crew::serve(std::size_t state_size) {
  const auto rank = static_cast<std::size_t>(rank_in(comms_.time));
  Call call{.state = Vector(state_size)};
  std::vector<Order> orders;
  for (share_orders(comms_.time, orders); !orders.empty(); share_orders(comms_.time, orders)) {
    if (rank < orders.size()) {
      call.slice = orders[rank][0];
      call.rung = orders[rank][1];
      receive_state(comms_.time, 0, call.state);
      perform(call);
    }
    (void)gather_outcomes(comms_.time, call);
    if (rank < orders.size()) {
      send_state(comms_.time, 0, call.state);
    }
  }
}

void Crew::dismiss() {
  std::vector<Order> none;
  share_orders(comms_.time, none);
}

double Crew::imposed_cost(const Call& call) const {
  const Costs costs = stepping_.has_rungs() ? Rungs(stepping_).costs(options_.costs, 0) : options_.costs;
  if (stepping_.is_adaptive() && costs.step > 0) {
    return problem_.reported.steps * costs.step;
  }
  return call.rung == own_coarse
             ? costs.coarse
             : costs.factor_of(call.slice) * (call.rung == fine_rung ? costs.fine : costs.of_steps(call.rung));
}

void Crew::perform(Call& call) {
  const Slice slice = slice_of(times_, call.slice);
  problem_.reported = {};
  const WorkClock clock;
  call.failure = Failure::of([&] {
    call.rung == fine_rung    ? problem_.fine_alone(call.state, slice)
    : call.rung == own_coarse ? problem_.coarse(call.state, slice)
                              : problem_.on_rung(call.state, slice, call.rung);
    if (!all_finite(call.state)) {
      throw RunError("it produced NaN or infinity");
    }
    if (stepping_.is_adaptive() && options_.costs.step > 0 && !problem_.counts_steps) {
      throw InputError("the cost of a step needs an adaptive solver that reports its steps to count_steps");
    }
  });
  const double measured = problem_.reported.seconds > 0 ? problem_.reported.seconds : clock.seconds();
  const double imposed = imposed_cost(call);
  call.cost = maximum(comms_.space, imposed > 0 ? imposed : measured);
  call.failure.share(comms_.space);
}

void Crew::run_wave(std::span<Call> calls) {
  if (calls.size() == 1) {
    return perform(calls[0]);
  }
  std::vector<Order> orders;
  std::ranges::transform(calls, std::back_inserter(orders), [](const Call& call) {
    return Order{call.slice, call.rung};
  });
  share_orders(comms_.time, orders);
  for (std::size_t rank = 1; rank < calls.size(); ++rank) {
    send_state(comms_.time, rank, calls[rank].state);
  }
  perform(calls[0]);
  const std::vector<std::string> outcomes = gather_outcomes(comms_.time, calls[0]);
  for (std::size_t rank = 1; rank < calls.size(); ++rank) {
    Call& call = calls[rank];
    decode(outcomes[rank], call.cost, call.failure.bad_input, call.failure.message);
    receive_state(comms_.time, rank, call.state);
  }
}

void Crew::run(std::span<Call> calls) {
  const auto ranks = static_cast<std::size_t>(size_of(comms_.time));
  for (std::size_t first = 0; first < calls.size(); first += ranks) {
    const std::span<Call> wave = calls.subspan(first, std::min(ranks, calls.size() - first));
    double work = 0;
    std::ranges::for_each(wave, [&](const Call& call) { work += work_of(call.rung); });
    if (spent() + work * (1 - rounding) > budget_ * (1 + rounding)) {
      throw OutOfBudget{};
    }
    run_wave(wave);
    for (const Call& call : wave) {
      if (call.failure.bad_input) {
        call.failure.rethrow();
      }
      count(call);
      if (call.failed()) {
        last_failure_ = concat(call.rung == fine_rung ? "the fine" : "a cheap", " solver failed on slice ", call.slice,
                               " (", last_line_of(call.failure.message), ")");
      }
    }
    together(comms_.space, [&] { progress_ ? progress_(std::min(spent(), budget_), budget_) : void(); });
  }
}

void Crew::count(const Call& call) {
  Tally& tally = tallies_[call.rung];
  // The clock's noise on short calls must not upset the plan, so the first few on a rung set the cost of the others.
  constexpr std::size_t first_calls = 3;
  const bool is_noisy = !imposes_costs() && unit() < shortest_timed && tally.calls > 0;
  if (tally.calls == 1 && !imposes_costs() && warm_up * call.cost < tally.seconds) {
    tally.seconds = call.cost;
  }
  const double mean = mean_cost(call.rung);
  tally.seconds += !is_noisy ? call.cost : tally.calls < first_calls ? std::min(call.cost, mean) : mean;
  tally.least = is_noisy || call.failed() ? tally.least : std::min(tally.least, call.cost);
  ++tally.calls;
}

Call Crew::call(std::size_t slice, std::size_t rung, Vector state) {
  Call call{slice, rung, std::move(state)};
  run({&call, 1});
  return call;
}

double Crew::counted_work(std::size_t rung) const {
  if (rung == fine_rung) {
    return stepping_.is_adaptive() ? 0 : 1;
  }
  return stepping_.steps > 0 ? static_cast<double>(rung) / static_cast<double>(stepping_.steps) : 0;
}

double Crew::timed_work(std::size_t rung) const {
  const bool is_only_counted =
      counted_work(rung) > 0 && (rung == fine_rung || (!imposes_costs() && unit() < shortest_timed));
  const bool may_have_warmed_up = !imposes_costs() && tallies_.at(rung).calls == 1;
  return is_only_counted ? 0 : std::min(mean_cost(rung) / unit(), may_have_warmed_up ? 1 : HUGE_VAL);
}

double Crew::unit() const {
  const auto fine = tallies_.find(fine_rung);
  return unit_ > 0 ? unit_ : fine == tallies_.end() ? HUGE_VAL : fine->second.least;
}

double Crew::mean_cost(std::size_t rung) const {
  const auto tally = tallies_.find(rung);
  return tally == tallies_.end() || tally->second.calls == 0
             ? 0
             : tally->second.seconds / static_cast<double>(tally->second.calls);
}

double Crew::work_of(std::size_t rung) const {
  const double margin = imposes_costs() && !stepping_.is_adaptive() ? 1 : margin_for_clock;
  if (tallies_.contains(rung) && (std::isfinite(unit()) || counted_work(rung) > 0)) {
    return std::max(counted_work(rung), margin * timed_work(rung));
  }
  if (counted_work(rung) == 0 ||
      rung == fine_rung) { // A solver that has not been timed may cost as much as the fine one.
    return 1;
  }
  // A stepper's calls may each have a cost besides their steps, which the calls with the fewest steps show.
  const auto fewest = tallies_.upper_bound(own_coarse);
  const bool is_known = fewest != tallies_.end() && fewest->first != fine_rung;
  return counted_work(rung) + (is_known ? work_of(fewest->first) - counted_work(fewest->first) : 0);
}

double Crew::spent() const {
  double work = 0;
  for (const auto& [rung, tally] : tallies_) {
    work += static_cast<double>(tally.calls) * std::max(counted_work(rung), timed_work(rung));
  }
  return work * (1 - rounding);
}

double Crew::left() const {
  double work = 0;
  for (const auto& [rung, tally] : tallies_) {
    work += static_cast<double>(tally.calls) * work_of(rung);
  }
  return budget_ * (1 + rounding) - work;
}

void Crew::refuse(double needed) const {
  throw InputError(concat(std::setprecision(6), "a budget of ", budget_,
                          " fine solves is too small to say anything of ", times_.size() - 1,
                          " slices with these solvers; try one of ", std::ceil(std::max(needed, budget_ + 1))));
}

double Crew::norm(const std::function<double()>& measure) const {
  double value = 0;
  together(comms_.space, [&] {
    if (value = measure(); !(value >= 0)) {
      throw RunError(concat("the norm returned ", value));
    }
  });
  return maximum(comms_.space, value);
}

double Crew::distance(std::span<const double> a, std::span<const double> b) {
  return norm([&] { return components_ ? components_->distance(problem_, a, b) : problem_.distance(a, b); });
}

double Crew::magnitude(const Vector& state) {
  return norm([&] { return components_ ? components_->magnitude(problem_, state) : problem_.magnitude(state); });
}

} // namespace parareal::study
