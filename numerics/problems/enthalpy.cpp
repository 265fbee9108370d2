#include "numerics/problems/enthalpy.hpp"

#include <bit>

namespace parareal {
namespace {

constexpr unsigned dropped_bits = 40; // 4,096 knots each time that the distance doubles

std::uint64_t rank_of(double value) { return std::bit_cast<std::uint64_t>(value) >> dropped_bits; }

} // namespace

double stand_in(double value, double usual) {
  return std::isfinite(value) ? std::max(std::abs(value), 1e-6 * usual) : usual;
}

Enthalpy::Enthalpy(Formula capacity, double centre)
    : capacity_(std::move(capacity)), centre_(centre), usual_(capacity_({.u = centre})),
      floor_(std::ldexp(1.0, std::abs(centre) < 1e-12 ? -60 : std::ilogb(centre) - 20)) {}

double Enthalpy::distance_of(std::size_t knot) const {
  return std::bit_cast<double>((rank_of(floor_) + knot) << dropped_bits) - floor_;
}

void Enthalpy::extend(Side& side, std::size_t knots) {
  for (std::size_t knot = side.knots.size(); knot < knots; ++knot) {
    double capacity = capacity_.unchecked({.u = centre_ + side.direction * distance_of(knot)});
    if (!capacity_.allows(capacity)) {
      side.first_fault = std::min(side.first_fault, distance_of(knot));
      capacity = stand_in(capacity, usual_);
    }
    const Value last = knot == 0 ? Value{} : side.knots.back();
    const double width = knot == 0 ? 0 : distance_of(knot) - distance_of(knot - 1);
    side.knots.push_back({last.heat + width * (last.capacity + capacity) / 2, capacity});
  }
}

Enthalpy::Value Enthalpy::at(double u) {
  const double distance = std::abs(u - centre_);
  if (!(distance < 1e50)) {
    return {NAN, usual_};
  }
  Side& side = sides_[u < centre_ ? 1 : 0];
  const std::size_t knot = rank_of(distance + floor_) - rank_of(floor_);
  extend(side, knot + 2);
  const Value& low = side.knots[knot];
  const double beyond = distance - distance_of(knot);
  const double capacity = low.capacity + (side.knots[knot + 1].capacity - low.capacity) * beyond /
                                             (distance_of(knot + 1) - distance_of(knot));
  return {side.direction * (low.heat + beyond * (low.capacity + capacity) / 2), capacity};
}

std::optional<double> Enthalpy::fault_towards(double u) const {
  const Side& side = sides_[u < centre_ ? 1 : 0];
  return std::abs(u - centre_) < side.first_fault ? std::nullopt
                                                  : std::optional(centre_ + side.direction * side.first_fault);
}

} // namespace parareal
