#include "numerics/io/time_stamp.hpp"

#include "numerics/io/words.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fmt/chrono.h>
#include <numeric>
#include <utility>

namespace parareal {
namespace {

/// The units of time with their lengths in seconds, longest first.
constexpr std::array<std::pair<std::string_view, double>, 4> units{{{"d", 86400}, {"h", 3600}, {"min", 60}, {"s", 1}}};
constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                  "may",       "june",     "july",     "august",
                                                  "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> weekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"};
/// The forms of a date that %c accepts, in the order in which they are tried.
constexpr std::array usual_dates{"%Y%?%m%?%d", "%d.%m.%Y",   "%d.%m.%y",   "%m%?%d%?%Y", "%m%?%d%?%y", "%m/%d",
                                 "%Y%*%b%*%d", "%d%*%b%*%Y", "%d%*%b%*%y", "%b%*%d%*%Y", "%b%*%d%*%y", "%b%*%d"};

/// Reads a time stamp from the front of a row's fields. Unlike strptime, it accepts what loggers write: the hour 24,
/// fractions of a second, and 100 for one o'clock under %H%M. Each function that returns a bool moves on past what it
/// reads, and says whether the text had the wanted form.
struct StampReader {
  std::string_view rest;                   ///< What has not been read yet of the current field.
  std::span<const std::string_view> later; ///< The fields after the current one.
  TimeStamp stamp{};                       ///< What has been read so far, except for the hour.
  int hour = -1;                           ///< The hour that has been read, or −1 if there is none yet.
  int half_day = -1;                       ///< It is 0 after AM, 12 after PM, and −1 if there is neither.

  /// Returns the number of digits that come next.
  [[nodiscard]] std::size_t digits() const {
    const auto* end = std::ranges::find_if(rest, [](char c) { return c < '0' || c > '9'; });
    return static_cast<std::size_t>(end - rest.begin());
  }
  /// Moves on by `count` characters, and returns them.
  std::string_view next(std::size_t count) { return std::exchange(rest, rest.substr(count)).substr(0, count); }
  /// Reads `text`, in any letter case.
  bool word(std::string_view text) {
    return same_word(rest.substr(0, text.size()), text) && !next(text.size()).empty();
  }
  /// Reads one of the characters in `any`.
  bool sign(std::string_view any) { return !rest.empty() && std::ranges::count(any, rest[0]) > 0 && !next(1).empty(); }
  /// Reads all blanks and all characters of `any` that come next, of which there may be none.
  bool skip(std::string_view any) {
    while (!rest.empty() && (sign(any) || !next(blank_at(rest, 0)).empty())) {
    }
    return true;
  }
  /// Reads a number of `least` to `most` digits, and leaves any further digits.
  bool number(int& value, std::size_t least, std::size_t most) {
    const std::string_view text = next(std::min(digits(), most));
    value = std::accumulate(text.begin(), text.end(), 0, [](int sum, char c) { return 10 * sum + c - '0'; });
    return text.size() >= least;
  }
  /// Adds to the time of day, and always succeeds.
  bool add(double seconds) { return (stamp.seconds = stamp.seconds.value_or(0) + seconds).has_value(); }
  /// Reads the digits after a decimal mark, as a share of `unit` seconds.
  bool decimals(double unit) { return add(unit * to_real("0." + std::string(next(digits()))).value_or(0)); }
  /// Reads one of the `names` or its first three letters, and sets `place` to its place among them, counted from 1.
  bool name(std::span<const std::string_view> names, int& place) {
    const auto found = std::ranges::find_if(names, [&](auto each) { return word(each.substr(0, 3)); });
    place = static_cast<int>(found - names.begin()) + 1;
    (void)(found != names.end() && word(found->substr(3)));
    return found != names.end();
  }
  /// Reads a time zone such as Z, UTC, +01, -0500 or +05:30, if one comes next.
  bool zone() {
    (void)(skip("") && (word("z") || word("utc") || word("gmt")));
    const int east = rest.starts_with('-') ? -1 : 1;
    std::array<int, 2> offset{};
    return !sign("+-") || (number(offset[0], 1, 2) && skip(":") && number(offset[1], 0, 2) &&
                           add(-east * (3600 * offset[0] + 60 * offset[1])));
  }
  /// Reads the rest of the field as a time of day in this format, with any AM, PM or zone. A failure reads nothing.
  bool clock_as(std::string_view format) {
    StampReader trial = *this;
    return trial.read(format) && trial.read("%p%z") && trial.rest.empty() && (*this = trial).rest.empty();
  }
  /// Reads the rest of the field as a time of day in any usual form. After a date, the colons may be left out.
  bool usual_clock() {
    skip(stamp.dated ? ":tT_," : "");
    const char* other = !stamp.dated ? "%M:%S" : digits() == 4 ? "%H%M" : digits() == 6 ? "%H%M%S" : "%H.%M.%S";
    return clock_as("%H:%M:%S") || clock_as("%H:%M") || clock_as(other) || (stamp.dated && clock_as("%H.%M"));
  }
  /// Reads a date in any usual form. A failure reads nothing.
  bool usual_date() {
    const auto fits = [&](std::string_view format) {
      StampReader trial = *this;
      trial.stamp.may_be_day_first = format.starts_with("%m");
      // In "Jul 4 10:00", the 10 is no year. Without a time of day, "Jul 24" may well name a year and no day.
      const auto misleads = [&] {
        return trial.rest.empty() ? format == "%b%*%d" : trial.rest[0] == ':' && *(trial.rest.data() - 3) == ' ';
      };
      return trial.read(format) && !misleads() && (*this = trial).stamp.dated;
    };
    return digits() < 8 ? std::ranges::any_of(usual_dates, fits)
                        : digits() % 2 == 0 && fits(std::string_view("%Y%m%d%H%M%S").substr(0, digits() - 2));
  }

  /// Reads what one letter of a format stands for. `after` is the rest of the format.
  bool letter(char code, std::string_view after) {
    // A number must use up its digits, unless the format goes straight on to another letter.
    const bool packed = after.size() > 1 && after[0] == '%' && after[1] >= 'A';
    const bool alone = after.starts_with('|');
    const auto part = [&](int& into, std::size_t least, std::size_t most, double unit = 0) {
      return number(into, least, most) && (packed || digits() == 0) && (!alone || !sign(".,") || decimals(unit));
    };
    const std::size_t spare = after.starts_with("%M%S") ? 4 : after.starts_with("%M") ? 2 : 0;
    int value = 0;
    stamp.dated = stamp.dated || std::ranges::count(std::string_view("YymbBhdej"), code) > 0;
    // clang-format off
    switch (code) {
    case 'Y': return part(value, alone ? 1 : 4, 4) && year(value, 4);
    case 'y': return part(value, 2, 2) && year(value, 2);
    case 'm': return part(stamp.month, 1, 2);
    case 'd': case 'e': return part(stamp.day, 1, 2);
    case 'b': case 'B': case 'h': return !rest.empty() && rest[0] >= 'A' && name(months, stamp.month);
    case 'a': case 'A': return name(weekdays, value);
    case 'j': return part(value, 1, 3, 86400) && value <= 366 && add(86400 * (value - 1));
    case 'H': case 'I': case 'k': case 'l': // Under %H%M, the hour leaves its spare digits to the minutes.
      return digits() > 0 && part(hour, 0, std::clamp(digits(), spare, spare + 6) - spare, 3600) && (hour <= 24 || !stamp.dated);
    case 'M': return part(value, 1, hour < 0 ? 6 : 2, 60) && (value <= 60 || hour < 0) && add(60 * value);
    case 'S': return part(value, 1, 2, 1) && value <= 60 && add(value) && (after.find("%f") == 1 || !sign(".,") || decimals(1));
    case 'f': return digits() > 0 && decimals(1);
    case 's': return digits() > 0 && digits() < 12 && since_1970(*to_real(next(digits()))) && (!sign(".,") || decimals(1));
    case 'J': return part(value, 5, 5, 86400) && value >= 25569 && value <= 3 * 25569 && since_1970(86400.0 * (value - 25569)) && add(std::round(*stamp.seconds) - *stamp.seconds);
    case 'p': half_day = skip("") && (word("pm") || word("p.m.")) ? 12 : word("am") || word("a.m.") ? 0 : half_day; return true;
    case 'z': case 'Z': return zone();
    case 'F': case 'D': return read(code == 'F' ? "%Y-%m-%d" : "%m/%d/%y");
    case 'T': case 'R': return read(code == 'T' ? "%H:%M:%S" : "%H:%M");
    case 'c': return (usual_date() && rest.empty()) || usual_clock();
    case 'X': case 'K': return (code == 'K' && clock_as("%M:%S")) || usual_clock();
    case '?': return sign("-/.");
    case '*': return skip("-/.,");
    case '_': return (rest = "").empty();
    default: return word({&code, 1});
    }
    // clang-format on
  }
  /// Sets the year, which was written with this many digits, and always succeeds.
  bool year(int written, int length) {
    stamp.year = full_year(written);
    return (stamp.year_digits = length) > 0;
  }
  /// Adds a time that is counted from the start of 1970, and always succeeds.
  bool since_1970(double seconds) { return (stamp.dated = year(1970, 4)) && add(seconds); }
  /// Reads all that a format describes. A blank, comma, semicolon or bar in it also matches the step to the next field.
  bool read(std::string_view format) {
    for (std::size_t at = 0; at < format.size(); ++at) {
      if (const char c = format[at]; c == ' ' || c == ',' || c == ';' || c == '|') {
        if (skip(",;|") && rest.empty() && !later.empty() && at + 1 < format.size()) {
          rest = std::exchange(later, later.subspan(1))[0];
        }
      } else if (c != '%' ? !word({&c, 1}) : ++at == format.size() || !letter(format[at], format.substr(at + 1))) {
        return false;
      }
    }
    return true;
  }
};

} // namespace

std::optional<TimeStamp> read_stamp(std::span<const std::string_view> fields, std::size_t column,
                                    std::string_view format) {
  StampReader in{column < fields.size() ? fields[column] : "", fields.subspan(std::min(column + 1, fields.size()))};
  if (!in.read(format) || !in.rest.empty()) {
    return std::nullopt;
  }
  (void)(in.hour >= 0 && in.add(3600.0 * (in.half_day < 0 ? in.hour : in.hour % 12 + in.half_day)));
  in.stamp.end_column = fields.size() - in.later.size();
  return in.stamp;
}

std::optional<TimeStamp> to_stamp(std::string_view text) {
  return text.size() > 64 || text.size() < 3 || to_real(text) ? std::nullopt : read_stamp({&text, 1}, 0, "%c");
}

std::string time_format_fault(std::string_view format) {
  constexpr std::string_view letters = "YymbBhdejaAHIklMSfspzZFDTRcX%";
  for (std::size_t at = format.find('%'); at != format.npos; at = format.find('%', at + 2)) {
    if (at + 1 == format.size() || letters.find(format[at + 1]) == letters.npos) {
      return fmt::format("{} is not known; the letters are %{}", shown(format.substr(at, 2)), fmt::join(letters, " %"));
    }
  }
  return format.find('%') == format.npos ? "write the format in the letters of strptime, such as %d/%m/%Y %H:%M" : "";
}

std::optional<double> seconds_since_1970(int year, int month, int day) {
  namespace chrono = std::chrono;
  const chrono::year_month_day date =
      chrono::year(std::clamp(year, 0, 9999)) / std::clamp(month, 0, 99) / std::clamp(day, 0, 99);
  return date.ok() ? std::optional(86400 * static_cast<double>(chrono::sys_days(date).time_since_epoch().count()))
                   : std::nullopt;
}

std::string stamp_text(double seconds) {
  return fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(std::llround(seconds)));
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
