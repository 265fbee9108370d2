#include "jobs/launch/relay.hpp"

#include "numerics/io/words.hpp"
#include "runtime/support/stage.hpp"
#include "runtime/support/text.hpp"
#include "system/json.hpp"

#include "system/variables.hpp"

#include <iostream>
#include <unistd.h>

namespace parareal {

void describe(const JsonNode& json, Order& order) {
  json.member("task").one_of({"solve", "measure", "assess", "measure costs"}, order.task);
  json("request", order.request);
}

void describe(const JsonNode& json, Reply& reply) {
  json.if_stored("record", reply.answer.record);
  json.if_stored("measurements", reply.answer.measurements);
  json.if_stored("assessment", reply.answer.assessment);
  json("bad_input", reply.failure.bad_input);
  json("failure", reply.failure.message);
}

void describe(const JsonNode& json, Progress& progress) {
  json.tuple(progress.iteration, progress.update, progress.seconds, progress.tolerance);
}

void describe(const JsonNode& json, Beat& beat) {
  json.tuple(beat.host, beat.process, beat.rank, beat.since_start, beat.since_save);
}

namespace {

/// The word that stands for an order which is in environment variables.
constexpr std::string_view order_in_variables = "in-variables";
/// The beginning of those variables' names, which end with the number of the piece.
constexpr std::string_view order_variable = "OMPI_PARAREAL_ORDER_";

constexpr std::string_view progress_marker = "@parareal ";
constexpr std::string_view warning_marker = "@parareal-warning ";
constexpr std::string_view stage_marker = "@parareal-stage ";
constexpr std::string_view work_marker = "@parareal-work ";
constexpr std::string_view beat_marker = "@parareal-beat ";
constexpr std::string_view digits = "0123456789abcdef";
// The reply's 16 digits are control characters that no encoding uses for text, and that no one sends to a terminal.
constexpr std::string_view answer_digits = "\x05\x10\x11\x12\x13\x14\x15\x16\x17\x18\x19\x1a\x1c\x1d\x1e\x1f";
constexpr char answer_begin = '\x03';
constexpr char answer_end = '\x04';
constexpr char greeting = '\x06';

/// Encodes a value as CBOR, with two hexadecimal digits for each byte.
std::string hexadecimal(const Described& value) {
  std::string text;
  for (const char c : json_bytes(value)) {
    const auto byte = static_cast<unsigned char>(c);
    text += {digits[byte / 16U], digits[byte % 16U]};
  }
  return text;
}

/// Decodes the result of `hexadecimal`. Returns nothing if the text is damaged.
template <class T> std::optional<T> unpacked(std::string_view text) {
  std::string bytes;
  for (std::size_t at = 0; at + 1 < text.size(); at += 2) {
    bytes += static_cast<char>(16 * digits.find(text[at]) + digits.find(text[at + 1]));
  }
  T value;
  return read_json_bytes(bytes, value) ? std::optional(std::move(value)) : std::nullopt;
}

/// If the line begins with `marker`, decodes the rest and hands it to the callback `to`. A damaged line is ignored.
template <class T>
void pass_on(std::string_view line, std::string_view marker, const std::function<void(const T&)>& to) {
  if (const auto value =
          line.starts_with(marker) && to ? unpacked<T>(trimmed(line.substr(marker.size()))) : std::nullopt) {
    to(*value);
  }
}

} // namespace

std::string packed(const Order& order) { return hexadecimal(order); }
std::optional<Order> unpacked_order(std::string_view text) { return unpacked<Order>(text); }

// Linux allows one word or variable only 128 KiB, and Open MPI puts all words into one variable. Every launcher passes
// on variables whose names begin with OMPI_.
void attach_order(const Order& order, ChildCommand& command) {
  constexpr std::size_t longest_piece = 60'000;
  const std::string text = packed(order);
  command.words.push_back(text.size() > longest_piece ? std::string(order_in_variables) : text);
  for (std::size_t piece = 0; text.size() > longest_piece && piece * longest_piece < text.size(); ++piece) {
    command.replaced[concat(order_variable, piece)] = text.substr(piece * longest_piece, longest_piece);
  }
}

std::optional<Order> attached_order(std::string_view word) {
  std::string text;
  for (std::size_t piece = 0; const auto more = variable(concat(order_variable, piece)); ++piece) {
    text += *more;
  }
  return unpacked_order(word == order_in_variables ? text : word);
}

void send_greeting() { std::cout << greeting << std::endl; }

void send_progress(const Progress& progress) {
  std::cout << concat('\n', progress_marker, hexadecimal(progress), '\n') << std::flush;
}

void send_work(double work, double budget) {
  static double sent = 0;
  if (work > sent + budget / 100) {
    sent = work;
    std::cout << concat('\n', work_marker, hexadecimal(std::pair(work, budget)), '\n') << std::flush;
  }
}

void send_stage(const std::string& stage) {
  std::cout << concat('\n', stage_marker, hexadecimal(stage), '\n') << std::flush;
}

void send_warning(const std::string& warning) {
  std::cout << concat('\n', warning_marker, hexadecimal(warning), '\n') << std::flush;
}

bool send_beat(const Beat& beat) {
  const std::string line = concat('\n', beat_marker, hexadecimal(beat), '\n');
  return write(STDOUT_FILENO, line.data(), line.size()) >= 0 || (errno != EPIPE && errno != EIO && errno != ECONNRESET);
}

void send_reply(const Reply& reply) {
  std::string text = hexadecimal(reply);
  std::ranges::transform(text, text.begin(), [](char c) { return answer_digits[digits.find(c)]; });
  std::cout << answer_begin << text << answer_end << std::endl;
}

void RelayReader::read(std::string_view output) {
  for (const char c : output) {
    if (const std::size_t digit = answer_digits.find(c); digit != std::string_view::npos) {
      answer_ += digits[digit];
    } else if (c == answer_begin) {
      answer_.clear();
    } else if (c == answer_end) {
      if (!reply_) {
        reply_ = unpacked<Reply>(answer_);
      }
    } else if (c == greeting) {
      greeted_ = true;
    } else if (c == '\n') {
      end_line();
    } else {
      line_ += c;
    }
  }
}

void RelayReader::end_line() {
  pass_on(line_, progress_marker, on_progress);
  pass_on(line_, warning_marker, on_warning);
  pass_on(line_, stage_marker, on_stage);
  pass_on<std::pair<double, double>>(line_, work_marker,
                                     [&](const auto& work) { on_work ? on_work(work.first, work.second) : void(); });
  pass_on(line_, beat_marker, on_beat);
  line_.clear();
}

} // namespace parareal
