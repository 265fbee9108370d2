// Buffered messages between any two ranks, on which the Channel builds its notes and its addressed states.
#pragma once

#include "runtime/support/backend.hpp"

#include <list>

namespace parareal {

/// Sends and receives messages of one fixed size between any two ranks. One receive is always posted, and a sender
/// never waits. The mailbox's owner holds its two MPI requests and waits on them, and calls `on_received` or `on_sent`
/// when one has completed.
class Mailbox {
public:
  /// The header of a message that has arrived.
  struct Letter {
    int from = 0;       ///< The sender's rank.
    double sent_at = 0; ///< The time that the sender gave, in seconds on its timeline.
    bool alarm = false; ///< The message holds no values, and only tells the receiver to halt.
  };

  /// The message buffers that are allocated at the start. More are added when all are in use.
  static constexpr std::size_t usual_buffers = 4;

  /// Makes a mailbox for messages of `size` doubles, with the wire's communicator and tag. The wire's peer is not used.
  /// The mailbox keeps its receive in `incoming`, and its oldest unfinished send in `outgoing`.
  Mailbox(const backend::Wire& wire, std::size_t size, MPI_Request& incoming, MPI_Request& outgoing);

  /// Posts the receive for the next message from any rank.
  void open();
  /// Counts the messages that all ranks have ever sent to this one. All ranks must call it together, after their last
  /// send.
  [[nodiscard]] int count_due() const;
  /// Completes the posted receive and all sends. Call it once every message for this rank has been received.
  void close();

  /// Starts to send a copy of `values` to a rank, and returns at once. `now` and `alarm` go into the message's header.
  void send(int rank, std::span<const double> values, double now, bool alarm = false);
  /// Whether every send has completed.
  [[nodiscard]] bool all_sent() const { return leaving_.empty(); }
  /// Call this when the outgoing request has completed. It frees the buffer, and puts the next send in the request.
  void on_sent();

  /// Call this when the incoming request has completed. It keeps the message for `take`, unless it is an alarm, and
  /// posts the next receive.
  Letter on_received();
  /// The number of messages that have arrived so far, counting alarms.
  [[nodiscard]] int received() const { return received_; }
  /// Whether a message from this rank is waiting to be taken.
  [[nodiscard]] bool has_from(int rank) const;
  /// Copies the oldest message from this rank into `values`, and removes it. `has_from(rank)` must be true.
  void take(int rank, std::span<double> values);

private:
  /// The storage for one message.
  struct Buffer {
    Vector numbers;                         ///< The header, and then the values.
    MPI_Request request = MPI_REQUEST_NULL; ///< The message's send, while an older one occupies `outgoing_`.
  };
  using Buffers = std::list<Buffer>;

  /// Moves a spare buffer to the end of the list `to`, and returns it. It allocates one if none is spare.
  Buffer& add_buffer(Buffers& to);
  /// The oldest message from this rank in `arrived_`, or the list's end.
  [[nodiscard]] Buffers::const_iterator find(int rank) const;

  backend::Wire wire_;
  int rank_;
  std::size_t size_;      ///< The doubles in a message, with its header and any padding.
  MPI_Request& incoming_; ///< The receive that is always posted.
  MPI_Request& outgoing_; ///< The send of the oldest message in `leaving_`.
  Buffers arriving_;      ///< The one buffer of the posted receive.
  Buffers arrived_;       ///< The messages that have yet to be taken, oldest first.
  Buffers leaving_;       ///< The messages that are being sent, oldest first.
  Buffers spare_;         ///< The buffers that are free for reuse.
  int received_ = 0;
  std::vector<std::pair<int, int>> sent_; ///< Each rank that was sent messages, and how many.
};

} // namespace parareal
