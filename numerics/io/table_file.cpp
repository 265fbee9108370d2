#include "numerics/io/table_file.hpp"

#include "numerics/io/delimited.hpp"
#include "numerics/io/missing_values.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/weather_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/text.hpp"

#include <array>
#include <cmath>
#include <filesystem>
#include <utility>

namespace parareal {
namespace {

/// The headings under which weather files give the air temperature, in the form that bare_name() returns.
constexpr std::array air_temperatures{"drybulbtemperature", "drybulb", "t2m",           "tempair",
                                      "airtemperature",     "airtemp", "temperature2m", "temperature"};

} // namespace

TableFile::TableFile(const LoadedFile& file, TableHints hints, const std::string& expected)
    : hints_(std::move(hints)), name_(file.name), sheet_(file, expected, hints_.time_format),
      times_(times_of(sheet_, hints_.time_format, option("--time-format"))) {
  if (is_epw(sheet_)) {
    sheet_.headings.assign(1, std::vector<std::string>(std::max(sheet_.columns(), epw_columns.size())));
    std::ranges::transform(epw_columns, sheet_.headings[0].begin(), &EpwColumn::name);
  }
  std::vector<double> steps(times_.values.size() - 1);
  std::transform(times_.values.begin() + 1, times_.values.end(), times_.values.begin(), steps.begin(), std::minus());
  std::erase(steps, 0.0);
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
  const bool weather = times_.typical_year || is_epw(sheet_) || is_tmy3(sheet_);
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
  std::erase_if(columns, [&](std::size_t at) {
    return sheet_.all_rows(
        [&](auto& row) { return at >= row.size() || row[at].find_first_of("0123456789") == row[at].npos; });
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

std::string TableFile::cell_text(std::size_t row, std::size_t column) const {
  return concat(sheet_.place(row), shown(sheet_.cell(row, column)), " in column ", column + 1);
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
  // An exact heading wins over one in another letter case, and that over one with a unit or other punctuation.
  const std::string bare = name.find_first_of("([,") == name.npos ? bare_name(name) : "";
  std::vector<std::size_t> found;
  for (int leeway = 0; leeway < (bare.empty() ? 2 : 3) && found.empty(); ++leeway) {
    const auto is_meant = [&](const std::string& text) {
      return leeway == 0 ? text == name : leeway == 1 ? same_word(text, name) : bare_name(text) == bare;
    };
    for (std::size_t column = 0; column < sheet_.columns(); ++column) {
      if (std::ranges::any_of(sheet_.headings, [&](const auto& names) { return is_meant(names[column]); })) {
        found.push_back(column);
      }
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

std::vector<double> TableFile::values_in(std::size_t column, std::vector<std::string>& warnings) const {
  const double mark = is_epw(sheet_) && column < epw_columns.size() ? epw_columns.at(column).missing : HUGE_VAL;
  std::vector<double> values(sheet_.rows());
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::optional<double> value = sheet_.number(row, column);
    if (!value && !is_missing_word(sheet_.cell(row, column))) {
      throw InputError(cell_text(row, column) + " is not a number");
    }
    const bool listed = hints_.missing && std::ranges::count(*hints_.missing, value) > 0;
    values[row] = !value || listed || *value >= mark ? NAN : *value;
  }
  const auto uneven = [&](double a, double b) { return std::abs(b - a - step_) > 0.01 * step_; };
  const bool logged = std::ranges::adjacent_find(times_.values, uneven) == times_.values.end();
  const Suspects suspects = times_.stamped ? Suspects::all : logged ? Suspects::negative_or_inner : Suspects::negative;
  const std::size_t row = find_codes(values, suspects, !hints_.missing);
  if (row < values.size() && hints_.missing != std::vector<double>{}) {
    warnings.push_back(concat(cell_text(row, column),
                              " is far from the other values, but is used. If it means that there is none, give ",
                              option("--missing"), values[row], "; if not, give ", option("--missing"), "none"));
  }
  return values;
}

Series TableFile::series(std::size_t column) const {
  Series series{
      {}, {}, times_.stamped, step_, times_.stamped ? "" : sheet_.heading(sheet_.key_column()), sheet_.warnings};
  const std::vector<double> values = values_in(column, series.warnings);
  std::vector<std::size_t> missing;
  for (std::size_t row = 0; row < values.size(); ++row) {
    std::isnan(values[row]) ? missing.push_back(row) : series.add(times_.values[row], values[row]);
  }
  if (series.values.empty()) {
    sheet_.fail(0, concat("column ", column + 1, " has only missing values"));
  }
  const bool radiation = holds_radiation(sheet_, column);
  if (radiation) {
    spread_radiation(series, times_.start.value_or(0), end());
  }
  if (series.arguments[0] > times_.values[0]) {
    series.arguments.insert(series.arguments.begin(), times_.values[0]);
    series.values.insert(series.values.begin(), series.values[0]);
  }
  if (series.arguments.back() < end()) {
    series.add(end(), end() > times_.values.back() ? series.values[0] : series.values.back());
  }
  if (times_.start && (is_epw(sheet_) || is_tmy3(sheet_))) {
    series.note = concat("t = 0 is the first row of ", name_, ", which is ", stamp_text(*times_.start));
  }
  const char* remedy = radiation ? "; the same hours of another day fill it" : "; a straight line bridges it";
  if (!missing.empty()) {
    const bool guessed = !hints_.missing && !is_epw(sheet_) && sheet_.number(missing[0], column);
    series.warnings.push_back(concat(cell_text(missing[0], column), " is a missing value",
                                     missing.size() > 1 ? concat(", the first of ", missing.size()) : "", remedy,
                                     guessed ? ". To keep it, give " + option("--missing") + "none" : ""));
  }
  if (const std::vector<std::size_t> rows = gaps(); !rows.empty()) {
    const auto length = [&](std::size_t row) { return times_.values[row] - times_.values[row - 1]; };
    const std::size_t longest = std::ranges::max(rows, {}, length);
    series.warnings.push_back(concat(sheet_.place(longest), "a gap of ", duration_text(length(longest)), " ends here",
                                     rows.size() > 1 ? concat(", the longest of ", rows.size()) : "",
                                     ", in rows that are ", duration_text(step_), " apart", remedy));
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

Series read_series(const std::string& file_and_column, const TableHints& hints) {
  const auto [path, column] = split_column(file_and_column);
  const LoadedFile file = load(path);
  const TableFile table(file, hints);
  return table.series(table.column_for(column));
}

} // namespace parareal
