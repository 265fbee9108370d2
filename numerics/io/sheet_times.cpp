#include "numerics/io/sheet_times.hpp"

#include "numerics/io/time_stamp.hpp"
#include "numerics/io/weather_file.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <fmt/ranges.h>
#include <numeric>
#include <utility>

namespace parareal {
namespace {

constexpr double one_day = 86400; ///< The number of seconds in a day.
/// The letters of a format, each with the English and German headings of a column that holds this part of a time. The
/// letter N stands for %H%M.
constexpr std::array<std::string_view, 8> part_headings{
    "Y|year|yr|yy|yyyy|jahr|", "m|month|mo|mon|mm|monat|", "d|day|dy|dd|tag|", "j|doy|jday|day of year|day_of_year|",
    "H|hour|hr|hh|stunde|",    "M|minute|min|mi|mn|",      "S|second|sec|ss|", "N|hhmm|"};

/// Returns whether a heading contains any of the `words`, in which a slash also stands for a dash or a point.
bool says(const std::string& heading, std::initializer_list<const char*> words) {
  std::string text = lowered(heading);
  std::ranges::replace(text, '-', '/');
  std::ranges::replace(text, '.', '/');
  return std::ranges::any_of(words, [&](const char* word) { return text.find(word) != text.npos; });
}

/// Returns for each column the letter of the part of a time that its heading names, or a blank. Two more blanks follow.
std::string named_parts(const Sheet& sheet) {
  std::string letters;
  for (std::size_t column = 0; column < sheet.columns(); ++column) {
    const std::string name = '|' + lowered(sheet.heading(column)) + '|';
    const auto* found = std::ranges::find_if(part_headings, [&](auto names) { return names.find(name) != names.npos; });
    const bool minutes = name == "|mm|" && column > 0 && same_word(sheet.heading(column - 1), "hh");
    const char letter = minutes ? 'M' : found == part_headings.end() ? ' ' : found->front();
    letters += letters.find(letter) == letters.npos ? letter : ' ';
  }
  // A table may give the day both by its month and by its place in the year, and only one of them may count.
  const bool by_month = letters.find('m') != letters.npos && letters.find('d') != letters.npos;
  for (const char spare : std::string_view(by_month ? "j" : "md")) {
    std::ranges::replace(letters, spare, '_');
  }
  return letters + "  ";
}

/// Returns for each column the letter of a format by which it adds to its row's time, or a blank if it does not.
std::string time_letters(const Sheet& sheet) {
  const std::size_t key = sheet.key_column();
  const std::string named = named_parts(sheet);
  std::string letters = named;
  const auto has = [&](char letter) { return letters.find(letter) != letters.npos; };
  const auto first = [&](std::size_t column) { return read_stamp(sheet.cells(0), column, "%c").value_or(TimeStamp{}); };
  const auto is_clock = [&](std::size_t column) { return first(column).seconds && !first(column).dated; };
  const auto all_fit = [&](std::size_t column, const char* format) {
    return sheet.all_rows([&](const Fields& row) {
      const std::optional<TimeStamp> at = read_stamp(row, column, format);
      return at && at->year >= 1850 && at->year <= 2200 && seconds_since_1970(at->year, at->month, at->day);
    });
  };
  if (!(has('d') || (has('Y') && has('j'))) || (sheet.stamped() && !is_clock(key) && !has('H'))) {
    letters.assign(named.size(), ' ');
    if (is_clock(key)) {
      letters[key] = says(sheet.heading(key), {"m:s", "min:s"}) && !says(sheet.heading(key), {"h:m"}) ? 'K' : 'X';
      const std::size_t date = key > 0 && all_fit(key - 1, "%c") ? key - 1 : key + 1;
      letters[date] =
          first(date).dated && !first(date).seconds && (date < key || to_stamp(sheet.cell(0, date))) ? 'c' : ' ';
    } else if (sheet.stamped() || all_fit(key, "%c")) {
      letters[key] = 'c';
    } else if (says(sheet.heading(key), {"date", "datum", "stamp"}) && all_fit(key, "%J|")) {
      letters[key] = 'J';
    } else if (sheet.columns() >= key + 3 && all_fit(key + 1, "%c")) {
      letters[key + 1] = 'c';
    }
  }
  // If there is a date but no time of day yet, that may be in the next column.
  std::size_t next = has('H') ? letters.find('H') : letters.find_last_not_of(" MS") + 1;
  if (has('d') || has('j') || (has('c') && !has('X') && !has('K') && !first(next - 1).seconds)) {
    const bool may_be_hhmm = named[next] == 'H' || (next < sheet.columns() && same_word(sheet.heading(next), "time"));
    const auto is_hour = [&](const Fields& row) { return to_integer(row[next]) < 100; };
    if (is_clock(next)) {
      letters[next] = 'X';
    } else if (named[next] == 'N' || (may_be_hhmm && all_fit(next, "%H%M") && !sheet.all_rows(is_hour))) {
      letters[next] = 'N';
    } else if (named[next] == 'H' && has('c')) {
      const std::size_t count = named.find_first_not_of("HMS", next) - next;
      letters.replace(next, count, named, next, count);
    }
  }
  std::ranges::replace(letters, 'M', has('H') ? 'M' : ' '); // Without hours, "min" may mean a daily minimum.
  std::ranges::replace(letters, 'S', has('M') ? 'S' : ' ');
  std::ranges::replace(letters, 'N', has('H') ? ' ' : 'N');
  next = letters.find_last_not_of(' ') + 1;
  letters[next] =
      next > 0 && (same_word(sheet.cell(0, next), "am") || same_word(sheet.cell(0, next), "pm")) ? 'p' : ' ';
  return letters;
}

/// Detects the first column of a table's times, and their format. The format is empty if there are no time stamps.
std::pair<std::size_t, std::string> detect_format(const Sheet& sheet) {
  const std::string letters = is_epw(sheet) ? "YmdHM" : time_letters(sheet);
  std::string format;
  for (const char letter : trimmed(letters)) {
    format += letter == 'N' ? "%H%M|" : concat('%', letter == ' ' ? '_' : letter, '|');
  }
  return {letters.find_first_not_of(' '), format};
}

/// Converts a time stamp to seconds since 1970, or since midnight if it has no date. `in_year` replaces the stamp's own
/// year. Returns NaN for a day that does not exist.
double seconds_of(const TimeStamp& stamp, int in_year) {
  return (stamp.dated ? seconds_since_1970(in_year, stamp.month, stamp.day).value_or(NAN) : 0) +
         stamp.seconds.value_or(0);
}

/// Returns whether the year jumps at the start of a month while the days go on, as in a typical meteorological year.
bool is_typical_year(const std::vector<TimeStamp>& stamps) {
  const auto jumps = [](const TimeStamp& a, const TimeStamp& b) {
    const double step = a.year != b.year && b.day == 1 ? seconds_of(b, 2000) - seconds_of(a, 2000) : 0;
    return step > 0 && step <= 2 * one_day;
  };
  return std::ranges::adjacent_find(stamps, jumps) != stamps.end();
}

/// Converts the time stamps to seconds since the first. If their years are left out or mean nothing, a new year begins
/// after each December. In that case, and with `may_omit_leap_day`, 29 February counts only if it has rows.
std::vector<double> seconds_of_all(const std::vector<TimeStamp>& stamps, bool may_omit_leap_day) {
  const bool yearless = stamps[0].year_digits == 0 || is_typical_year(stamps);
  std::vector<double> seconds;
  double shift = -seconds_of(stamps[0], yearless ? 2000 : stamps[0].year);
  const TimeStamp* before = stamps.data();
  for (const TimeStamp& stamp : stamps) {
    const int in_year = yearless ? 2000 : stamp.year;
    // A single row at 00:00 on 29 February is only the midnight that ends the 28th, unless the rows are a day apart.
    const bool leaves_leap_day =
        before->day == 29 && before->month == 2 && (before->seconds != 0 || stamp.seconds == 0);
    if ((yearless || may_omit_leap_day) && before->month <= 2 && stamp.month > 2 && !leaves_leap_day &&
        seconds_since_1970(in_year, 2, 29)) {
      shift -= one_day;
    }
    shift += yearless && before->month == 12 && stamp.month == 1 ? 366 * one_day : 0;
    shift += !stamp.dated && before->seconds >= 0.75 * one_day && before->seconds <= one_day &&
                     stamp.seconds < 0.25 * one_day
                 ? one_day
                 : 0; // Midnight has passed.
    // Round to microseconds, which is about as precisely as a double holds a date.
    seconds.push_back(std::round((seconds_of(stamp, in_year) + shift) * 1e6) / 1e6);
    before = &stamp;
  }
  return seconds;
}

/// The orders in which a date such as 03/04/05 can be read.
enum DateOrder : std::size_t { month_first, day_first, year_first };

/// Returns the time stamps as they are if their dates are read in the given order, wherever the text allows that.
std::vector<TimeStamp> reordered(std::vector<TimeStamp> stamps, DateOrder order) {
  for (TimeStamp& stamp : stamps) {
    if (stamp.may_be_day_first && order != month_first) {
      std::swap(stamp.month, stamp.day);
    }
    if (stamp.year_digits == 2 && order == year_first) {
      stamp.year = full_year(std::exchange(stamp.day, stamp.year % 100));
    }
  }
  return stamps;
}

/// Returns the detected `format` as the user would give it to --time-format for one order of the dates. `date` is the
/// text of its %c in the first row, and `first` is that row's time stamp.
std::string format_in(DateOrder order, std::string format, const std::string& date, const TimeStamp& first) {
  const std::size_t sign = std::min(date.find_first_not_of("0123456789"), date.size());
  const std::string mark = date.substr(sign, date[sign] < 'A' ? 1U : 0U);
  const char* month = date[sign + mark.size()] >= 'A' ? "%b" : "%m";
  const std::string year = first.year_digits == 0 ? "" : mark + (first.year_digits == 2 ? "%y" : "%Y");
  const std::string days = order == month_first && first.may_be_day_first ? "%m" + mark + "%d" : "%d" + mark + month;
  const std::string whole = order == year_first ? "%y" + mark + month + mark + "%d" : days + year;
  format.replace(format.find("%c"), 2, whole + (to_stamp(date).value_or(first).seconds ? " %X" : ""));
  std::ranges::replace(format, '|', ' ');
  return shown(trimmed(format));
}

/// Returns the order of the dates that the %c of the detected `format` has read from `column` on. A heading decides,
/// or else the only order in which the dates exist and rise. Throws InputError if two orders do and give different
/// times, and shows the `option` for each.
DateOrder order_of(Sheet& sheet, const std::vector<TimeStamp>& stamps, std::size_t column, const std::string& format,
                   const std::string& option) {
  const std::string heading = sheet.heading(column) + ' ' + sheet.heading(stamps[0].end_column - 1);
  column += format.starts_with("%c") ? 0U : 1U;
  const std::string date(sheet.cell(0, column));
  const bool may_be_year_first = stamps[0].year_digits == 2 && date.find_first_not_of("0123456789") == 2;
  if (may_be_year_first && says(heading, {"yy/m", "y/m/d", "year/m", "jj/m"})) {
    return year_first;
  }
  if (says(heading, {"m/d", "month/day", "d/m", "day/month"}) ||
      (!may_be_year_first && std::ranges::none_of(stamps, &TimeStamp::may_be_day_first))) {
    return says(heading, {"m/d", "month/day"}) ? month_first : day_first;
  }
  const auto advice = [&](std::size_t order) { return option + format_in(DateOrder{order}, format, date, stamps[0]); };
  std::vector<std::vector<double>> times;
  std::vector<std::pair<std::ptrdiff_t, bool>> flaws; // These count the impossible dates, and mark an order that fails.
  std::vector<int> leaps;                             // These count the steps of about a year or more.
  for (std::size_t order = month_first; order <= (may_be_year_first ? year_first : day_first); ++order) {
    const auto& seconds = times.emplace_back(seconds_of_all(reordered(stamps, DateOrder{order}), false));
    const auto impossible = std::ranges::count_if(seconds, [](double each) { return std::isnan(each); });
    flaws.emplace_back(impossible, impossible > 0 || !std::ranges::is_sorted(seconds));
    const auto is_leap = [](double later, double earlier) { return later - earlier > 300 * one_day; };
    leaps.push_back(std::inner_product(seconds.begin() + 1, seconds.end(), seconds.begin(), 0, std::plus(), is_leap));
  }
  // Any run of days such as 13/01/25 and 14/01/25 can also be read as a run of years. That is no reason to refuse it.
  if (may_be_year_first && leaps[year_first] > leaps[day_first]) {
    if (!stamps[0].seconds && !flaws[year_first].second) {
      sheet.warnings.push_back(sheet.place(0) + "the year is read last; if it is first, give " + advice(year_first));
    }
    flaws.pop_back();
  }
  const auto best = static_cast<std::size_t>(std::ranges::min_element(flaws) - flaws.begin());
  std::string rivals;
  std::size_t row = 0;
  for (std::size_t other = best + 1; other < flaws.size(); ++other) {
    if (!flaws[other].second && times[other] != times[best]) {
      row = static_cast<std::size_t>(std::ranges::mismatch(times[other], times[best]).in1 - times[other].begin());
      rivals += " or " + advice(other);
    }
  }
  if (!rivals.empty()) {
    sheet.fail(row, concat("the day and the ", says(rivals, {"'%y"}) ? "year of " : "month of ",
                           shown(sheet.cell(row, column)), " cannot be told apart; give ", advice(best), rivals));
  }
  return DateOrder{best};
}

/// Takes each row's first number as its argument, for a table without time stamps. Throws InputError if the numbers
/// decrease, or stay equal for three rows.
SheetTimes plain_times(const Sheet& sheet, const std::string& option) {
  SheetTimes times{{}, {sheet.key_column(), sheet.key_column() + 1}};
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const double value = times.values.emplace_back(sheet.number(row, sheet.key_column()).value_or(0));
    const bool back = row > 0 && value < times.values[row - 1];
    if (back || (row > 1 && value == times.values[row - 2])) {
      sheet.fail(row, concat("the first column ", back ? "steps back to " : "stays at ", value,
                             "; it must rise, unless it is part of a time. Then give ", option,
                             "FORMAT, such as %Y,%j,%H%M"));
    }
  }
  return times;
}

} // namespace

SheetTimes times_of(Sheet& sheet, const std::string& given_format, const std::string& option) {
  const auto [column, format] =
      given_format.empty() ? detect_format(sheet) : std::pair(sheet.key_column(), given_format);
  if (format.empty()) {
    return plain_times(sheet, option);
  }
  std::vector<TimeStamp> stamps;
  const auto text = [&, first = column](std::size_t row) {
    const std::size_t end = std::min(sheet.cells(row).size(), stamps.empty() ? SIZE_MAX : stamps[0].end_column);
    return shown(fmt::to_string(fmt::join(sheet.cells(row).first(end).subspan(std::min(first, end)), " ")));
  };
  const std::string advice = ". If the times are misread, give " + option + "FORMAT";
  const bool epw = is_epw(sheet) && given_format.empty();
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::optional<TimeStamp> stamp = read_stamp(sheet.cells(row), column, format);
    if (!stamp) {
      sheet.fail(row, text(row) + " is not a time" + advice);
    }
    stamps.push_back(*stamp);
    // An EPW file names each hour by its end. The minute counts within that hour, and is 0 or 60 for the whole of it.
    if (epw &&
        (sheet.number(row, 4) != 0 || (row + 1 < sheet.rows() && sheet.cell(row + 1, 3) == sheet.cell(row, 3)))) {
      *stamps.back().seconds -= 3600;
    }
  }
  if (format.find("%c") != format.npos) {
    stamps = reordered(stamps, order_of(sheet, stamps, column, format, option));
  }
  const std::size_t end = stamps[0].end_column;
  SheetTimes times{seconds_of_all(stamps, omits_leap_day(sheet)), {column, end}, true, is_typical_year(stamps)};
  const double start = seconds_of(stamps[0], stamps[0].year);
  times.start = stamps[0].dated && !std::isnan(start) ? std::optional(start) : std::nullopt;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (std::isnan(times.values[row]) || stamps[row].dated != stamps[0].dated || stamps[row].end_column != end) {
      sheet.fail(row, text(row) + " is not a date like the others" + advice);
    }
    const double step = row == 0 ? 1 : times.values[row] - times.values[row - 1];
    // A row may be repeated, but two different rows may not have the same time.
    if (step < 0 ||
        (step == 0 && !(std::ranges::equal(sheet.cells(row).first(column), sheet.cells(row - 1).first(column)) &&
                        std::ranges::equal(sheet.cells(row).subspan(end), sheet.cells(row - 1).subspan(end))))) {
      sheet.fail(row, concat("the clock steps back", step < 0 ? ": " : " or stands still: ", text(row), " follows ",
                             text(row - 1), advice,
                             ". Otherwise sort the rows, and write the times in UTC or with their offset from it"));
    }
  }
  return times;
}

} // namespace parareal
