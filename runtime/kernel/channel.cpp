#include "runtime/kernel/channel.hpp"

#include "runtime/support/collective.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace parareal {
namespace {

constexpr int state_tag = 1;
constexpr int note_tag = 2;
constexpr int addressed_tag = 4;

/// The indices of the numbers in front of a state in a message. A stream that ends without a state ends with a header
/// alone, whose `update` is 1 if the sender has halted.
enum Header : std::size_t { kind, update, tolerance, sent_at, header_size };
// The values of a header's `kind`.
constexpr double more_to_come = 0;        ///< A state, after which other messages follow.
constexpr double last_state = 1;          ///< The stream's last state.
constexpr double bare_end = 2;            ///< The end of the stream, with no state.
constexpr double last_state_doubtful = 3; ///< The stream's last state, which may be wrong.
constexpr double last_of_stage = 4;       ///< A stage's last state, after which the stream goes on.
static_assert(header_size == backend::Wire::header);

/// Under `Delivery::every`, the messages that a sender may have queued before it must wait.
constexpr std::size_t ordered_queue_length = 4;

} // namespace

Channel::Channel(MPI_Comm comm, int chain, std::size_t state_size, std::size_t payload, Delivery delivery,
                 Timeline& timeline)
    : comm_(comm), rank_(rank_in(comm)), size_(size_of(comm)), chain_(chain), state_size_(state_size),
      delivery_(delivery), timeline_(timeline), in_{comm, rank_ - 1, state_tag, payload},
      receiving_(delivery != Delivery::addressed && rank_ > 0 && rank_ < chain), out_{comm, rank_ + 1, state_tag,
                                                                                      payload},
      sending_(delivery != Delivery::addressed && rank_ + 1 < chain),
      notes_({.comm = comm, .tag = note_tag, .synchronous = false}, note_size, requests_[note_in],
             requests_[note_out]) {
  requests_.fill(MPI_REQUEST_NULL);
  if (delivery == Delivery::addressed) {
    addressed_.emplace(backend::Wire{.comm = comm, .tag = addressed_tag, .payload = payload}, state_size,
                       requests_[addressed_in], requests_[addressed_out]);
  }
  if (receiving_) {
    arriving_ = inbox_ = Vector(backend::message_size(in_, state_size));
  }
  if (sending_) {
    outbox_.assign(delivery == Delivery::every ? ordered_queue_length : 2,
                   Vector(backend::message_size(out_, state_size)));
  }
}

void Channel::open() {
  notes_.open();
  if (addressed_) {
    addressed_->open();
  }
  if (receiving_) {
    backend::start_receive(in_, arriving_, requests_[state_in]);
  }
}

template <class Condition> void Channel::wait_until(Condition condition) {
  accept_arrival();
  if (before_waiting && !closing_ && !condition()) {
    before_waiting();
  }
  const double begin = timeline_.now();
  while (!condition() && (closing_ || !alarmed_)) {
    on_completion(backend::wait_any(requests_));
  }
  if (!closing_) {
    timeline_.add(Activity::waiting, begin);
    if (alarmed_) {
      throw Halt{};
    }
  }
}

template <class Condition> void Channel::wait_until(Condition condition, double seconds) {
  constexpr int looks = 32;
  const double begin = timeline_.now();
  progress();
  for (int look = 0; look < looks && !condition() && !alarmed_ && timeline_.now() < begin + seconds; ++look) {
    backend::idle(seconds / looks);
    progress();
  }
  timeline_.add(Activity::waiting, begin);
}

void Channel::progress() {
  accept_arrival();
  for (const Slot slot : {note_in, note_out, state_out, state_in, addressed_out, addressed_in}) {
    const bool outgoing = slot == note_out || slot == state_out || slot == addressed_out;
    for (int done = 1; done != 0 && requests_[slot] != MPI_REQUEST_NULL && (outgoing || backend::may_have_mail());) {
      MPI_Test(&requests_[slot], &done, MPI_STATUS_IGNORE);
      if (done != 0) {
        on_completion(slot);
      }
    }
  }
}

void Channel::on_completion(int slot) {
  if (slot == state_in) {
    backend::finish_receive(in_, arriving_);
    backend::note_received();
    arrived_ = true;
    count_arrival(arriving_[sent_at]);
    accept_arrival();
  } else if (slot == state_out) {
    head_ = (head_ + 1) % outbox_.size();
    --queued_;
    start_next_send();
  } else if (slot == note_in) {
    if (notes_.on_received().alarm) {
      raise_alarm();
    }
  } else if (slot == note_out) {
    notes_.on_sent();
  } else if (slot == addressed_in) {
    count_arrival(addressed_->on_received().sent_at);
  } else if (slot == addressed_out) {
    addressed_->on_sent();
  }
}

void Channel::count_arrival(double sent) {
  ++timeline_.report.messages_received;
  if (!closing_) {
    timeline_.add(Activity::message, std::min(sent, timeline_.now()));
  }
}

void Channel::accept_arrival() {
  if (!arrived_ || (!closing_ && (stage_received_ || (has_input_ && delivery_ == Delivery::every)))) {
    return;
  }
  arrived_ = false;
  stage_received_ = arriving_[kind] == last_of_stage;
  receiving_ = arriving_[kind] == more_to_come || stage_received_;
  if (arriving_[kind] != bare_end) {
    inbox_.swap(arriving_);
    has_input_ = true;
  } else if (arriving_[update] != 0) {
    raise_alarm();
  }
  if (receiving_) {
    backend::start_receive(in_, arriving_, requests_[state_in]);
  }
}

void Channel::start_next_send() {
  if (queued_ == 0) {
    return;
  }
  Vector& message = outbox_[head_];
  message[sent_at] = timeline_.now();
  const bool bare = message[kind] == bare_end;
  backend::note_sent(comm_, out_.peer);
  backend::start_send(out_, std::span(message).first(bare ? header_size : message.size()), requests_[state_out]);
  ++timeline_.report.messages_sent;
}

void Channel::send(const Message& message) {
  if (!sending_ || (stage_sent_ && !closing_)) {
    return;
  }
  progress();
  if (queued_ == outbox_.size()) {
    if (delivery_ == Delivery::newest && outbox_[(head_ + queued_ - 1) % outbox_.size()][kind] == more_to_come) {
      --queued_;
    } else {
      wait_until([&] { return queued_ < outbox_.size(); });
    }
  }
  Vector& buffer = outbox_[(head_ + queued_) % outbox_.size()];
  buffer[kind] = closing_           ? bare_end
                 : !message.last    ? more_to_come
                 : staged_          ? last_of_stage
                 : message.doubtful ? last_state_doubtful
                                    : last_state;
  buffer[update] = message.update;
  buffer[tolerance] = message.tolerance;
  std::ranges::copy(message.state, buffer.begin() + header_size);
  stage_sent_ = buffer[kind] == last_of_stage;
  sending_ = !message.last || stage_sent_;
  if (++queued_ == 1) {
    start_next_send();
  }
}

void Channel::begin_stage() { stage_received_ = stage_sent_ = false; }

bool Channel::predecessor_goes_on() {
  wait_until([&] { return has_input_ || !receiving_; });
  return has_input_;
}

void Channel::linger(double seconds) {
  wait_until([&] { return queued_ == 0 && (!addressed_ || addressed_->all_sent()); }, seconds);
}

Message Channel::peek() const {
  return {std::span(inbox_).subspan(header_size, state_size_), inbox_[kind] != more_to_come, inbox_[update],
          inbox_[tolerance], inbox_[kind] == last_state_doubtful};
}

Message Channel::receive() {
  wait_until([&] { return has_input_; });
  has_input_ = false;
  return peek();
}

void Channel::await_input(double seconds) {
  wait_until([&] { return has_input_ || !expects_input(); }, seconds);
}

void Channel::send_to(int rank, std::span<const double> state) {
  addressed_->send(rank, state, timeline_.now());
  ++timeline_.report.messages_sent;
}

void Channel::receive_from(int rank, std::span<double> state) {
  wait_until([&] { return addressed_->has_from(rank); });
  addressed_->take(rank, state);
}

void Channel::receive_note(int rank, Note& note) {
  wait_until([&] { return notes_.has_from(rank); });
  notes_.take(rank, note);
}

/// The note travels down a binomial tree whose root is the last rank. Unlike an MPI collective, this can be interrupted
/// by the alarm.
void Channel::broadcast(Note& note) {
  const int place = chain_ - 1 - rank_;
  if (place > 0) {
    receive_note(rank_ + static_cast<int>(std::bit_floor(static_cast<unsigned>(place))), note);
  }
  for (int step = 1; step <= rank_; step *= 2) {
    if (step > place) {
      notes_.send(rank_ - step, note, 0);
    }
  }
  wait_until([&] { return notes_.all_sent(); });
}

void Channel::combine(Note& values, std::size_t sums) {
  const int place = chain_ - 1 - rank_;
  int step = 1;
  for (Note other{}; step < chain_ && (place & step) == 0; step *= 2) {
    if (step <= rank_) {
      receive_note(rank_ - step, other);
      for (std::size_t i = 0; i < note_size; ++i) {
        values[i] = i < sums ? values[i] + other[i] : std::max(values[i], other[i]);
      }
    }
  }
  if (place > 0) {
    notes_.send(rank_ + step, values, 0);
  }
  broadcast(values);
}

bool Channel::share_verdict(bool verdict) {
  Note note{verdict ? 1.0 : 0.0};
  broadcast(note);
  return note[0] != 0;
}

void Channel::raise_alarm() {
  if (std::exchange(alarmed_, true) || closing_) {
    return;
  }
  // Each rank passes the alarm on once, to the ranks that are a power of two away. It then reaches all ranks in a few
  // hops, even if some have finished.
  for (int step = 1; step < size_; step *= 2) {
    for (const int rank : {rank_ - step, rank_ + step}) {
      if (rank >= 0 && rank < size_) {
        notes_.send(rank, {}, 0, true);
      }
    }
  }
}

bool Channel::close() {
  closing_ = true;
  send({.state = {}, .last = true, .update = alarmed_ ? 1.0 : 0.0});
  wait_until([&] { return !receiving_ && queued_ == 0; });
  backend::barrier(comm_);
  const bool anyone_alarmed = any(comm_, alarmed_);
  drain(notes_, anyone_alarmed);
  if (addressed_) {
    drain(*addressed_, anyone_alarmed);
  }
  return anyone_alarmed;
}

void Channel::drain(Mailbox& mailbox, bool anyone_alarmed) {
  const int due = anyone_alarmed ? mailbox.count_due() : mailbox.received();
  wait_until([&] { return mailbox.received() == due; });
  mailbox.close();
}

} // namespace parareal
