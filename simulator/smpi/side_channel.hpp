// Delivers the real numbers of a simulated message whose size on the network is set by a payload.
#pragma once

#include "simulator/exchange.hpp"

#include <deque>
#include <simgrid/s4u/Comm.hpp>
#include <simgrid/s4u/Host.hpp>

namespace parareal::backend {

/// Carries the messages for one simulated rank and one tag, when they have a payload. MPI then carries only a dummy of
/// the payload's size, called ballast, and the real numbers pass through here.
/// If each simulated rank stands for a group of space ranks, the channel also simulates the transfers of the group's
/// other parts, each between its own pair of hosts.
class SideChannel {
public:
  /// `receiver` is a rank of MPI_COMM_WORLD. The instructions must outlive the channel.
  SideChannel(const exchange::Instructions& instructions, int receiver)
      : instructions_(instructions), receiver_(receiver) {}

  /// Queues a copy of a message from the world rank `sender`. `payload` is the bytes that each part of the state takes
  /// on the network, or 0 if the message holds no state.
  void send(int sender, std::span<const double> message, std::size_t payload) {
    letters_.push_back({{message.begin(), message.end()}, sender, payload, {}});
    start_parts();
  }
  /// Notes that the receiver has posted a receive, which lets the transfers for one more message start.
  void expect() {
    ++expected_;
    start_parts();
  }
  /// Waits for the other parts of the oldest message, and copies its numbers into `message`. Call it once the ballast
  /// has arrived.
  void take(std::span<double> message) {
    const Letter letter = std::move(letters_.front());
    letters_.pop_front();
    --expected_;
    --started_;
    std::ranges::for_each(letter.parts, [](const auto& part) { part->wait(); });
    std::ranges::copy(letter.numbers, message.begin());
  }

private:
  /// A message that has been sent and not yet taken.
  struct Letter {
    Vector numbers;
    int sender;
    std::size_t payload;                      ///< The bytes of each part, or 0 if the message holds no state.
    std::vector<simgrid::s4u::CommPtr> parts; ///< The simulated transfers of all parts but the first.
  };

  /// Starts the transfers of each message whose receive has been posted. In MPI too, a large message leaves only then.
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
  std::size_t expected_ = 0; ///< The receives that have been posted and not yet taken.
  std::size_t started_ = 0;  ///< How many of the oldest letters have had their transfers started.
};

} // namespace parareal::backend
