#include "numerics/io/scanner.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

namespace parareal {
namespace {
bool ends_line(char c) { return c == '\n' || c == '\r'; }
} // namespace

void Scanner::fail_at(std::size_t place, const std::string& cause) const {
  if (binary_) {
    throw InputError(concat(name_, ": byte ", place, ": ", cause));
  }
  throw InputError(concat(name_, ':', line_of(place), ": ", cause));
}

std::size_t Scanner::line_of(std::size_t place) const {
  const std::string_view before = text_.substr(0, place);
  return 1 + static_cast<std::size_t>(std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r')));
}

void Scanner::fail_truncated(const char* what) const {
  fail(concat("the file is truncated: it ends where ", what, " should be"));
}

bool Scanner::at_line_end() {
  while (at_ < text_.size() && blank_at(text_, at_) > 0 && !ends_line(text_[at_])) {
    at_ += blank_at(text_, at_);
  }
  return at_ == text_.size() || ends_line(text_[at_]) || at_comment();
}

bool Scanner::at_end() {
  while (at_line_end() && at_ < text_.size()) {
    const std::size_t last = last_;
    line();
    last_ = last;
  }
  return at_ == text_.size();
}

std::string_view Scanner::peek() {
  if (at_end()) {
    return {};
  }
  std::size_t end = at_;
  while (end < text_.size() && blank_at(text_, end) == 0 && (comment_ == '\0' || text_[end] != comment_)) {
    ++end;
  }
  return text_.substr(at_, end - at_);
}

std::string_view Scanner::word(const char* what) {
  const std::size_t size = peek().size();
  if (size == 0) {
    fail_truncated(what);
  }
  return take(size, what);
}

double Scanner::real(const char* what) {
  const std::string_view text = word(what);
  const std::optional<double> value = to_stored_real(text);
  if (!value) {
    fail(concat("expected ", what, ", but ", why_not_real(text)));
  }
  return *value;
}

std::int64_t Scanner::integer(const char* what) {
  const std::string_view text = word(what);
  const std::optional<std::int64_t> value = to_integer(text);
  if (!value) {
    fail(concat("expected ", what, ", but ", shown(text),
                text.starts_with('$') ? " comes first: a count is larger than its data" : " is not a whole number"));
  }
  return *value;
}

std::string_view Scanner::line() {
  last_ = at_;
  while (at_ < text_.size() && !ends_line(text_[at_])) {
    ++at_;
  }
  const std::string_view result = text_.substr(last_, at_ - last_);
  at_ = std::min(text_.size(), at_ + (text_.substr(at_).starts_with("\r\n") ? 2 : 1));
  return result;
}

void Scanner::end_line(const char* what) {
  if (!at_line_end()) {
    fail(concat("unexpected ", shown(word(what)), " after ", what));
  }
}

void Scanner::skip_to(std::string_view marker) {
  while (!same_word(text_.substr(at_, marker.size()), marker)) {
    const std::size_t next = text_.find(marker[0], at_ + 1);
    if (next == std::string_view::npos) {
      fail_truncated(shown(marker).c_str());
    }
    at_ = next;
  }
}

std::size_t Scanner::checked(std::int64_t count, std::size_t bytes_each, const char* what) const {
  if (count < 0) {
    fail(concat(what, " is negative: ", count));
  }
  const std::size_t left = text_.size() - at_;
  if (static_cast<std::size_t>(count) > (left + 1) / bytes_each) {
    fail(concat(what, " is ", count, ", more than the remaining ", left,
                " bytes can hold: the file is truncated or the count is wrong"));
  }
  return static_cast<std::size_t>(count);
}

std::string_view Scanner::take(std::size_t bytes, const char* what) {
  if (bytes > text_.size() - at_) {
    fail_truncated(what);
  }
  last_ = at_;
  at_ += bytes;
  return text_.substr(last_, bytes);
}

} // namespace parareal
