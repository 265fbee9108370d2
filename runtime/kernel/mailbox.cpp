#include "runtime/kernel/mailbox.hpp"

#include "runtime/support/collective.hpp"

#include <algorithm>
#include <utility>

namespace parareal {
namespace {

/// The indices of the numbers in front of a message's values.
enum Header : std::size_t { from, sent_at, is_alarm };
/// Room for this many receivers is reserved in advance, so that sending seldom allocates. It is not a limit.
constexpr std::size_t usual_peers = 64;

} // namespace

Mailbox::Mailbox(const backend::Wire& wire, std::size_t size, MPI_Request& incoming, MPI_Request& outgoing)
    : wire_(wire), rank_(rank_in(wire.comm)), size_(backend::message_size(wire, size)), incoming_(incoming),
      outgoing_(outgoing), spare_(usual_buffers, {Vector(size_)}) {
  wire_.peer = MPI_ANY_SOURCE;
  sent_.reserve(usual_peers);
}

Mailbox::Buffer& Mailbox::add_buffer(Buffers& to) {
  if (spare_.empty()) {
    spare_.push_back({Vector(size_)});
  }
  to.splice(to.end(), spare_, spare_.begin());
  return to.back();
}

void Mailbox::open() { backend::start_receive(wire_, add_buffer(arriving_).numbers, incoming_); }

int Mailbox::count_due() const {
  std::vector<int> due(static_cast<std::size_t>(size_of(wire_.comm)));
  for (const auto& [rank, count] : sent_) {
    due[static_cast<std::size_t>(rank)] = count;
  }
  MPI_Allreduce(MPI_IN_PLACE, due.data(), static_cast<int>(due.size()), MPI_INT, MPI_SUM, wire_.comm);
  return due[static_cast<std::size_t>(rank_)];
}

void Mailbox::close() {
  send(rank_, {}, 0); // A message to itself completes the receive that is always posted.
  MPI_Wait(&incoming_, MPI_STATUS_IGNORE);
  backend::finish_receive(wire_, arriving_.front().numbers);
  backend::note_received();
  for (; !all_sent(); on_sent()) {
    MPI_Wait(&outgoing_, MPI_STATUS_IGNORE);
  }
}

void Mailbox::send(int rank, std::span<const double> values, double now, bool alarm) {
  Buffer& buffer = add_buffer(leaving_);
  Vector& numbers = buffer.numbers;
  numbers[from] = rank_;
  numbers[sent_at] = now;
  numbers[is_alarm] = alarm ? 1 : 0;
  std::ranges::copy(values, numbers.begin() + backend::Wire::header);
  backend::Wire wire = wire_;
  wire.peer = rank;
  backend::note_sent(wire.comm, rank);
  backend::start_send(wire, std::span(numbers).first(values.empty() ? backend::Wire::header : size_),
                      leaving_.size() == 1 ? outgoing_ : buffer.request);
  const auto known = std::ranges::find(sent_, rank, &std::pair<int, int>::first);
  ++(known != sent_.end() ? *known : sent_.emplace_back(rank, 0)).second;
}

void Mailbox::on_sent() {
  spare_.splice(spare_.begin(), leaving_, leaving_.begin());
  if (!all_sent()) {
    outgoing_ = std::exchange(leaving_.front().request, MPI_REQUEST_NULL);
  }
}

Mailbox::Letter Mailbox::on_received() {
  Vector& numbers = arriving_.front().numbers;
  backend::finish_receive(wire_, numbers);
  backend::note_received();
  ++received_;
  const Letter letter{static_cast<int>(numbers[from]), numbers[sent_at], numbers[is_alarm] != 0};
  Buffers& kept = letter.alarm ? spare_ : arrived_;
  kept.splice(kept.end(), arriving_);
  open();
  return letter;
}

Mailbox::Buffers::const_iterator Mailbox::find(int rank) const {
  return std::ranges::find(arrived_, rank, [](const Buffer& buffer) { return static_cast<int>(buffer.numbers[from]); });
}

bool Mailbox::has_from(int rank) const { return find(rank) != arrived_.end(); }

void Mailbox::take(int rank, std::span<double> values) {
  const auto letter = find(rank);
  std::copy_n(letter->numbers.begin() + backend::Wire::header, values.size(), values.begin());
  spare_.splice(spare_.begin(), arrived_, letter);
}

} // namespace parareal
