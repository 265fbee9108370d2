#include "numerics/problems/material_table.hpp"

#include <algorithm>
#include <bit>

namespace parareal {
namespace {

/// The number of low mantissa bits that a material table's lookup grid ignores. The 11 bits that remain give 2,048 grid
/// points each time that the distance from the centre doubles.
constexpr unsigned dropped_bits = 41;
/// The largest number of knots that bisection may add to one side of a material table, which bounds its memory.
constexpr std::size_t most_bisections = 500'000;

/// Returns the number of the interval of a logarithmic grid that holds a positive value: its exponent and leading bits.
std::uint64_t grid_index_of(double value) { return std::bit_cast<std::uint64_t>(value) >> dropped_bits; }

} // namespace

double stand_in(double value, double usual) {
  return std::isfinite(value) ? std::max(std::abs(value), 1e-6 * usual) : usual;
}

MaterialTable::MaterialTable(Formula material, double centre)
    : material_(std::move(material)), centre_(centre), usual_(material_({.u = centre})),
      floor_(std::ldexp(1.0, std::abs(centre) < 1e-12 ? -60 : std::ilogb(centre) - 20)) {
  for (const double landmark : material_.landmarks()) {
    const double margin = 1e-15 * std::max({std::abs(landmark), std::abs(centre), floor_});
    for (const double u : {landmark - margin, landmark + margin}) {
      sides_[u < centre ? 1 : 0].landmarks.push_back(std::abs(u - centre));
    }
  }
  for (Side& side : sides_) {
    std::ranges::sort(side.landmarks);
    side.knots.push_back({0, usual_});
    side.grid.push_back(0);
  }
}

MaterialTable::Knot MaterialTable::knot_at(Side& side, double distance) const {
  const double value = material_.unchecked({.u = centre_ + side.direction * distance});
  if (!material_.allows(value)) {
    side.first_fault = std::min(side.first_fault, distance);
  }
  return {distance, material_.allows(value) ? value : stand_in(value, usual_)};
}

void MaterialTable::add_up_to(Side& side, const Knot& end, std::size_t most_knots) const {
  const Knot last = side.knots.back();
  const double width = end.distance - last.distance;
  if (width > 1e-14 * (std::abs(centre_) + end.distance + floor_) && side.knots.size() < most_knots) {
    const Knot middle = knot_at(side, last.distance + width / 2);
    if (std::abs(2 * middle.value - last.value - end.value) > 1e-5 * middle.value) {
      add_up_to(side, middle, most_knots);
      add_up_to(side, end, most_knots);
      return;
    }
  }
  if (width > 0) {
    side.knots.back().slope = (end.value - last.value) / width;
    side.knots.push_back({end.distance, end.value, last.integral + width * (last.value + end.value) / 2});
  }
}

void MaterialTable::extend(Side& side) const {
  const double end = std::bit_cast<double>((grid_index_of(floor_) + side.grid.size()) << dropped_bits) - floor_;
  const std::size_t most_knots = side.grid.size() + side.landmarks.size() + most_bisections;
  auto landmark = std::ranges::upper_bound(side.landmarks, side.knots.back().distance);
  for (; landmark != side.landmarks.end() && *landmark < end; ++landmark) {
    add_up_to(side, knot_at(side, *landmark), most_knots);
  }
  add_up_to(side, knot_at(side, end), most_knots);
  side.grid.push_back(side.knots.size() - 1);
}

MaterialTable::Value MaterialTable::at(double u) {
  const double distance = std::abs(u - centre_);
  if (!(distance < 1e50)) {
    return {NAN, usual_};
  }
  Side& side = sides_[u < centre_ ? 1 : 0];
  const std::size_t cell = grid_index_of(distance + floor_) - grid_index_of(floor_);
  while (side.grid.size() < cell + 2) {
    extend(side);
  }
  const std::size_t first = side.grid[cell];
  const Knot& low = side.grid[cell + 1] == first + 1
                        ? side.knots[first]
                        : std::ranges::upper_bound(&side.knots[first + 1], &side.knots[side.grid[cell + 1]], distance,
                                                   {}, &Knot::distance)[-1];
  const double beyond = std::max(distance - low.distance, 0.0);
  const double value = low.value + low.slope * beyond;
  return {side.direction * (low.integral + beyond * (low.value + value) / 2), value};
}

double MaterialTable::mean_around(double u, double reach) {
  const bool cancels = reach <= 1e-8 * (std::abs(u - centre_) + std::abs(centre_));
  const double low = u - reach;
  const double high = u + reach;
  return cancels ? at(u).value : (at(high).integral - at(low).integral) / (high - low);
}

double MaterialTable::rounding_at(double u) {
  const Value here = at(u);
  return 1e-14 * (std::abs(here.integral) + here.value * (std::abs(centre_) + std::abs(u)));
}

std::optional<double> MaterialTable::fault_towards(double u) const {
  const Side& side = sides_[u < centre_ ? 1 : 0];
  return std::abs(u - centre_) < side.first_fault ? std::nullopt
                                                  : std::optional(centre_ + side.direction * side.first_fault);
}

} // namespace parareal
