#include "runtime/kernel/channel.hpp"

#include "runtime/support/collective.hpp"

#include <algorithm>
#include <utility>

namespace parareal {
namespace {

constexpr int state_tag = 1;
constexpr int signal_tag = 2;

/// The numbers in front of a state. A stream that ends without a state ends with a header alone, whose
/// `update` is 1 if the sender has halted.
enum Header : std::size_t { kind, update, tolerance, sent_at, header_size };
constexpr double more_to_come = 0;
constexpr double last_state = 1;
constexpr double bare_end = 2;
static_assert(header_size == backend::Wire::header);

constexpr std::size_t ordered_queue = 4;
constexpr std::size_t most_peers = 64;

} // namespace

Channel::Channel(MPI_Comm comm, int chain, std::size_t state_size, std::size_t payload, Delivery delivery,
                 Timeline& timeline)
    : comm_(comm), rank_(rank_in(comm)), size_(size_of(comm)), chain_(chain), state_size_(state_size),
      delivery_(delivery), timeline_(timeline), in_{comm, rank_ - 1, state_tag, payload},
      receiving_(rank_ > 0 && rank_ < chain), out_{comm, rank_ + 1, state_tag, payload}, sending_(rank_ + 1 < chain) {
  requests_.fill(MPI_REQUEST_NULL);
  if (receiving_) {
    arriving_ = inbox_ = Vector(backend::message_size(in_, state_size));
  }
  if (sending_) {
    outbox_.assign(delivery == Delivery::every ? ordered_queue : 2, Vector(backend::message_size(out_, state_size)));
  }
  signals_sent_.reserve(most_peers);
}

void Channel::open() {
  expect_signal();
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
  for (const Slot slot : {signal_in, state_out, state_in}) {
    for (int done = 1;
         done != 0 && requests_[slot] != MPI_REQUEST_NULL && (slot == state_out || backend::may_have_mail());) {
      MPI_Test(&requests_[slot], &done, MPI_STATUS_IGNORE);
      if (done != 0) {
        on_completion(slot);
      }
    }
  }
}

void Channel::on_completion(int slot) {
  if (slot == state_in || slot == signal_in) {
    backend::note_received();
  }
  if (slot == state_in) {
    backend::finish_receive(in_, arriving_);
    arrived_ = true;
    ++timeline_.report.messages_received;
    if (!closing_) {
      timeline_.add(Activity::message, std::min(arriving_[sent_at], timeline_.now()));
    }
    accept_arrival();
  } else if (slot == state_out) {
    head_ = (head_ + 1) % outbox_.size();
    --queued_;
    start_next_send();
  } else if (slot == signal_in) {
    ++signals_received_;
    const int signal = signal_;
    expect_signal();
    if (signal == alarm) {
      raise_alarm();
    } else {
      verdict_ = signal;
    }
  }
}

void Channel::accept_arrival() {
  if (!arrived_ || (has_input_ && delivery_ == Delivery::every && !closing_)) {
    return;
  }
  arrived_ = false;
  receiving_ = arriving_[kind] == more_to_come;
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
  if (!sending_) {
    return;
  }
  progress();
  if (queued_ == outbox_.size()) {
    if (delivery_ == Delivery::newest) {
      --queued_;
    } else {
      wait_until([&] { return queued_ < outbox_.size(); });
    }
  }
  Vector& buffer = outbox_[(head_ + queued_) % outbox_.size()];
  buffer[kind] = closing_ ? bare_end : message.last ? last_state : more_to_come;
  buffer[update] = message.update;
  buffer[tolerance] = message.tolerance;
  std::ranges::copy(message.state, buffer.begin() + header_size);
  sending_ = !message.last;
  if (++queued_ == 1) {
    start_next_send();
  }
}

void Channel::linger(double seconds) {
  wait_until([&] { return queued_ == 0; }, seconds);
}

Message Channel::peek() const {
  return {std::span(inbox_).subspan(header_size, state_size_), inbox_[kind] != more_to_come, inbox_[update],
          inbox_[tolerance]};
}

Message Channel::receive() {
  wait_until([&] { return has_input_; });
  has_input_ = false;
  return peek();
}

void Channel::await_input(double seconds) {
  wait_until([&] { return has_input_ || !receiving_; }, seconds);
}

void Channel::expect_signal() {
  MPI_Irecv(&signal_, 1, MPI_INT, MPI_ANY_SOURCE, signal_tag, comm_, &requests_[signal_in]);
}

void Channel::send_signal(int rank, Signal signal, MPI_Request& request) {
  static constexpr std::array<int, 4> values{alarm, go_on, finish, none};
  backend::note_sent(comm_, rank);
  MPI_Isend(&values.at(signal), 1, MPI_INT, rank, signal_tag, comm_, &request);
  const auto known = std::ranges::find(signals_sent_, rank, &std::pair<int, int>::first);
  ++(known != signals_sent_.end() ? *known : signals_sent_.emplace_back(rank, 0)).second;
}

bool Channel::share_verdict(bool verdict) {
  // A binomial tree rooted at the last rank. Unlike a collective, an alarm can interrupt it.
  const int place = chain_ - 1 - rank_;
  if (place > 0) {
    wait_until([&] { return verdict_ != none; });
    verdict = std::exchange(verdict_, none) == finish;
  }
  for (int step = 1; step <= rank_; step *= 2) {
    if (step > place) {
      send_signal(rank_ - step, verdict ? finish : go_on, requests_[signal_out]);
      wait_until([&] { return requests_[signal_out] == MPI_REQUEST_NULL; });
    }
  }
  return verdict;
}

void Channel::raise_alarm() {
  if (std::exchange(alarmed_, true) || closing_) {
    return;
  }
  // Each rank passes it on once, to those a power of two away: it reaches all in a few hops, whoever has finished.
  for (int step = 1; step < size_; step *= 2) {
    for (const int rank : {rank_ - step, rank_ + step}) {
      if (rank >= 0 && rank < size_) {
        send_signal(rank, alarm, alarms_.emplace_back());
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
  drain_signals(anyone_alarmed);
  return anyone_alarmed;
}

void Channel::drain_signals(bool anyone_alarmed) {
  int expected = signals_received_;
  if (anyone_alarmed) {
    std::vector<int> sent(static_cast<std::size_t>(size_));
    for (const auto& [rank, count] : signals_sent_) {
      sent[static_cast<std::size_t>(rank)] = count;
    }
    MPI_Allreduce(MPI_IN_PLACE, sent.data(), size_, MPI_INT, MPI_SUM, comm_);
    expected = sent[static_cast<std::size_t>(rank_)];
  }
  wait_until([&] { return signals_received_ == expected && requests_[signal_out] == MPI_REQUEST_NULL; });
  send_signal(rank_, none, alarms_.emplace_back()); // completes the receive that is always posted
  MPI_Wait(&requests_[signal_in], MPI_STATUS_IGNORE);
  backend::note_received();
  MPI_Waitall(static_cast<int>(alarms_.size()), alarms_.data(), MPI_STATUSES_IGNORE);
}

} // namespace parareal
