#include "numerics/io/sheet_times.hpp"

#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>
#include <cmath>

namespace parareal {
namespace {

/// The number of seconds in a day.
constexpr double day = 86400;

/// The time stamps of all rows of a table, and the columns from which they were read.
struct RowTimeStamps {
  std::vector<TimeStamp> rows;  ///< The time stamp of each row.
  std::size_t first_column = 0; ///< The first column that holds part of the time stamps, counted from 0.
  std::size_t end_column = 0;   ///< The column after the last that holds part of the time stamps.
};

/// The column of each part of a date and time, in a table that writes them as separate numbers. A part that the table
/// lacks has no column.
struct DatePartColumns {
  std::optional<std::size_t> year, month, day, day_of_year, hour, minute, second;
};

/// Returns the first column whose heading, in lower case, is one of the `names`, or nothing if there is none.
std::optional<std::size_t> column_named(const Sheet& sheet, std::initializer_list<std::string_view> names) {
  for (std::size_t column = 0; column < sheet.columns(); ++column) {
    if (std::ranges::count(names, lowered(sheet.heading(column))) > 0) {
      return column;
    }
  }
  return std::nullopt;
}

/// Finds the columns of the year, month, day, hour and so on by their English or German headings.
DatePartColumns named_parts(const Sheet& sheet) {
  const auto month = column_named(sheet, {"month", "mo", "mon", "mm", "monat"});
  const auto minute = column_named(sheet, {"minute", "min", "mi", "mn"});
  const auto hour = column_named(sheet, {"hour", "hr", "hh", "stunde"});
  return {column_named(sheet, {"year", "yr", "yyyy", "jahr"}),
          month,
          column_named(sheet, {"day", "dy", "dd", "tag"}),
          column_named(sheet, {"doy", "jday"}),
          hour,
          hour ? minute : std::nullopt, // Without hours, "min" may mean a daily minimum.
          minute ? column_named(sheet, {"second", "sec", "ss"}) : std::nullopt};
}

/// Reads one part of a row's date or time, or returns 0 if there is no such column. Throws InputError unless the cell
/// holds a number from 0 to `most`.
double part_at(const Sheet& sheet, std::size_t row, std::optional<std::size_t> column, double most) {
  const double value = column ? sheet.number(row, *column).value_or(-1) : 0;
  if (value < 0 || value > most) {
    sheet.fail(row,
               concat(shown(sheet.cell(row, *column)), " in column ", *column + 1, " is no part of a date or time"));
  }
  return value;
}

/// Builds each row's time stamp from separate columns for the year, month, day, hour and so on.
RowTimeStamps from_parts(const Sheet& sheet, const DatePartColumns& parts) {
  RowTimeStamps stamps{.rows = {}, .first_column = sheet.columns()};
  for (const auto& column :
       {parts.year, parts.month, parts.day, parts.day_of_year, parts.hour, parts.minute, parts.second}) {
    stamps.first_column = std::min(stamps.first_column, column.value_or(sheet.columns()));
    stamps.end_column = std::max(stamps.end_column, column.value_or(0) + 1);
  }
  const bool by_month = parts.month && parts.day;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const auto part = [&](std::optional<std::size_t> column, double most) { return part_at(sheet, row, column, most); };
    stamps.rows.push_back({TimeStamp::Date::known, parts.year ? static_cast<int>(part(parts.year, 9999)) : 2001,
                           by_month ? static_cast<int>(part(parts.month, 12)) : 1,
                           by_month ? static_cast<int>(part(parts.day, 31)) : 1,
                           (by_month ? 0 : day * (part(parts.day_of_year, 366) - 1)) + 3600 * part(parts.hour, 24) +
                               60 * part(parts.minute, 60) + part(parts.second, 60)});
  }
  return stamps;
}

/// Builds the time stamps of an EnergyPlus weather (EPW) file. Its hours run from 1 to 24, and each is named by its
/// end. The minute counts within that hour, and a row for a whole hour has minute 0 or 60.
RowTimeStamps from_epw(const Sheet& sheet) {
  RowTimeStamps stamps = from_parts(sheet, {0, 1, 2, {}, 3, 4, {}});
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const bool begins_hour = row + 1 < sheet.rows() && sheet.cell(row + 1, 3) == sheet.cell(row, 3);
    *stamps.rows[row].seconds -= sheet.number(row, 4) != 0 || begins_hour ? 3600 : 0;
  }
  return stamps;
}

/// Builds the time stamps from a column of dates, times or both, which `read` parses. A missing date, time of day or
/// AM/PM is taken from the following columns. Returns nothing if `read` rejects any cell.
std::optional<RowTimeStamps> from_column(const Sheet& sheet, std::size_t column,
                                         std::optional<TimeStamp> (*read)(std::string_view)) {
  RowTimeStamps stamps{{}, column, column + 1};
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    std::optional<TimeStamp> stamp = read(sheet.cell(row, column));
    if (!stamp) {
      return std::nullopt;
    }
    stamps.rows.push_back(*stamp);
  }
  const bool hours_follow = column_named(sheet, {"hour", "hr", "hh"}) == column + 1 && !stamps.rows[0].seconds;
  const std::optional<TimeStamp> next = to_stamp(sheet.cell(0, column + 1));
  const bool time_follows = next && next->date == TimeStamp::Date::none && !stamps.rows[0].seconds;
  const bool date_follows = next && !next->seconds && stamps.rows[0].date == TimeStamp::Date::none;
  const auto is_half_day = [&](std::size_t at) {
    return same_word(sheet.cell(0, at), "am") || same_word(sheet.cell(0, at), "pm");
  };
  stamps.end_column += hours_follow || time_follows || date_follows ? 1 : 0;
  stamps.end_column += is_half_day(stamps.end_column) ? 1U : 0U;
  for (std::size_t row = 0; row < sheet.rows() && stamps.end_column > column + 1; ++row) {
    TimeStamp& stamp = stamps.rows[row];
    std::string text(sheet.cell(row, column + 1));
    text += stamps.end_column > column + 2 ? sheet.cell(row, column + 2) : "";
    std::optional<TimeStamp> other = to_stamp(hours_follow && to_integer(text) ? text + ":00" : text);
    if (!time_follows && !date_follows && !hours_follow) { // Only AM or PM follows.
      other = to_stamp(std::string(sheet.cell(row, column)) + text);
    }
    if (!other || (date_follows ? other->date == TimeStamp::Date::none : !other->seconds)) {
      sheet.fail(row, shown(text) + (date_follows ? " is not a date" : " is not a time of day"));
    }
    stamp = date_follows ? TimeStamp{other->date, other->year, other->month, other->day, stamp.seconds}
                         : TimeStamp{stamp.date, stamp.year, stamp.month, stamp.day, other->seconds};
  }
  return stamps;
}

/// Builds the time stamps from a spreadsheet's serial day numbers. Only the heading tells those from plain numbers, so
/// this returns nothing unless the heading names a date and all values are plausible.
std::optional<RowTimeStamps> from_day_numbers(const Sheet& sheet) {
  constexpr double unix_day = 25569;
  const std::string heading = lowered(sheet.heading(sheet.key_column()));
  RowTimeStamps stamps{{}, sheet.key_column(), sheet.key_column() + 1};
  const auto says = [&](const char* word) { return heading.find(word) != std::string::npos; };
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const double days = sheet.number(row, sheet.key_column()).value_or(0);
    if (!(says("date") || says("datum") || says("stamp")) || days < unix_day || days > 3 * unix_day) {
      return std::nullopt;
    }
    stamps.rows.push_back({TimeStamp::Date::known, 1970, 1, 1, std::round((days - unix_day) * day)});
  }
  return stamps;
}

/// Tries each supported way of writing dates and times on the table. Returns nothing if its rows have no time stamps.
std::optional<RowTimeStamps> stamps_of(const Sheet& sheet) {
  if (is_epw(sheet)) {
    return from_epw(sheet);
  }
  if (const DatePartColumns parts = named_parts(sheet);
      (parts.month && parts.day) || (parts.year && parts.day_of_year)) {
    if (!sheet.stamped() || parts.hour) {
      return from_parts(sheet, parts);
    }
  }
  if (sheet.stamped()) {
    return from_column(sheet, sheet.key_column(), to_stamp);
  }
  std::optional<RowTimeStamps> first = from_column(sheet, sheet.key_column(), compact_stamp);
  first = first ? first : from_day_numbers(sheet);
  return first || sheet.columns() < sheet.key_column() + 3 ? first
                                                           : from_column(sheet, sheet.key_column() + 1, compact_stamp);
}

/// Converts a time stamp to seconds since 1970, or since midnight if it has no date. `year`, if given, replaces the
/// stamp's own. Returns NaN for a day that does not exist.
double seconds_of(const TimeStamp& stamp, std::optional<int> year = std::nullopt) {
  const double midnight = stamp.date == TimeStamp::Date::none
                              ? 0
                              : seconds_since_1970(year.value_or(stamp.year), stamp.month, stamp.day).value_or(NAN);
  return midnight + stamp.seconds.value_or(0);
}

/// Returns whether the year jumps at the start of a month while the days go on, as in a typical meteorological year.
bool is_typical_year(const std::vector<TimeStamp>& stamps) {
  return std::ranges::adjacent_find(stamps, [](const TimeStamp& a, const TimeStamp& b) {
           const double step = seconds_of(b, 2000) - seconds_of(a, 2000);
           return a.year != b.year && b.day == 1 && step > 0 && step <= 2 * day;
         }) != stamps.end();
}

/// Converts all time stamps to seconds. If `typical` is set, their months come from different years, and are moved into
/// one.
std::vector<double> seconds_of_all(const std::vector<TimeStamp>& stamps, bool typical) {
  const bool leap = std::ranges::any_of(
      stamps, [](const TimeStamp& each) { return each.month == 2 && each.day == 29 && each.seconds != 0; });
  std::vector<double> seconds;
  int year = leap ? 2000 : 2001;
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    TimeStamp stamp = stamps[i];
    year += i > 0 && stamps[i - 1].month == 12 && stamp.month == 1 ? 1 : 0;
    if (typical && !leap && stamp.month == 2 && stamp.day == 29) { // This is the midnight that ends 28 February.
      stamp = {stamp.date, stamp.year, 3, 1, 0};
    }
    seconds.push_back(seconds_of(stamp, typical ? std::optional(year) : std::nullopt));
  }
  return seconds;
}

/// Decides whether ambiguous dates are month/day or day/month, and corrects `stamps`. The heading decides, or else the
/// order that gives valid, increasing dates. Throws InputError if both orders do, and the choice matters.
void settle_day_month_order(const Sheet& sheet, RowTimeStamps& stamps) {
  std::vector<TimeStamp> swapped = stamps.rows;
  for (TimeStamp& stamp : swapped) {
    if (stamp.date == TimeStamp::Date::either) {
      std::swap(stamp.month, stamp.day);
    }
  }
  std::string heading = lowered(sheet.heading(stamps.first_column) + sheet.heading(stamps.end_column - 1));
  std::ranges::replace(heading, '-', '/');
  const auto says = [&](const char* form) { return heading.find(form) != std::string::npos; };
  const std::vector<double> month_first = seconds_of_all(stamps.rows, is_typical_year(stamps.rows));
  const std::vector<double> day_first = seconds_of_all(swapped, is_typical_year(swapped));
  const auto merit = [](const std::vector<double>& seconds) {
    const auto impossible = std::ranges::count_if(seconds, [](double each) { return std::isnan(each); });
    return std::pair(-impossible, impossible == 0 && std::ranges::is_sorted(seconds));
  };
  if (says("m/d") || says("month/day")) {
    return;
  }
  if (says("d/m") || says("day/month") || merit(day_first) > merit(month_first)) {
    stamps.rows = swapped;
    return;
  }
  for (std::size_t row = 0; row < swapped.size() && merit(day_first) == merit(month_first) && merit(day_first).second;
       ++row) {
    if (day_first[row] - day_first[0] != month_first[row] - month_first[0]) {
      sheet.fail(
          row, "the day and the month of " + shown(sheet.cell(row, stamps.first_column)) +
                   " cannot be told apart; write DD/MM or MM/DD in the column's heading, or use dates like 2024-01-31");
    }
  }
}

/// Returns whether rows `a` and `b` have equal cells in all columns but those of the time stamps.
bool same_row(const Sheet& sheet, std::size_t a, std::size_t b, const RowTimeStamps& stamps) {
  for (std::size_t column = 0; column < sheet.columns(); ++column) {
    if ((column < stamps.first_column || column >= stamps.end_column) &&
        sheet.cell(a, column) != sheet.cell(b, column)) {
      return false;
    }
  }
  return true;
}

/// Takes each row's first number as its argument, for a table without time stamps. Throws InputError if the numbers
/// decrease, or stay equal for three rows.
SheetTimes plain_times(const Sheet& sheet) {
  SheetTimes times{{}, {sheet.key_column(), sheet.key_column() + 1}};
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const double value = times.values.emplace_back(sheet.number(row, sheet.key_column()).value_or(0));
    if (row > 0 && value < times.values[row - 1]) {
      sheet.fail(row,
                 concat("the first column steps back, from ", times.values[row - 1], " to ", value, "; sort the rows"));
    }
    if (row > 1 && value == times.values[row - 2]) {
      sheet.fail(row, concat("the first column stays at ", value,
                             " for three rows; it must hold the times, or the table's argument"));
    }
  }
  return times;
}

} // namespace

bool is_epw(const Sheet& sheet) {
  return same_word(sheet.title(), "location") && !sheet.stamped() && sheet.columns() > 6 && sheet.key_column() == 0;
}

SheetTimes times_of(const Sheet& sheet) {
  std::optional<RowTimeStamps> stamps = stamps_of(sheet);
  if (!stamps) {
    return plain_times(sheet);
  }
  settle_day_month_order(sheet, *stamps);
  const bool typical = is_typical_year(stamps->rows);
  const std::string heading = lowered(sheet.heading(stamps->first_column));
  const bool in_minutes = (heading.find("m:s") != heading.npos || heading.find("min:s") != heading.npos) &&
                          heading.find("h:m") == heading.npos;
  for (std::size_t row = 0; row < sheet.rows() && in_minutes; ++row) {
    if (TimeStamp& stamp = stamps->rows[row];
        stamp.date == TimeStamp::Date::none && std::ranges::count(sheet.cell(row, stamps->first_column), ':') == 1) {
      const double whole = std::floor(stamp.seconds.value_or(0));
      stamp.seconds = whole / 60 + (stamp.seconds.value_or(0) - whole);
    }
  }
  SheetTimes times{seconds_of_all(stamps->rows, typical), {stamps->first_column, stamps->end_column}, true, typical};
  const auto text = [&](std::size_t row) {
    std::string joined;
    for (std::size_t column = stamps->first_column; column < stamps->end_column; ++column) {
      joined += concat(joined.empty() ? "" : " ", sheet.cell(row, column));
    }
    return shown(joined);
  };
  const std::vector<double>& seconds = times.values;
  for (std::size_t row = 0; row < seconds.size(); ++row) {
    if (std::isnan(seconds[row]) ||
        (stamps->rows[row].date == TimeStamp::Date::none) != (stamps->rows[0].date == TimeStamp::Date::none)) {
      sheet.fail(row, text(row) + " is not a date like the others");
    }
    if (row > 0 && (seconds[row] < seconds[row - 1] ||
                    (seconds[row] == seconds[row - 1] && !same_row(sheet, row - 1, row, *stamps)))) {
      sheet.fail(row,
                 concat("the clock ", seconds[row] < seconds[row - 1] ? "steps back" : "steps back or stands still",
                        ": ", text(row), " follows ", text(row - 1),
                        ". Sort the rows, and give times with their seconds, in UTC or with their offset from it"));
    }
  }
  const double first = seconds[0];
  if (stamps->rows[0].date != TimeStamp::Date::none && !std::isnan(seconds_of(stamps->rows[0]))) {
    times.start = seconds_of(stamps->rows[0]);
  }
  for (std::size_t row = 0; row < seconds.size(); ++row) {
    // Round to microseconds, which is about as precisely as a double holds a date.
    times.values[row] = std::round((seconds[row] - first) * 1e6) / 1e6;
  }
  return times;
}

} // namespace parareal
