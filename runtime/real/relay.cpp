#include "real/relay.hpp"

#include "base/text.hpp"
#include "io/words.hpp"

#include <charconv>
#include <fmt/format.h>
#include <iostream>

namespace parareal {
namespace {

constexpr std::string_view progress_marker = "@parareal ";
constexpr std::string_view digits = "0123456789abcdef";
constexpr unsigned char answer_zero = 0xf0; ///< the answer's sixteen digits begin here
constexpr char greeting = '\x06';

} // namespace

std::string packed(const Json& value) { return fmt::format("{:02x}", fmt::join(Json::to_cbor(value), "")); }

Json unpacked(std::string_view text) {
  std::vector<std::uint8_t> bytes(text.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::from_chars(&text[2 * i], &text[2 * i] + 2, bytes[i], 16);
  }
  return Json::from_cbor(bytes, true, false);
}

void send_greeting() { std::cout << greeting << std::endl; }

void send_progress(const Progress& progress) {
  std::cout << concat('\n', progress_marker, packed({progress.iteration, progress.update, progress.seconds}), '\n')
            << std::flush;
}

void send_answer(const Json& answer) {
  std::string text = packed(answer);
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

void RelayReader::end_line() {
  if (line_.starts_with(progress_marker) && on_progress_) {
    if (const Json values = unpacked(trimmed(line_.substr(progress_marker.size()))); values.size() == 3) {
      on_progress_({values[0], values[1], values[2]});
    }
  }
  line_.clear();
}

} // namespace parareal
