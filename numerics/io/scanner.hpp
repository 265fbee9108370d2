// Reads words, numbers and binary values from a file's bytes. Every failure names the file and the place.
#pragma once

#include "numerics/io/words.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace parareal {

class Scanner {
public:
  /// The text must outlive the scanner. `comment` starts a comment that runs to the end of its line.
  Scanner(std::string_view text, std::string name, char comment = '\0')
      : text_(text), name_(std::move(name)), comment_(comment) {}

  /// Throws InputError for the last thing read, or for the given place.
  [[noreturn]] void fail(const std::string& cause) const { fail_at(last_, cause); }
  [[noreturn]] void fail_at(std::size_t place, const std::string& cause) const;
  [[nodiscard]] std::size_t place() const { return last_; }
  [[nodiscard]] std::size_t line_of(std::size_t place) const;
  [[nodiscard]] const std::string& name() const { return name_; }

  [[nodiscard]] bool at_end();
  [[nodiscard]] bool at_line_end();
  /// The next word, left unread; empty at the end.
  [[nodiscard]] std::string_view peek();
  /// `what` names the expected thing, for the message.
  std::string_view word(const char* what);
  double real(const char* what);
  std::int64_t integer(const char* what);
  /// Takes the rest of the line, with its end.
  std::string_view line();
  /// Fails unless the line has nothing more on it.
  void end_line(const char* what);
  /// Moves on to this text, in any letter case.
  void skip_to(std::string_view marker);

  /// Refuses a count of items, each at least `bytes_each` long, that the rest of the file cannot hold.
  [[nodiscard]] std::size_t checked(std::int64_t count, std::size_t bytes_each, const char* what) const;
  [[nodiscard]] std::size_t count(std::size_t bytes_each, const char* what) {
    return checked(integer(what), bytes_each, what);
  }

  /// From now on messages give byte offsets in place of lines.
  void begin_binary(bool swap_bytes) {
    binary_ = true;
    swap_ = swap_bytes;
  }
  template <class T> T raw(const char* what) {
    std::array<char, sizeof(T)> bytes{};
    take(sizeof(T), what).copy(bytes.data(), sizeof(T));
    if (swap_) {
      std::ranges::reverse(bytes);
    }
    return std::bit_cast<T>(bytes);
  }
  std::string_view take(std::size_t bytes, const char* what);
  /// How many bytes have been read.
  [[nodiscard]] std::size_t offset() const { return at_; }

private:
  [[noreturn]] void fail_truncated(const char* what) const;
  [[nodiscard]] bool at_comment() const { return comment_ != '\0' && text_[at_] == comment_; }

  std::string_view text_;
  std::string name_;
  char comment_;
  std::size_t at_ = 0;
  std::size_t last_ = 0;
  bool binary_ = false;
  bool swap_ = false;
};

} // namespace parareal
