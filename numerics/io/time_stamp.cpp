#include "numerics/io/time_stamp.hpp"

#include "numerics/io/words.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fmt/format.h>

namespace parareal {
namespace {

constexpr int year_without_leap_day = 2001; ///< The year that is assumed for a date that names none.
/// The units of time with their lengths in seconds, longest first.
constexpr std::array<std::pair<std::string_view, double>, 4> units{{{"d", 86400}, {"h", 3600}, {"min", 60}, {"s", 1}}};

/// Consumes the parts of a time stamp from the front of its lower-case text.
struct TimeStampCursor {
  std::string_view rest; ///< The text that has not been consumed yet.

  /// Consumes and returns the leading digits, of which there may be none.
  std::string_view digits() { return take(std::min(rest.find_first_not_of("0123456789"), rest.size())); }
  /// Consumes and returns the next character if it is one of those in `any`, and otherwise returns 0.
  char sign(std::string_view any) { return !rest.empty() && any.find(rest[0]) != any.npos ? take(1)[0] : '\0'; }
  /// Consumes `text` if it comes next, and returns whether it did.
  bool word(std::string_view text) { return rest.starts_with(text) && !take(text.size()).empty(); }
  /// Removes the blanks at both ends of the remaining text.
  void blanks() { rest = trimmed(rest); }

  /// Consumes a month's English name or its first three letters, and returns its number from 1, or 0 if none is next.
  int month_name() {
    constexpr std::array<std::string_view, 12> names{"january",   "february", "march",    "april",
                                                     "may",       "june",     "july",     "august",
                                                     "september", "october",  "november", "december"};
    const auto* found = std::ranges::find_if(names, [&](auto name) { return word(name) || word(name.substr(0, 3)); });
    return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
  }

  /// Consumes and returns up to `count` characters.
  std::string_view take(std::size_t count) {
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(taken.size());
    return taken;
  }
};

/// Returns the value of at most the first nine digits, or 0 if there are none.
int number(std::string_view digits) { return static_cast<int>(to_integer(digits.substr(0, 9)).value_or(0)); }
/// Converts digits to a year. A year of two digits is taken to lie from 1969 to 2068.
int full_year(std::string_view digits) {
  return number(digits) + (digits.size() > 2 ? 0 : number(digits) < 69 ? 2000 : 1900);
}
/// Returns whether there are one or two digits, as in a day, a month or an hour.
bool is_short(std::string_view digits) { return digits.size() == 1 || digits.size() == 2; }
/// Returns whether there are two or four digits, as in a year.
bool is_year(std::string_view digits) { return digits.size() == 2 || digits.size() == 4; }

/// Parses a date that names its month, such as "4 Jul 2013", "04-Jul-13", "2013-Jul-04" or "Jul 4, 2013". Returns
/// nothing for other text.
std::optional<TimeStamp> named_date(TimeStampCursor& in) {
  std::array<std::string_view, 2> numbers;
  std::size_t count = 0;
  int month = 0;
  for (int part = 0; part < 3; ++part) {
    while (part > 0 && in.sign("-/., ") != 0) {
    }
    if (const int named = month == 0 ? in.month_name() : 0; named != 0) {
      month = named;
    } else if (count == 2 || (numbers.at(count++) = in.digits()).empty()) {
      return std::nullopt;
    }
  }
  const auto [day, year] = numbers[0].size() == 4 ? std::array{numbers[1], numbers[0]} : numbers;
  return is_short(day) && is_year(year)
             ? std::optional(TimeStamp{TimeStamp::Date::known, full_year(year), month, number(day)})
             : std::nullopt;
}

/// Parses a date of numbers, such as "2013-07-04", "4.7.2013", "7/4/13" or "7/4". Returns nothing for other text.
std::optional<TimeStamp> numbered_date(TimeStampCursor& in) {
  const std::string_view first = in.digits();
  const char separator = in.sign("-/.");
  const std::string_view second = in.digits();
  if (separator == 0 || !is_short(second)) {
    return std::nullopt;
  }
  if (in.sign({&separator, 1}) == 0) {
    return separator == '/' && is_short(first)
               ? std::optional(TimeStamp{TimeStamp::Date::either, year_without_leap_day, number(first), number(second)})
               : std::nullopt;
  }
  const std::string_view third = in.digits();
  if (first.size() == 4 && is_short(third)) {
    return TimeStamp{TimeStamp::Date::known, number(first), number(second), number(third)};
  }
  if (!is_short(first) || !is_year(third)) {
    return std::nullopt;
  }
  return separator == '.' ? TimeStamp{TimeStamp::Date::known, full_year(third), number(second), number(first)}
                          : TimeStamp{TimeStamp::Date::either, full_year(third), number(first), number(second)};
}

/// Parses the time zone that may follow a time, such as Z, UTC, +01, -0500 or +05:30. Returns its offset from UTC in
/// seconds, or 0 if there is none.
double utc_offset(TimeStampCursor& in) {
  in.blanks();
  (void)(in.word("z") || in.word("utc") || in.word("gmt"));
  const char sign = in.sign("+-");
  const std::string_view digits = sign == 0 ? "" : in.digits();
  const int minutes = sign != 0 && in.sign(":") != 0 ? number(in.digits())
                      : digits.size() == 4           ? number(digits) % 100
                                                     : 0;
  return (sign == '-' ? -60.0 : 60.0) * (60 * number(digits.substr(0, 2)) + minutes);
}

/// Parses a time of day, and returns the seconds since midnight minus any offset from UTC, or nothing for other text.
/// After a date (`dated`), the colons may be left out. Without a date, the hours may exceed 24.
std::optional<double> time_of_day(TimeStampCursor& in, bool dated) {
  std::array<std::string_view, 3> parts{in.digits()};
  if (const char mark = in.sign(dated && is_short(parts[0]) ? ":." : ":"); mark != 0) {
    parts[1] = in.digits();
    parts[2] = in.sign({&mark, 1}) != 0 ? in.digits() : "0";
  } else if (dated && (parts[0].size() == 4 || parts[0].size() == 6)) {
    parts = {parts[0].substr(0, 2), parts[0].substr(2, 2), parts[0].size() == 6 ? parts[0].substr(4) : "0"};
  }
  const double fraction = in.sign(".,") != 0 ? to_real("0." + std::string(in.digits())).value_or(0) : 0;
  int hour = number(parts[0]);
  in.blanks();
  if (const bool afternoon = in.word("pm") || in.word("p.m."); afternoon || in.word("am") || in.word("a.m.")) {
    hour = hour % 12 + (afternoon ? 12 : 0);
  }
  if (parts[0].empty() || !is_short(parts[1]) || !is_short(parts[2]) || (dated && hour > 24) || number(parts[1]) > 60 ||
      number(parts[2]) > 60) {
    return std::nullopt;
  }
  return 3600.0 * hour + 60 * number(parts[1]) + number(parts[2]) + fraction - utc_offset(in);
}

/// Consumes a date in any supported form. Returns nothing if the text does not begin with a date.
std::optional<TimeStamp> date_from(TimeStampCursor& in) {
  const TimeStampCursor start = in;
  if (const std::string_view digits = in.digits(); digits.size() == 8 && in.rest.find_first_of(":t_ ") == 0) {
    return compact_stamp(digits);
  }
  for (const auto read : {numbered_date, named_date}) {
    if (const std::optional<TimeStamp> date = read(in = start)) {
      return date;
    }
  }
  in = start;
  return std::nullopt;
}

} // namespace

std::optional<TimeStamp> to_stamp(std::string_view text) {
  if (text.size() > 64 || text.size() < 3 || to_real(text)) {
    return std::nullopt;
  }
  const std::string lower = lowered(text);
  TimeStampCursor in{lower};
  const std::optional<TimeStamp> date = date_from(in);
  TimeStamp stamp = date.value_or(TimeStamp{});
  if (date && in.rest.empty()) {
    return stamp;
  }
  (void)(date && in.sign(":t_,") != 0);
  in.blanks();
  stamp.seconds = time_of_day(in, date.has_value());
  return stamp.seconds && in.rest.empty() ? std::optional(stamp) : std::nullopt;
}

std::optional<TimeStamp> compact_stamp(std::string_view digits) {
  if (digits.size() < 8 || digits.size() > 14 || digits.size() % 2 != 0 || !to_integer(digits)) {
    return std::nullopt;
  }
  const auto pair = [&](std::size_t at) { return at < digits.size() ? number(digits.substr(at, 2)) : 0; };
  TimeStamp stamp{TimeStamp::Date::known, number(digits.substr(0, 4)), pair(4), pair(6)};
  if (digits.size() > 8) {
    stamp.seconds = 3600 * pair(8) + 60 * pair(10) + pair(12);
  }
  const bool plausible = stamp.year >= 1850 && stamp.year <= 2200 && pair(8) <= 24 && pair(10) <= 60 && pair(12) <= 60;
  return plausible && seconds_since_1970(stamp.year, stamp.month, stamp.day) ? std::optional(stamp) : std::nullopt;
}

std::optional<double> seconds_since_1970(int year, int month, int day) {
  namespace chrono = std::chrono;
  const chrono::year_month_day date =
      chrono::year(std::clamp(year, 0, 9999)) / std::clamp(month, 0, 99) / std::clamp(day, 0, 99);
  return date.ok() ? std::optional(86400 * static_cast<double>(chrono::sys_days(date).time_since_epoch().count()))
                   : std::nullopt;
}

std::string stamp_text(double seconds) {
  namespace chrono = std::chrono;
  const chrono::sys_seconds moment{chrono::seconds(std::llround(seconds))};
  const auto midnight = chrono::floor<chrono::days>(moment);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss time(moment - midnight);
  return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), time.hours().count(),
                     time.minutes().count(), time.seconds().count());
}

std::optional<double> seconds_in(std::string_view unit) {
  const auto* found = std::ranges::find(units, unit, [](const auto& each) { return each.first; });
  return found == units.end() ? std::nullopt : std::optional(found->second);
}

std::string duration_text(double seconds) {
  for (const auto& [unit, length] : units) {
    if (seconds >= length && std::fmod(seconds, length) == 0) {
      return fmt::format("{} {}", seconds / length, unit);
    }
  }
  return fmt::format("{:.9g} s", seconds);
}

} // namespace parareal
