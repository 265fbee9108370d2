#include "parareal/self_check.hpp"

#include "runtime/iteration/stable_steps.hpp"
#include "runtime/support/text.hpp"

#include <array>
#include <cmath>
#include <iomanip>
#include <optional>

namespace parareal {
namespace {

/// One sentence for the user on each fault that was found.
using Faults = std::vector<std::string>;

/// The largest absolute value.
double magnitude(const Vector& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

/// Whether two states of size `scale` agree to the rounding of single precision, which a user's state may be stored in.
bool close(const Vector& a, const Vector& b, double scale) {
  return std::ranges::equal(a, b, [&](double x, double y) { return std::abs(x - y) <= 1e-6 * scale; });
}

/// Adds a fault if the propagator `advance` gives NaN or infinity, or two results for one input. Returns its result for
/// `initial`, or `initial` itself if the result is not finite.
template <class Advance>
Vector check_propagator(const std::string& name, const Vector& initial, Advance advance, Faults& faults) {
  Vector first = initial;
  advance(first);
  if (!all_finite(first)) {
    faults.push_back("the " + name + " solver produces NaN or infinity");
    return initial;
  }
  Vector other = first; // Another input in between reveals state that is carried from call to call.
  advance(other);
  Vector second = initial;
  advance(second);
  if (first != second) {
    faults.push_back("the " + name + " solver is not repeatable: the same input gave two results");
  }
  return first;
}

/// Returns the state after `advance` has worked on it, or nothing if that throws or leaves a value that is not finite.
template <class Advance> std::optional<Vector> if_finite(Vector state, Advance advance) {
  try {
    advance(state);
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return all_finite(state) ? std::optional(std::move(state)) : std::nullopt;
}

/// Runs the fine solver over an interval in `parts` equal calls. A stepper takes `steps` steps in each, unless that is
/// 0. Returns nothing if the solver throws or its result is not finite.
std::optional<Vector> in_parts(Problem& problem, Vector state, const Slice& interval, std::size_t parts,
                               std::size_t steps = 0) {
  const Vector times = uniform_times(interval.start, interval.end, parts);
  return if_finite(std::move(state), [&](Vector& advanced) {
    for (std::size_t part = 0; part < parts; ++part) {
      const Slice piece{interval.index, times[part], times[part + 1]};
      if (steps > 0) {
        problem.take_steps(advanced, piece, steps);
      } else {
        problem.fine_alone(advanced, piece);
      }
    }
  });
}

/// Returns what a restart in the middle of the slice adds to a stepper's result, where each half takes `steps` steps.
/// The steps are as long without the restart, so their own error cancels. Returns nothing if the stepper fails.
std::optional<Vector> effect_of_restart(Problem& problem, const Vector& initial, const Slice& slice,
                                        std::size_t steps) {
  const auto whole = in_parts(problem, initial, slice, 1, 2 * steps);
  auto effect = in_parts(problem, initial, slice, 2, steps);
  if (!whole || !effect) {
    return std::nullopt;
  }
  std::ranges::transform(*effect, *whole, effect->begin(), std::minus{});
  return effect;
}

/// How the effect of a restart changes when a stepper takes twice as many steps.
enum class RestartEffect {
  fades,   ///< It shrinks, as the error of starting a multistep method does.
  lasts,   ///< It stays the same, as that of a lost clock or velocity does.
  unknown, ///< It does neither, or is too small to tell, or the solver is no stepper.
};

/// Compares a stepper's restart at two lengths of its steps. `scale` is the size of the state.
RestartEffect trend_of_restart(Problem& problem, const Vector& initial, const Slice& slice, double scale) {
  const std::size_t steps = (problem.stepping().steps + 1) / 2;
  if (steps == 0) {
    return RestartEffect::unknown;
  }
  const auto usual = effect_of_restart(problem, initial, slice, steps);
  const auto finer = effect_of_restart(problem, initial, slice, 2 * steps);
  if (!usual || !finer || magnitude(*usual) <= 1e-6 * scale) {
    return RestartEffect::unknown;
  }
  const double size = magnitude(*usual);
  // The start of a multistep method shrinks at least fourfold. Lost digits may halve or vanish by chance.
  if (magnitude(*finer) > 0 && magnitude(*finer) < 0.3 * size) {
    return RestartEffect::fades;
  }
  return problem.Problem::distance(*usual, *finer) < 0.2 * size ? RestartEffect::lasts : RestartEffect::unknown;
}

/// Tests that stopping the fine solver midway and starting it again changes nothing, except through the size of its
/// steps. `whole` is its result over the slice in one call. Returns a sentence on the fault, if there is one.
std::optional<std::string> fault_of_halves(Problem& problem, const Vector& initial, const Vector& whole,
                                           const Slice& slice) {
  // All of these run whatever the others give, since the parts of a distributed state must make the same calls.
  const double length = slice.end - slice.start;
  const auto half = in_parts(problem, initial, {slice.index, slice.start, slice.start + length / 2}, 1);
  const auto halves = in_parts(problem, initial, slice, 2);
  const auto quarters = in_parts(problem, initial, slice, 4);
  const auto two_at_once = in_parts(problem, initial, {slice.index, slice.start, slice.end + length}, 1);
  const auto two_in_turn = in_parts(problem, initial, {slice.index, slice.start, slice.end + length}, 2);
  const double scale = std::max(magnitude(initial), magnitude(whole));
  const RestartEffect trend = trend_of_restart(problem, initial, slice, scale);
  if (!half || !halves || *half == whole || close(*halves, whole, scale)) {
    return std::nullopt; // The halves agree, or the solver takes only whole slices.
  }
  if (two_at_once && two_in_turn && close(*two_at_once, *two_in_turn, 1e-3 * scale)) {
    return std::nullopt; // The solver's steps merely do not divide half a slice.
  }
  const auto apart = [&](const Vector& a, const Vector& b) { return problem.Problem::distance(a, b); };
  const double difference = apart(*halves, whole);
  const double change = std::max(apart(whole, initial), apart(*halves, initial));
  const bool converges = trend == RestartEffect::unknown ? quarters && apart(*quarters, *halves) < 0.7 * difference
                                                         : trend == RestartEffect::fades;
  if (converges && difference < 0.05 * change) {
    return std::nullopt; // The solver takes a fixed number of steps over any interval, and converges.
  }
  return concat(
      std::setprecision(2), "the fine solver over the slice and over its two halves differ by ", difference,
      ", where the state changes by ", change,
      ": a restart loses something, such as a velocity, earlier steps, digits or the time; or else the solver "
      "itself is no more accurate than that");
}

/// Applies the solver `advance` to its own result many times, starting from `initial`, whose size is `scale`. If the
/// change from one state to the next grows a hundredfold, or the solver breaks down, this returns the last change.
/// Whatever grows fastest dominates that change. Otherwise it returns zeros.
template <class Advance> Vector runaway_change(const Vector& initial, double scale, Advance advance) {
  constexpr int repeats = 32;
  constexpr double growth = 100;
  Vector state = initial;
  Vector change(initial.size());
  double limit = 0;
  bool ran_away = false;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    // The calls go on after the answer is known, since the parts of a distributed state must make the same calls.
    const std::optional<Vector> next = if_finite(state, advance);
    if (ran_away || !next) {
      ran_away = true;
      continue;
    }
    std::ranges::transform(*next, state, change.begin(), std::minus{});
    limit = repeat == 0 ? growth * std::max(magnitude(change), 1e-6 * scale) : limit;
    ran_away = magnitude(change) > limit;
    state = ran_away ? state : *next;
  }
  return ran_away ? change : Vector(initial.size());
}

/// How a solver responds to a disturbance of the initial state.
struct Response {
  double largest = 0;      ///< The largest distance from the undisturbed solution, for as long as the solver worked.
  bool broke_down = false; ///< Whether the solver threw, or gave a value that is not finite.
};

/// Applies the solver `advance` three times to a disturbed initial state. One call would not do, since an oscillation
/// can hide a disturbance for a moment. `undisturbed` is the solver's result for the initial state itself.
template <class Advance> Response response_to(Vector disturbed, Vector undisturbed, Advance advance) {
  constexpr int calls = 3;
  Response response;
  const auto step = [&](Vector& state) {
    const std::optional<Vector> next = if_finite(state, advance);
    response.broke_down = response.broke_down || !next;
    state = next.value_or(state);
  };
  for (int call = 0; call < calls; ++call) {
    step(disturbed);
    if (call > 0) {
      step(undisturbed);
    }
    for (std::size_t i = 0; i < disturbed.size() && !response.broke_down; ++i) {
      response.largest = std::max(response.largest, std::abs(disturbed[i] - undisturbed[i]));
    }
  }
  return response;
}

/// Tests that the coarse solver does not amplify a disturbance that the fine solver damps or amplifies far less. `fine`
/// and `coarse` are the two solvers' results for `initial`. Returns a sentence on the fault, if there is one.
std::optional<std::string> fault_of_stability(Problem& problem, const Vector& initial, const Vector& fine,
                                              const Vector& coarse, const Slice& slice) {
  const auto by_fine = [&](Vector& state) { problem.fine_alone(state, slice); };
  const auto by_coarse = [&](Vector& state) { problem.coarse(state, slice); };
  const double scale = std::max(magnitude(initial), magnitude(fine));
  const Vector change = runaway_change(initial, scale, by_coarse);
  // The solution itself may be what grows, so both solvers get the same small disturbance in that direction.
  const double size = std::min(magnitude(change), 0.01 * scale);
  const double share = size > 0 ? size / magnitude(change) : 0;
  Vector disturbed(initial.size());
  std::ranges::transform(initial, change, disturbed.begin(), [&](double u, double by) { return u + share * by; });
  const Response of_coarse = response_to(disturbed, coarse, by_coarse);
  const Response of_fine = response_to(disturbed, fine, by_fine);
  if (size == 0 || of_fine.broke_down || of_coarse.largest <= std::max(size, 3 * of_fine.largest)) {
    return std::nullopt;
  }
  return concat(std::setprecision(2),
                "the coarse solver is unstable: within three calls it multiplies a disturbance by ",
                of_coarse.largest / size, ", and the fine one by at most ", of_fine.largest / size,
                ". Use an implicit coarse method, more coarse steps or shorter slices");
}

/// Tests that a stepper uses its step count to divide the slice, and that any least steps that it gives are stable.
/// `fine` is its result with all steps. Returns a sentence on the fault, if there is one.
std::optional<std::string> fault_of_steps(Problem& problem, const Vector& initial, const Vector& fine,
                                          const Slice& slice) {
  const StepperFacts stepping = problem.stepping();
  const StepperProbe probe{.advance =
                               [&](Vector& state, std::size_t steps) {
                                 const auto result = if_finite(
                                     state, [&](Vector& advanced) { problem.take_steps(advanced, slice, steps); });
                                 state = result.value_or(state);
                                 return result.has_value();
                               },
                           .may_disturb = !problem.has_own_correct()};
  Vector twice = initial;
  Vector fourfold = initial;
  Vector single = initial;
  const bool twice_worked = probe.advance(twice, 2 * stepping.steps);
  if (!probe.advance(fourfold, 4 * stepping.steps) || !twice_worked) {
    return concat("the stepper fails with more than its ", steps_text(stepping.steps));
  }
  if (probe.advance(single, 1) && fine != initial && single == fine && twice == fine) {
    return concat("the stepper ignores its step count: 1, ", stepping.steps, " and ", 2 * stepping.steps,
                  " steps give exactly the same result");
  }
  const auto apart = [&](const Vector& a, const Vector& b) { return problem.Problem::distance(a, b); };
  if (apart(twice, fine) > 0.05 * apart(fine, initial) && !close(twice, fine, magnitude(fine)) &&
      apart(fourfold, twice) > 0.7 * apart(twice, fine)) {
    return std::string("the stepper does not converge as its steps grow: the length of each must be (t1 - t0) / steps, "
                       "or else there are far too few");
  }
  const auto fault = stepping.least_steps > 0 ? instability(probe, initial, stepping.least_steps) : std::nullopt;
  return fault ? std::optional(concat("the stepper's least steps are too few: with ", steps_text(stepping.least_steps),
                                      " it ", *fault))
               : std::nullopt;
}

/// Tests that an adaptive solver uses its tolerance. `fine` is its result with the full `tolerance`. Returns a sentence
/// on the fault, if there is one.
std::optional<std::string> fault_of_tolerance(Problem& problem, const Vector& initial, const Vector& fine,
                                              const Slice& slice, double tolerance) {
  constexpr double loose = 1e-2;
  const auto result = if_finite(initial, [&](Vector& state) { problem.advance_within(state, slice, loose); });
  if (result != fine || fine == initial || tolerance > loose / 1000) {
    return std::nullopt;
  }
  return concat("the adaptive solver ignores its tolerance: ", loose, " and ", tolerance,
                " give exactly the same result. If this slice is only a step long, check a longer one");
}

/// Adds a fault unless the problem's correction gives a + (b − b) = a and a + (b − a) = b.
void check_sum(Problem& problem, const Vector& a, const Vector& b, Faults& faults) {
  const double scale = std::max(magnitude(a), magnitude(b));
  Vector cancelled(a.size());
  Vector moved(a.size());
  problem.correct(cancelled, a, b, b);
  problem.correct(moved, a, b, a);
  if (!close(cancelled, a, scale) || !close(moved, b, scale)) {
    faults.emplace_back("the sum is broken: a + (b - b) must give a, and a + (b - a) must give b");
  }
}

/// Adds a fault unless the problem's distance acts as a norm near `state`: it must be zero for equal states, be
/// positive for different ones, and halve when the difference does.
void check_norm(Problem& problem, const Vector& state, Faults& faults) {
  const double step = std::max(magnitude(state), 1.0) / 4;
  const auto moved = [&](std::size_t begin, std::size_t end, double by) {
    Vector other = state;
    for (std::size_t i = begin; i < end; ++i) {
      other[i] += i % 2 == 0 ? by : -by;
    }
    return problem.distance(other, state);
  };
  const std::size_t size = state.size();
  const double whole = moved(0, size, step);
  const double half = moved(0, size, -step / 2);
  // The same number of calls whatever the size, since the norm of a distributed state may be collective.
  constexpr std::size_t parts = 64;
  bool blind = false;
  for (std::size_t part = 0; part < parts; ++part) {
    const std::size_t begin = part * size / parts;
    const std::size_t end = (part + 1) * size / parts;
    const double last_alone = moved(end - std::min<std::size_t>(end - begin, 1), end, step);
    blind = blind || (end > begin && !(last_alone > 0));
  }
  if (problem.distance(state, state) != 0) {
    faults.emplace_back("the norm is broken: it is not zero for equal states");
  } else if (blind || !(whole > 0) || !(half > 0)) {
    faults.emplace_back("the norm is broken: it is not positive for some different states, which fakes convergence");
  } else if (std::abs(whole - 2 * half) > 1e-4 * whole) {
    faults.emplace_back("the norm is broken: halving a difference must halve it (is a square root missing?)");
  }
}

} // namespace

Faults check_problem(Problem& problem, const Vector& initial, const Slice& slice) {
  const StepperFacts stepping = problem.stepping();
  validate(stepping);
  Faults faults;
  const Vector fine = check_propagator(
      "fine", initial, [&](Vector& state) { problem.fine_alone(state, slice); }, faults);
  if (const auto fault = stepping.steps > 0 ? fault_of_steps(problem, initial, fine, slice) : std::nullopt) {
    faults.push_back(*fault);
  }
  if (const auto fault = fault_of_halves(problem, initial, fine, slice); fault && faults.empty()) {
    faults.push_back(*fault); // After another fault of the fine solver, this one would only repeat it.
  }
  if (const auto fault =
          stepping.tolerance ? fault_of_tolerance(problem, initial, fine, slice, *stepping.tolerance) : std::nullopt) {
    faults.push_back(*fault);
  }
  if (!stepping.has_rungs() || stepping.own_coarse) {
    const Vector coarse = check_propagator(
        "coarse", initial, [&](Vector& state) { problem.coarse(state, slice); }, faults);
    // The test of stability adds states number by number.
    const auto fault =
        problem.has_own_correct() ? std::nullopt : fault_of_stability(problem, initial, fine, coarse, slice);
    if (fault && faults.empty()) {
      faults.push_back(*fault);
    }
  }
  check_sum(problem, initial, fine, faults);
  check_norm(problem, fine, faults);
  return faults;
}

} // namespace parareal
