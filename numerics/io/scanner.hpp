// Reads words, numbers and binary values from a file's content, with errors that name the file and the place.
#pragma once

#include "numerics/io/words.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace parareal {

/// A cursor over a file's content in memory, which reads words, numbers and binary values. Every failure throws
/// InputError with the file's name and the line, or the byte offset in a binary file.
class Scanner {
public:
  /// Starts at the beginning of `text`, which must outlive the scanner. `name` is the file's name for error messages.
  /// The character `comment` starts a comment that runs to the end of its line, and '\0' means that there are no
  /// comments.
  Scanner(std::string_view text, std::string name, char comment = '\0')
      : text_(text), name_(std::move(name)), comment_(comment) {}

  /// Throws InputError with the file's name, the place of the item that was read last, and the cause.
  [[noreturn]] void fail(const std::string& cause) const { fail_at(last_, cause); }
  /// Throws InputError with the file's name and the cause, for the item at the byte offset `place`.
  [[noreturn]] void fail_at(std::size_t place, const std::string& cause) const;
  /// Returns the byte offset at which the item that was read last begins.
  [[nodiscard]] std::size_t place() const { return last_; }
  /// Returns the number of the line, counted from 1, that holds the byte offset `place`.
  [[nodiscard]] std::size_t line_of(std::size_t place) const;
  /// Returns the file's name, as error messages give it.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Skips blanks, line ends and comments, and returns whether the end of the file has been reached.
  [[nodiscard]] bool at_end();
  /// Skips blanks within the current line, and returns whether nothing but a comment is left on it.
  [[nodiscard]] bool at_line_end();
  /// Returns the next word without consuming it, or an empty view at the end of the file. Blanks, line ends and
  /// comments in front of the word are skipped.
  [[nodiscard]] std::string_view peek();
  /// Reads the next word, which runs up to a blank or a comment and may be on a later line. At the end of the file it
  /// throws InputError, in which `what` names the expected item.
  std::string_view word(const char* what);
  /// Reads the next word as a finite number. Otherwise it throws InputError, in which `what` names the expected item.
  double real(const char* what);
  /// Reads the next word as an integer. Otherwise it throws InputError, in which `what` names the expected item.
  std::int64_t integer(const char* what);
  /// Returns the rest of the current line without its line end, and moves to the start of the next line.
  std::string_view line();
  /// Throws InputError if anything but blanks or a comment is left on the current line. `what` names the item that
  /// should have ended the line.
  void end_line(const char* what);
  /// Moves forward to the start of the next occurrence of `marker`, in which all but the first character may be in
  /// either letter case. Throws InputError if there is none.
  void skip_to(std::string_view marker);

  /// Validates a count that the file claims, before memory is allocated for it, and returns it. Throws InputError, in
  /// which `what` names the count, if it is negative or if the rest of the file cannot hold that many items of at least
  /// `bytes_each` bytes.
  [[nodiscard]] std::size_t checked(std::int64_t count, std::size_t bytes_each, const char* what) const;
  /// Reads the next word as a count of items that each take at least `bytes_each` bytes. Throws InputError, in which
  /// `what` names the count, if it is negative or if the rest of the file cannot hold that many.
  [[nodiscard]] std::size_t count(std::size_t bytes_each, const char* what) {
    return checked(integer(what), bytes_each, what);
  }

  /// Marks the file as binary, so that error messages give byte offsets instead of lines from now on. If `swap_bytes`
  /// is set, raw() reverses the byte order of each value.
  void begin_binary(bool swap_bytes) {
    binary_ = true;
    swap_ = swap_bytes;
  }
  /// Reads one binary value of type T, in the byte order that begin_binary() chose. If the file ends too early, it
  /// throws InputError, in which `what` names the expected item.
  template <class T> T raw(const char* what) {
    std::array<char, sizeof(T)> bytes{};
    take(sizeof(T), what).copy(bytes.data(), sizeof(T));
    if (swap_) {
      std::ranges::reverse(bytes);
    }
    return std::bit_cast<T>(bytes);
  }
  /// Reads the given number of bytes as they are. If the file ends too early, it throws InputError, in which `what`
  /// names the expected item.
  std::string_view take(std::size_t bytes, const char* what);
  /// Returns the number of bytes that have been read or skipped so far.
  [[nodiscard]] std::size_t offset() const { return at_; }

private:
  /// Throws InputError to say that the file ends where the item named by `what` should be.
  [[noreturn]] void fail_truncated(const char* what) const;
  /// Returns whether the next byte starts a comment. The scanner must not be at the end of the file.
  [[nodiscard]] bool at_comment() const { return comment_ != '\0' && text_[at_] == comment_; }

  std::string_view text_; ///< The file's whole content, which the caller owns.
  std::string name_;      ///< The file's name, for error messages.
  char comment_;          ///< The character that starts a comment, or '\0' if there is none.
  std::size_t at_ = 0;    ///< The offset of the next byte to read.
  std::size_t last_ = 0;  ///< The offset at which the item that was read last begins.
  bool binary_ = false;   ///< Whether error messages give byte offsets instead of lines.
  bool swap_ = false;     ///< Whether binary values have the opposite byte order to this machine's.
};

} // namespace parareal
