#include "numerics/schemes/state_layout.hpp"

#include "numerics/sparse/space.hpp"
#include "parareal/errors.hpp"

#include <algorithm>
#include <cstdint>

namespace parareal {
namespace {

// A fault is its kind and then its message, as whole numbers. The state's last number marks it as exact.
constexpr std::size_t bytes_per_number = 6;
constexpr std::size_t message_numbers = 62;
constexpr std::size_t fault_room = message_numbers + 2;

} // namespace

double sample_of(const Probe& probe, const Vector& state) {
  double sum = 0;
  for (const auto& [unknown, weight] : probe) {
    sum += weight * state[unknown];
  }
  return sum;
}

void Fault::raise() const { bad_data ? throw DataError(message) : throw RunError(message); }

std::size_t StateLayout::size() const { return samples_after(steps) + (may_fail ? fault_room : 0); }

Vector StateLayout::start_from(Vector initial) const {
  initial.resize(size());
  if (may_fail) {
    initial.back() = 1;
  }
  return initial;
}

void StateLayout::clear(Vector& state) const { std::ranges::fill(std::span(state).subspan(unknowns), 0); }

bool StateLayout::is_exact(const Vector& state) const { return may_fail && state.back() == 1; }

void StateLayout::set_fault(Vector& state, const std::optional<Fault>& fault) const {
  const auto room = std::span(state).last(fault_room).first(1 + message_numbers);
  std::ranges::fill(room, 0);
  room[0] = !fault ? 0 : fault->bad_data ? 2 : 1;
  for (std::size_t i = 0; fault && i < std::min(fault->message.size(), bytes_per_number * message_numbers); ++i) {
    const std::uint64_t byte = static_cast<unsigned char>(fault->message[i]);
    room[1 + i / bytes_per_number] += static_cast<double>(byte << (8 * (i % bytes_per_number)));
  }
}

std::optional<Fault> StateLayout::fault_in(const Vector& state) const {
  if (!may_fail || state[state.size() - fault_room] == 0) {
    return std::nullopt;
  }
  const auto room = std::span(state).last(fault_room);
  Fault fault{room[0] == 2, ""};
  for (const double number : room.subspan(1, message_numbers)) {
    for (auto bytes = static_cast<std::uint64_t>(number); bytes != 0; bytes >>= 8U) {
      fault.message += static_cast<char>(bytes & 0xffU);
    }
  }
  return fault;
}

void StateLayout::raise_fault(const Vector& state) const {
  if (const std::optional<Fault> fault = fault_in(state)) {
    fault->raise();
  }
}

LaidOutProblem::LaidOutProblem(StateLayout layout, std::shared_ptr<Space> space)
    : layout_(std::move(layout)), space_(space ? std::move(space) : std::make_shared<Space>()) {}

void LaidOutProblem::add_up_samples(Vector& state) const {
  if (!layout_.probes.empty()) {
    space_->add_up(std::span(state).first(layout_.samples_after(layout_.steps)).subspan(layout_.unknowns));
  }
}

} // namespace parareal
