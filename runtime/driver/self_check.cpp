#include "parareal/self_check.hpp"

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
    faults.push_back("the " + name + " propagator produces NaN or infinity");
    return initial;
  }
  Vector other = first; // Another input in between reveals state that is carried from call to call.
  advance(other);
  Vector second = initial;
  advance(second);
  if (first != second) {
    faults.push_back("the " + name + " propagator is not repeatable: the same input gave two results");
  }
  return first;
}

/// Runs the fine solver over an interval in `parts` equal calls. Returns nothing if it throws or its result is not
/// finite.
std::optional<Vector> in_parts(Problem& problem, Vector state, const Slice& interval, std::size_t parts) {
  const Vector times = uniform_times(interval.start, interval.end, parts);
  try {
    for (std::size_t part = 0; part < parts; ++part) {
      problem.fine_alone(state, {interval.index, times[part], times[part + 1]});
    }
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return all_finite(state) ? std::optional(state) : std::nullopt;
}

/// Tests that stopping the fine solver midway and starting it again changes nothing, except through the size of its
/// steps. `whole` is its result over the slice in one call. Returns a sentence on the fault, if there is one.
std::optional<std::string> fault_of_halves(Problem& problem, const Vector& initial, const Vector& whole,
                                           const Slice& slice) {
  // All five run whatever the others give, since the parts of a distributed state must make the same calls.
  const double length = slice.end - slice.start;
  const auto half = in_parts(problem, initial, {slice.index, slice.start, slice.start + length / 2}, 1);
  const auto halves = in_parts(problem, initial, slice, 2);
  const auto quarters = in_parts(problem, initial, slice, 4);
  const auto two_at_once = in_parts(problem, initial, {slice.index, slice.start, slice.end + length}, 1);
  const auto two_in_turn = in_parts(problem, initial, {slice.index, slice.start, slice.end + length}, 2);
  const double scale = std::max(magnitude(initial), magnitude(whole));
  if (!half || !halves || *half == whole || close(*halves, whole, scale)) {
    return std::nullopt; // The halves agree, or the solver takes only whole slices.
  }
  if (two_at_once && two_in_turn && close(*two_at_once, *two_in_turn, 1e-3 * scale)) {
    return std::nullopt; // The solver's steps merely do not divide half a slice.
  }
  const auto apart = [&](const Vector& a, const Vector& b) { return problem.Problem::distance(a, b); };
  const double difference = apart(*halves, whole);
  const double change = std::max(apart(whole, initial), apart(*halves, initial));
  if (quarters && apart(*quarters, *halves) < 0.7 * difference && difference < 0.05 * change) {
    return std::nullopt; // The solver takes a fixed number of steps over any interval, and converges.
  }
  return concat(std::setprecision(2), "the fine propagator over the slice and over its two halves differ by ",
                difference, ", where the state changes by ", change,
                ": a restart loses something, such as a velocity, earlier steps, digits or the time; or else F "
                "itself is no more accurate than that");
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
  Faults faults;
  const Vector fine = check_propagator(
      "fine", initial, [&](Vector& state) { problem.fine_alone(state, slice); }, faults);
  if (const auto fault = fault_of_halves(problem, initial, fine, slice); fault && faults.empty()) {
    faults.push_back(*fault); // After another fault of the fine solver, this one would only repeat it.
  }
  check_propagator(
      "coarse", initial, [&](Vector& state) { problem.coarse(state, slice); }, faults);
  check_sum(problem, initial, fine, faults);
  check_norm(problem, fine, faults);
  return faults;
}

} // namespace parareal
