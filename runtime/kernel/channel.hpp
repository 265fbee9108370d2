// A rank's messages: states along the chain or between any two ranks, verdicts, and alarms.
#pragma once

#include "runtime/iteration/message.hpp"
#include "runtime/kernel/mailbox.hpp"
#include "runtime/kernel/timeline.hpp"

#include <array>
#include <optional>

namespace parareal {

/// Thrown out of a schedule when some rank has failed or was told to stop.
struct Halt {};

/// Each stream of states ends with exactly one `last` message, and `close` receives whatever is still under way,
/// so no request is ever cancelled. One send is in flight at a time, and it completes only once it is being
/// received: nothing piles up behind a slow receiver.
class Channel {
public:
  using Delivery = ScheduleRules::Delivery;

  /// The first `chain` ranks of `comm` pass states along. All of its ranks must call `open` and `close`.
  Channel(MPI_Comm comm, int chain, std::size_t state_size, std::size_t payload, Delivery delivery, Timeline& timeline);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  void open();
  /// Ends both streams and accounts for every message. Returns whether any rank raised the alarm.
  [[nodiscard]] bool close();

  /// Moves messages without waiting.
  void progress();
  /// Whether a state is waiting for its turn to be sent.
  [[nodiscard]] bool backlogged() const { return queued_ > 1; }

  void send(const Message& message);
  /// Waits up to `seconds` for the states to leave.
  void linger(double seconds);

  /// Whether the predecessor's last message has yet to be taken.
  [[nodiscard]] bool expects_input() const { return receiving_ || has_input_; }
  [[nodiscard]] bool has_input() const { return has_input_; }
  [[nodiscard]] Message peek() const;
  /// Takes the next message, waiting for it if need be.
  [[nodiscard]] Message receive();
  /// Waits up to `seconds` for a message.
  void await_input(double seconds);

  /// With addressed delivery, these two take the place of the chain's streams.
  void send_to(int rank, std::span<const double> state);
  void receive_from(int rank, std::span<double> state);

  static constexpr std::size_t note_size = 6;
  using Note = std::array<double, note_size>;
  /// Over the ranks of the chain, adds up the first `sums` values and maximises the others. All get the same bits.
  void combine(Note& values, std::size_t sums);
  /// Gives every rank of the chain the last rank's `verdict`.
  [[nodiscard]] bool share_verdict(bool verdict);

  /// Tells all ranks to halt.
  void raise_alarm();
  [[nodiscard]] bool alarmed() const { return alarmed_; }

  /// Called before the rank sits down to wait.
  std::function<void()> before_waiting;

private:
  enum Slot { state_in, state_out, note_in, note_out, post_in, post_out, slots };

  void on_completion(int slot);
  void start_next_send();
  void accept_arrival();
  void count_arrival(double sent);
  void receive_note(int rank, Note& note);
  void broadcast(Note& note);
  void drain(Mailbox& mailbox, bool anyone_alarmed);
  template <class Condition> void wait_until(Condition condition);
  template <class Condition> void wait_until(Condition condition, double seconds);

  MPI_Comm comm_;
  int rank_;
  int size_;
  int chain_;
  std::size_t state_size_;
  Delivery delivery_;
  Timeline& timeline_;
  std::array<MPI_Request, slots> requests_{};

  backend::Wire in_;
  Vector arriving_;
  Vector inbox_;
  bool receiving_;
  bool arrived_ = false;
  bool has_input_ = false;

  backend::Wire out_;
  std::vector<Vector> outbox_; ///< a ring; its head is in flight
  std::size_t head_ = 0;
  std::size_t queued_ = 0;
  bool sending_;

  Mailbox notes_;               ///< verdicts and alarms
  std::optional<Mailbox> post_; ///< addressed states
  bool alarmed_ = false;
  bool closing_ = false;
};

} // namespace parareal
