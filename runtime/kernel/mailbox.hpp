#pragma once

#include "runtime/support/backend.hpp"

#include <list>

namespace parareal {

/// Messages of one size between any two ranks. One receive is always posted, and a sender never waits.
/// Its owner waits on the two requests, and says when one of them has completed.
class Mailbox {
public:
  struct Letter {
    int from = 0;
    double sent_at = 0;
    bool alarm = false;
  };

  static constexpr std::size_t usual_buffers = 4; ///< more are added when all are in use

  /// The wire's peer is not used.
  Mailbox(const backend::Wire& wire, std::size_t size, MPI_Request& incoming, MPI_Request& outgoing);

  void open();
  /// Collective, once nothing more is sent: how many letters were sent to this rank.
  [[nodiscard]] int count_due() const;
  /// Call it when all of those have been received.
  void close();

  void send(int rank, std::span<const double> values, double now, bool alarm = false);
  [[nodiscard]] bool all_sent() const { return leaving_.empty(); }
  void on_sent();

  /// Keeps what has arrived for `take`, unless it is an alarm.
  Letter on_received();
  [[nodiscard]] int received() const { return received_; }
  [[nodiscard]] bool has_from(int rank) const;
  /// The oldest from that rank.
  void take(int rank, std::span<double> values);

private:
  struct Buffer {
    Vector numbers;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  using Buffers = std::list<Buffer>;

  Buffer& add_buffer(Buffers& to);
  [[nodiscard]] Buffers::const_iterator find(int rank) const;

  backend::Wire wire_;
  int rank_;
  std::size_t size_;
  MPI_Request& incoming_;
  MPI_Request& outgoing_; ///< of the oldest that is leaving
  Buffers arriving_;
  Buffers arrived_;
  Buffers leaving_;
  Buffers spare_;
  int received_ = 0;
  std::vector<std::pair<int, int>> sent_; ///< rank, count
};

} // namespace parareal
