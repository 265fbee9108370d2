#include "numerics/io/table_file.hpp"

#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <cmath>
#include <filesystem>

namespace parareal {
namespace {

/// One of the fixed columns of an EnergyPlus weather (EPW) file, which has no headings of its own.
struct EpwColumn {
  const char* name; ///< The column's standard name, which serves as its heading.
  double missing;   ///< Values of this size or larger mark missing data.
};
/// The threshold for missing data in an EPW column that has no such mark. No real value reaches it.
constexpr double never = 1e300;
// clang-format off
constexpr auto epw_columns = std::to_array<EpwColumn>({
    {"Year", never}, {"Month", never}, {"Day", never}, {"Hour", never}, {"Minute", never}, {"Flags", never},
    {"Dry Bulb Temperature", 99}, {"Dew Point Temperature", 99}, {"Relative Humidity", 999},
    {"Atmospheric Station Pressure", 999999}, {"Extraterrestrial Horizontal Radiation", 9999},
    {"Extraterrestrial Direct Normal Radiation", 9999}, {"Horizontal Infrared Radiation Intensity", 9999},
    {"Global Horizontal Radiation", 9999}, {"Direct Normal Radiation", 9999}, {"Diffuse Horizontal Radiation", 9999},
    {"Global Horizontal Illuminance", 999900}, {"Direct Normal Illuminance", 999900},
    {"Diffuse Horizontal Illuminance", 999900}, {"Zenith Luminance", 9999}, {"Wind Direction", 999},
    {"Wind Speed", 999}, {"Total Sky Cover", 99}, {"Opaque Sky Cover", 99}, {"Visibility", 9999},
    {"Ceiling Height", 99999}, {"Present Weather Observation", 9}, {"Present Weather Codes", never},
    {"Precipitable Water", 999}, {"Aerosol Optical Depth", 0.999}, {"Snow Depth", 999},
    {"Days Since Last Snowfall", 99}, {"Albedo", 999}, {"Liquid Precipitation Depth", 999},
    {"Liquid Precipitation Quantity", 99}});
// clang-format on

/// The headings under which weather files give the air temperature, in the form that bare_name() returns.
constexpr std::array air_temperatures{"drybulbtemperature", "drybulb", "t2m",           "tempair",
                                      "airtemperature",     "airtemp", "temperature2m", "temperature"};
/// The texts, in lower case, that mark a cell's value as missing.
constexpr std::array missing_words{"",     "na",      "n/a",         "#n/a",    "#nv", "nan", "-nan",
                                   "null", "none",    "nil",         "-",       "--",  "---", "?",
                                   "m",    "missing", "unavailable", "unknown", "inf", "-inf"};
/// The numbers that data loggers commonly write in place of a missing value.
constexpr std::array<double, 20> missing_numbers{-999999, -99999,  -9999.99, -9999.9, -9999,  -9900, -7999,
                                                 -6999,   -999.99, -999.9,   -999,    -99.99, -99.9, 99.9,
                                                 999.9,   999,     9999,     9999.9,  99999,  999999};

/// Reduces a heading to its lower-case letters and digits, without any unit in brackets or after a comma.
std::string bare_name(std::string_view heading) {
  std::string name = lowered(heading.substr(0, heading.find_first_of("([,")));
  std::erase_if(name, [](char c) {
    return (c < 'a' || c > 'z') && (c < '0' || c > '9') && static_cast<unsigned char>(c) < 0x80;
  });
  return name;
}

/// Replaces placeholders such as −9999 or 99.9 by NaN, but only where they lie far outside the other values. In a table
/// that is not `stamped` with times, a positive placeholder must also have real values before and after it, and the
/// rows must be evenly spaced (`even`), as a data logger's are.
void mark_missing(std::vector<double>& values, bool stamped, bool even) {
  const auto suspect = [](double value) { return std::ranges::count(missing_numbers, value) > 0; };
  std::vector<double> others;
  std::size_t first = values.size();
  std::size_t last = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::isnan(values[row]) && !suspect(values[row])) {
      others.push_back(values[row]);
      first = std::min(first, row);
      last = row;
    }
  }
  others.resize(std::max<std::size_t>(others.size(), 1));
  const auto [least, most] = std::ranges::minmax(others);
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (suspect(value) && std::max(least - value, value - most) > (most - least) / 2 &&
        (stamped || value < 0 || (even && row > first && row < last))) {
      values[row] = NAN;
    }
  }
}

} // namespace

TableFile::TableFile(const LoadedFile& file, const std::string& expected)
    : name_(file.name), sheet_(file, expected), times_(times_of(sheet_)) {
  if (is_epw(sheet_)) {
    sheet_.headings.assign(1, std::vector<std::string>(std::max(sheet_.columns(), epw_columns.size())));
    std::ranges::transform(epw_columns, sheet_.headings[0].begin(), &EpwColumn::name);
  }
  std::vector<double> steps;
  for (std::size_t row = 1; row < times_.values.size(); ++row) {
    if (const double step = times_.values[row] - times_.values[row - 1]; step > 0) {
      steps.push_back(step);
    }
  }
  if (steps.empty()) {
    sheet_.fail(0, "a table needs two rows or more, each with its time or argument in front of its values");
  }
  std::ranges::sort(steps);
  step_ = steps[(steps.size() - 1) / 2];
  const auto is_time = [&](std::size_t column) {
    return bare_name(sheet_.heading(column)).starts_with("time") || bare_name(sheet_.heading(column)) == "zeit";
  };
  const std::vector<std::size_t> columns = value_columns();
  if (const auto time = std::ranges::find_if(columns, is_time);
      time != columns.end() && !times_.stamped && !is_time(sheet_.key_column())) {
    sheet_.warnings.push_back(concat(name_, ": the first column is the table's argument, and ",
                                     shown(sheet_.heading(*time)),
                                     " is not; if that is wrong, remove the columns in front of it"));
  }
}

const char* TableFile::format() const { return is_epw(sheet_) ? "EPW" : times_.stamped ? "time-stamped" : "plain"; }

double TableFile::end() const {
  const double days = (times_.values.back() + step_) / 86400;
  const bool weather = times_.typical_year || is_epw(sheet_);
  return times_.values.back() + (weather && (days == 365 || days == 366) ? step_ : 0);
}

std::vector<std::size_t> TableFile::gaps() const {
  std::vector<std::size_t> rows;
  for (std::size_t row = 1; row < sheet_.rows() && times_.stamped; ++row) {
    if (times_.values[row] - times_.values[row - 1] > 1.5 * step_) {
      rows.push_back(row);
    }
  }
  return rows;
}

std::vector<std::size_t> TableFile::value_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = times_.stamped ? 0 : times_.columns.second; column < sheet_.columns(); ++column) {
    if (column < times_.columns.first || column >= times_.columns.second) {
      columns.push_back(column);
    }
  }
  return columns;
}

std::optional<std::size_t> TableFile::default_column() const {
  std::vector<std::size_t> columns = value_columns();
  std::erase_if(columns, [&](std::size_t column) {
    std::size_t row = 0;
    while (row < sheet_.rows() && sheet_.cell(row, column).find_first_of("0123456789") == std::string::npos) {
      ++row;
    }
    return row == sheet_.rows();
  });
  // If values follow the times, then the columns in front of the times only number the rows or stations.
  if (!columns.empty() && columns.back() >= times_.columns.second) {
    std::erase_if(columns, [&](std::size_t column) { return column < times_.columns.first; });
  }
  if (columns.size() > 1) {
    std::erase_if(columns, [&](std::size_t column) {
      return !times_.stamped || std::ranges::count(air_temperatures, bare_name(sheet_.heading(column))) == 0;
    });
  }
  return columns.size() == 1 ? std::optional(columns[0]) : std::nullopt;
}

std::string TableFile::columns_text() const {
  std::string text;
  for (const std::size_t column : value_columns()) {
    if (text.size() > 1200) {
      return text + " and more, which 'parareal inspect' lists";
    }
    const std::string heading = sheet_.heading(column);
    text += concat(text.empty() ? "" : ", ", column + 1, heading.empty() ? "" : " " + shown(heading));
  }
  return text.empty() ? "none besides its times" : text;
}

std::size_t TableFile::column_for(const std::string& name) const {
  const auto fail = [&](const std::string& cause) {
    return InputError(concat(name_, ": ", cause, "; its columns of values are ", columns_text()));
  };
  if (name.empty()) {
    return default_column() ? *default_column() : throw fail("choose a column with FILE:COLUMN");
  }
  using Same = bool (*)(std::string_view, std::string_view);
  std::vector<std::size_t> found;
  for (const Same same : std::initializer_list<Same>{[](auto a, auto b) { return a == b; }, same_word,
                                                     [](auto a, auto b) {
                                                       return !bare_name(b).empty() &&
                                                              b.find_first_of("([,") == b.npos &&
                                                              bare_name(a) == bare_name(b);
                                                     }}) {
    for (std::size_t column = 0; column < sheet_.columns(); ++column) {
      if (std::ranges::any_of(sheet_.headings, [&](const auto& names) { return same(names[column], name); })) {
        found.push_back(column);
      }
    }
    if (!found.empty()) {
      break;
    }
  }
  if (const auto number = to_integer(name); found.empty() && number > 0) {
    found = {static_cast<std::size_t>(*number - 1)};
  }
  if (found.size() != 1 || found[0] >= sheet_.columns()) {
    throw fail(concat(found.size() > 1 ? "several columns are named " : "there is no column ", shown(name)));
  }
  if (std::ranges::count(value_columns(), found[0]) == 0) {
    throw fail(concat("column ", shown(name), " holds the table's ", times_.stamped ? "times" : "argument"));
  }
  return found[0];
}

std::vector<double> TableFile::values_in(std::size_t column) const {
  const bool epw = is_epw(sheet_) && column < epw_columns.size();
  std::vector<double> values(sheet_.rows());
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::optional<double> value = sheet_.number(row, column);
    if (!value && std::ranges::count(missing_words, lowered(sheet_.cell(row, column))) == 0) {
      sheet_.fail(row, concat(shown(sheet_.cell(row, column)), " in column ", column + 1, " is not a number"));
    }
    values[row] = value && !(epw && *value >= epw_columns.at(column).missing) ? *value : NAN;
  }
  const auto uneven = [&](double a, double b) { return std::abs(b - a - step_) > 0.01 * step_; };
  mark_missing(values, times_.stamped, std::ranges::adjacent_find(times_.values, uneven) == times_.values.end());
  return values;
}

Series TableFile::series(std::size_t column) const {
  Series series{
      {}, {}, times_.stamped, step_, times_.stamped ? "" : sheet_.heading(sheet_.key_column()), sheet_.warnings};
  const std::vector<double> values = values_in(column);
  const auto add = [&](double argument, double value) {
    series.arguments.push_back(argument);
    series.values.push_back(value);
  };
  std::vector<std::size_t> missing;
  for (std::size_t row = 0; row < values.size(); ++row) {
    std::isnan(values[row]) ? missing.push_back(row) : add(times_.values[row], values[row]);
  }
  if (series.values.empty()) {
    sheet_.fail(0, concat("column ", column + 1, " has only missing values"));
  }
  if (series.arguments[0] > times_.values[0]) {
    series.arguments.insert(series.arguments.begin(), times_.values[0]);
    series.values.insert(series.values.begin(), series.values[0]);
  }
  if (series.arguments.back() < end()) {
    add(end(), end() > times_.values.back() ? series.values[0] : series.values.back());
  }
  if (!missing.empty()) {
    series.warnings.push_back(concat(sheet_.place(missing[0]), shown(sheet_.cell(missing[0], column)), " in column ",
                                     column + 1, " is a missing value",
                                     missing.size() > 1 ? concat(", the first of ", missing.size()) : "",
                                     "; the values on either side bridge it"));
  }
  if (const std::vector<std::size_t> rows = gaps(); !rows.empty()) {
    const auto length = [&](std::size_t row) { return times_.values[row] - times_.values[row - 1]; };
    const std::size_t longest = std::ranges::max(rows, {}, length);
    series.warnings.push_back(concat(sheet_.place(longest), "a gap of ", duration_text(length(longest)), " ends here",
                                     rows.size() > 1 ? concat(", the longest of ", rows.size()) : "",
                                     ", in rows that are ", duration_text(step_),
                                     " apart; a straight line bridges it"));
  }
  return series;
}

std::pair<std::string, std::string> split_column(const std::string& file_and_column) {
  const std::string text = file_and_column + ':';
  std::size_t colon = text.find(':');
  for (std::size_t at = colon; at != std::string::npos; at = text.find(':', at + 1)) {
    if (std::error_code error; std::filesystem::exists(text.substr(0, at), error) &&
                               !std::filesystem::is_directory(text.substr(0, at), error)) {
      colon = at;
    }
  }
  return {text.substr(0, colon),
          std::string(trimmed(file_and_column.substr(std::min(colon + 1, file_and_column.size()))))};
}

Series read_series(const std::string& file_and_column) {
  const auto [path, column] = split_column(file_and_column);
  const LoadedFile file = load(path);
  const TableFile table(file);
  return table.series(table.column_for(column));
}

} // namespace parareal
