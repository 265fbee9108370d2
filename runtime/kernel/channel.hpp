// All messages that a rank sends and receives while a schedule runs.
#pragma once

#include "runtime/iteration/message.hpp"
#include "runtime/kernel/mailbox.hpp"
#include "runtime/kernel/timeline.hpp"

#include <array>
#include <optional>

namespace parareal {

/// Thrown out of a schedule's loop when some rank has raised the alarm, because it failed or was told to stop.
struct Halt {};

/// One rank's connection to the other ranks of a window. The ranks that have slices form a *chain*, in which each
/// receives a stream of states from its predecessor and sends one to its successor. The channel also carries *notes*,
/// which are a few numbers for a global test, and the *alarm*, which tells all ranks to halt. A call that waits with no
/// time limit throws Halt once the alarm is raised.
///
/// Each stream ends with exactly one `last` message, and `close` receives whatever is still under way, so no MPI
/// request is ever cancelled. One state of a stream is in flight at a time, and its send completes only once it is
/// being received, so nothing piles up behind a slow receiver.
class Channel {
public:
  using Delivery = ScheduleRules::Delivery;

  /// The first `chain` ranks of `comm` pass states along, but all of its ranks must call `open` and `close`.
  /// `state_size` counts doubles, and `payload` is `Options::payload`.
  Channel(MPI_Comm comm, int chain, std::size_t state_size, std::size_t payload, Delivery delivery, Timeline& timeline);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  /// Starts to listen for messages. Call it once, before any other member.
  void open();
  /// Ends the incoming and the outgoing stream, and receives every message that is still under way. All ranks must call
  /// it together. Returns whether any rank raised the alarm.
  [[nodiscard]] bool close();

  /// Divides the streams into *stages*. A `last` message then ends only its stage, and only `close` ends the stream.
  void use_stages() { staged_ = true; }
  /// Lets the next stage's messages pass, in both directions. Call it when a schedule's loop has ended.
  void begin_stage();
  /// Waits until the predecessor has begun its next stage or has closed its stream. Returns whether it goes on.
  [[nodiscard]] bool predecessor_goes_on();

  /// Handles the sends and receives that have completed, and starts the next ones. It never waits.
  void progress();
  /// Whether a state is queued behind the one that is being sent.
  [[nodiscard]] bool backlogged() const { return queued_ > 1; }

  /// Queues a copy of the message for the successor. If the queue is full, this waits, or under `Delivery::newest`
  /// replaces the queued message. It does nothing on the chain's last rank, or after a `last` message.
  void send(const Message& message);
  /// Waits up to `seconds` for all outgoing states to leave, since some MPI transports move a message only while its
  /// sender is inside MPI.
  void linger(double seconds);

  /// Whether the predecessor's last message has yet to be taken.
  [[nodiscard]] bool expects_input() const { return (receiving_ && !stage_received_) || has_input_; }
  /// Whether a message from the predecessor has arrived, so that `receive` would not wait.
  [[nodiscard]] bool has_input() const { return has_input_; }
  /// Shows the message that has arrived, without taking it. `has_input` must be true.
  [[nodiscard]] Message peek() const;
  /// Takes the predecessor's next message, and waits for it if need be.
  [[nodiscard]] Message receive();
  /// Waits up to `seconds` for a message from the predecessor, but does not take it.
  void await_input(double seconds);

  /// Sends a copy of a state to any rank, without waiting. Under `Delivery::addressed`, this takes the place of `send`.
  void send_to(int rank, std::span<const double> state);
  /// Waits for the oldest state that `rank` has sent here with `send_to`, and copies it into `state`.
  void receive_from(int rank, std::span<double> state);

  static constexpr std::size_t note_size = 7; ///< The numbers in one note.
  /// The numbers that the ranks exchange for a global test.
  using Note = std::array<double, note_size>;
  /// Reduces a note over all ranks of the chain, which must call this together. It adds up the first `sums` values, and
  /// takes the maximum of each other value. All ranks get exactly the same result.
  void combine(Note& values, std::size_t sums);
  /// Returns the `verdict` that the chain's last rank passed in. All ranks of the chain must call this together.
  [[nodiscard]] bool share_verdict(bool verdict);

  /// Tells all ranks to halt, because this one has failed or was told to stop. It does not wait.
  void raise_alarm();
  /// Whether this rank has raised the alarm, or has heard of it from another rank.
  [[nodiscard]] bool alarmed() const { return alarmed_; }

  /// If set, it is called just before the rank blocks with no time limit, so that idle time can be put to use.
  std::function<void()> before_waiting;

private:
  /// The indices into `requests_`. There is a receive and a send for the chain's states, for notes, and for addressed
  /// states. `slots` is their number.
  enum Slot { state_in, state_out, note_in, note_out, addressed_in, addressed_out, slots };

  /// Reacts to the completion of the MPI request in this slot.
  void on_completion(int slot);
  /// Starts to send the oldest queued message, if there is one.
  void start_next_send();
  /// Moves a message that has arrived into the inbox, and posts the next receive. Under `Delivery::every`, it leaves
  /// the message where it is until the inbox has been taken.
  void accept_arrival();
  /// Records on the timeline that a message has arrived. `sent` is the timeline's time at which it left.
  void count_arrival(double sent);
  /// Waits for the oldest note from `rank`.
  void receive_note(int rank, Note& note);
  /// Gives every rank of the chain the last rank's note.
  void broadcast(Note& note);
  /// Receives the messages that an alarm has left under way to this mailbox, and closes it.
  void drain(Mailbox& mailbox, bool anyone_alarmed);
  /// Handles messages until `condition()` holds. Throws Halt if the alarm is raised, unless the channel is closing.
  template <class Condition> void wait_until(Condition condition);
  /// Handles messages until `condition()` holds, the alarm is raised, or `seconds` have passed.
  template <class Condition> void wait_until(Condition condition, double seconds);

  MPI_Comm comm_;
  int rank_;
  int size_;               ///< The number of ranks in `comm_`.
  int chain_;              ///< The number of ranks that have slices. They are the first ranks of `comm_`.
  std::size_t state_size_; ///< The doubles in one state.
  Delivery delivery_;
  Timeline& timeline_;
  std::array<MPI_Request, slots> requests_{};

  backend::Wire in_;       ///< The connection from the predecessor.
  Vector arriving_;        ///< The buffer of the posted receive: a header, and then a state.
  Vector inbox_;           ///< The message that `peek` and `receive` show.
  bool receiving_;         ///< The predecessor's stream has not ended yet.
  bool arrived_ = false;   ///< `arriving_` holds a message that has yet to move into the inbox.
  bool has_input_ = false; ///< `inbox_` holds a message that has not been taken.

  backend::Wire out_;          ///< The connection to the successor.
  std::vector<Vector> outbox_; ///< A ring buffer of the messages to send.
  std::size_t head_ = 0;       ///< The index in `outbox_` of the message that is in flight.
  std::size_t queued_ = 0;     ///< The messages in `outbox_`, counting the one in flight.
  bool sending_;               ///< There is a successor, and its last message has yet to be queued.

  bool staged_ = false;         ///< `use_stages` has been called.
  bool stage_received_ = false; ///< The last message of the predecessor's stage has arrived, so later ones must wait.
  bool stage_sent_ = false;     ///< The last message of this rank's stage has been queued.

  Mailbox notes_;                    ///< Carries the notes of global tests, and the alarm.
  std::optional<Mailbox> addressed_; ///< Carries the states of `send_to`. It exists only under `Delivery::addressed`.
  bool alarmed_ = false;
  bool closing_ = false; ///< `close` has begun, so arriving states are discarded and the alarm ends no wait.
};

} // namespace parareal
