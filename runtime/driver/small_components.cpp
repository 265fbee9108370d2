#include "runtime/driver/small_components.hpp"

#include "runtime/support/collective.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace parareal {
namespace {

/// A component has not converged if its leftover is above this share of its size.
constexpr double unconverged_share = 1e-2;
/// A component below this share of the largest one may be nothing but the rounding error of a zero.
constexpr double rounding_share = 1e-14;
/// A state with more components than this may be a field, whose tails fall through the tolerance gradually.
constexpr double most_without_field = 8;
/// In such a state, small components count as a field of their own if all others are this many times larger.
constexpr double least_gap = 1e4;
/// Up to this many components, a state may also be a list of species. One that never grows is then no tail of a field,
/// since a tail is fed by its neighbours.
constexpr double most_species = 100;

} // namespace

void SmallComponents::include(Block& block) {
  for (std::size_t i = 0; i < block.slices().size(); ++i) {
    const SliceState& state = block.slices()[i];
    const Vector& output = block.output_of(i);
    sizes_.resize(output.size());
    leftovers_.resize(output.size());
    for (std::size_t j = 0; j < output.size(); ++j) {
      sizes_[j] = std::max(sizes_[j], std::abs(output[j]));
      leftovers_[j] = std::max(leftovers_[j], std::abs(state.input[j] - state.solved.input[j]));
    }
  }
}

std::optional<std::string> SmallComponents::warning(Communicators comms, const Vector& initial, double tolerance) {
  if (!any(comms.space, std::ranges::any_of(initial, [&](double value) { return std::abs(value) < tolerance; }))) {
    return std::nullopt;
  }
  sizes_.resize(initial.size());
  leftovers_.resize(initial.size());
  std::ranges::transform(sizes_, initial, sizes_.begin(), [](double a, double b) { return std::max(a, std::abs(b)); });
  maximise(comms.time, sizes_);
  maximise(comms.time, leftovers_);
  const double largest = maximum(comms.space, sizes_.empty() ? 0 : std::ranges::max(sizes_));

  // The last of these is the largest unconverged component that has not grown since the start.
  std::array<double, 4> found{0, -HUGE_VAL, 0, 0};
  auto& [largest_small, minus_least_large, largest_unconverged, largest_fading] = found;
  std::size_t place = 0;
  for (std::size_t j = 0; j < sizes_.size(); ++j) {
    if (sizes_[j] >= tolerance) {
      minus_least_large = std::max(minus_least_large, -sizes_[j]);
      continue;
    }
    largest_small = std::max(largest_small, sizes_[j]);
    const bool fades = sizes_[j] == std::abs(initial[j]);
    if (leftovers_[j] > unconverged_share * sizes_[j] && (fades || sizes_[j] > rounding_share * largest)) {
      place = sizes_[j] > largest_unconverged ? j : place;
      largest_unconverged = std::max(largest_unconverged, sizes_[j]);
      largest_fading = std::max(largest_fading, fades ? sizes_[j] : 0);
    }
  }
  maximise(comms.space, found);
  auto components = static_cast<double>(sizes_.size());
  add_up(comms.space, {&components, 1});
  const bool stands_apart = components <= most_without_field || -minus_least_large > least_gap * largest_small ||
                            (components <= most_species && largest_fading > 0);
  if (largest_unconverged == 0 || largest < tolerance || !stands_apart) {
    return std::nullopt;
  }
  return concat(std::setprecision(2),
                comms.space == MPI_COMM_NULL ? concat("component ", place, " of the state (counting from 0)")
                                             : "a component of the state",
                " is at most ", largest_unconverged, ", which is below the tolerance of ", tolerance,
                ", and has not converged on its own scale; if it matters, set Options::tolerance well below that size, "
                "or give tolerances by component");
}

} // namespace parareal
