#pragma once

#include "simulator/exchange.hpp"

#include <deque>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Host.hpp>

namespace parareal::backend {

/// What goes to one rank under one tag. With a payload, MPI carries ballast of that size, and the state itself goes
/// through here. Where ranks stand for groups in space, each further part's payload crosses the network beside the
/// ballast, between that part's own hosts.
class SideChannel {
public:
  SideChannel(const exchange::Instructions& request, int receiver) : instructions_(request), receiver_(receiver) {}

  void send(int sender, std::span<const double> message, std::size_t payload) {
    letters_.push_back({{message.begin(), message.end()}, sender, payload, {}});
    start_parts();
  }
  void expect() {
    ++expected_;
    start_parts();
  }
  /// Once the ballast has come. It waits for the other parts.
  void take(std::span<double> message) {
    const Letter letter = std::move(letters_.front());
    letters_.pop_front();
    --expected_;
    --started_;
    std::ranges::for_each(letter.parts, [](const auto& part) { part->wait(); });
    std::ranges::copy(letter.numbers, message.begin());
  }

private:
  struct Letter {
    Vector numbers;
    int sender;
    std::size_t payload; ///< 0 if it holds no state
    std::vector<simgrid::s4u::CommPtr> parts;
  };

  /// As in MPI, a large message leaves when its receive has been posted.
  void start_parts() {
    while (started_ < std::min(expected_, letters_.size())) {
      Letter& letter = letters_[started_++];
      for (std::size_t part = 1; part < instructions_.space_ranks && letter.payload > 0; ++part) {
        const auto host_of = [&](int rank) {
          return simgrid::s4u::Host::by_name(
              instructions_.hosts[static_cast<std::size_t>(rank) * instructions_.space_ranks + part]);
        };
        letter.parts.push_back(
            simgrid::s4u::Comm::sendto_async(host_of(letter.sender), host_of(receiver_), letter.payload));
      }
    }
  }

  const exchange::Instructions& instructions_;
  int receiver_;
  std::deque<Letter> letters_;
  std::size_t expected_ = 0; ///< these two count from the first letter
  std::size_t started_ = 0;
};

} // namespace parareal::backend
