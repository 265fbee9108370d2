#include "jobs/launch/relay.hpp"

#include "jobs/json.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/text.hpp"

#include <iostream>

namespace parareal {

void describe(const JsonNode& json, Request& request) {
  json.member("task").one_of({"solve", "measure"}, request.task);
  json("job", request.job);
}

void describe(const JsonNode& json, Reply& reply) {
  json.if_stored("record", reply.answer.record);
  json.if_stored("measurements", reply.answer.measurements);
  json("bad_input", reply.failure.bad_input);
  json("failure", reply.failure.message);
}

void describe(const JsonNode& json, Progress& progress) {
  json.tuple(progress.iteration, progress.update, progress.seconds, progress.tolerance);
}

namespace {

constexpr std::string_view progress_marker = "@parareal ";
constexpr std::string_view digits = "0123456789abcdef";
constexpr unsigned char answer_zero = 0xf0; ///< the answer's sixteen digits begin here
constexpr char greeting = '\x06';

std::string hexadecimal(const Described& value) {
  std::string text;
  for (const char c : json_bytes(value)) {
    const auto byte = static_cast<unsigned char>(c);
    text += {digits[byte / 16U], digits[byte % 16U]};
  }
  return text;
}

template <class T> std::optional<T> unpacked(std::string_view text) {
  std::string bytes;
  for (std::size_t at = 0; at + 1 < text.size(); at += 2) {
    bytes += static_cast<char>(16 * digits.find(text[at]) + digits.find(text[at + 1]));
  }
  T value;
  return read_json_bytes(bytes, value) ? std::optional(std::move(value)) : std::nullopt;
}

} // namespace

std::string packed(const Request& request) { return hexadecimal(request); }
std::optional<Request> unpacked_request(std::string_view text) { return unpacked<Request>(text); }

void send_greeting() { std::cout << greeting << std::endl; }

void send_progress(const Progress& progress) {
  std::cout << concat('\n', progress_marker, hexadecimal(progress), '\n') << std::flush;
}

void send_reply(const Reply& reply) {
  std::string text = hexadecimal(reply);
  std::ranges::transform(text, text.begin(), [](char c) { return static_cast<char>(answer_zero + digits.find(c)); });
  std::cout << text << std::endl;
}

void RelayReader::read(std::string_view output) {
  for (const char c : output) {
    if (const auto byte = static_cast<unsigned char>(c); byte >= answer_zero) {
      answer_ += digits[byte - answer_zero];
    } else if (c == greeting) {
      greeted_ = true;
    } else if (c == '\n') {
      end_line();
    } else {
      line_ += c;
    }
  }
}

std::optional<Reply> RelayReader::reply() const { return unpacked<Reply>(answer_); }

void RelayReader::end_line() {
  if (line_.starts_with(progress_marker) && on_progress_) {
    if (const auto progress = unpacked<Progress>(trimmed(line_.substr(progress_marker.size())))) {
      on_progress_(*progress);
    }
  }
  line_.clear();
}

} // namespace parareal
