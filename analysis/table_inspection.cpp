#include "analysis/table_inspection.hpp"

#include "analysis/table.hpp"
#include "numerics/io/delimited.hpp"
#include "numerics/io/time_stamp.hpp"
#include "parareal/errors.hpp"

#include <cmath>

namespace parareal {
namespace {

/// Summarises the column at `index`, counted from 0. If the column begins with a number but holds text further down, it
/// adds a warning.
TableSummary::Column column_of(const TableFile& table, std::size_t index, std::vector<std::string>& warnings) {
  TableSummary::Column column{index + 1, table.sheet().heading(index)};
  try {
    std::vector<double> values = table.values_in(index, warnings);
    column.missing = std::erase_if(values, [](double value) { return std::isnan(value); });
    if (!values.empty()) {
      column.first = values[0];
      column.min = std::ranges::min(values);
      column.max = std::ranges::max(values);
    }
  } catch (const InputError& error) {
    if (field_number(table.sheet().cell(0, index))) { // A column that is text from its first row is no fault.
      warnings.emplace_back(error.what());
    }
  }
  return column;
}

} // namespace

Inspection inspect_table(const TableFile& table) {
  const SheetTimes& times = table.times();
  const std::optional<std::size_t> usual = table.default_column();
  TableSummary summary{table.format(),
                       table.sheet().rows(),
                       times.start ? std::optional(stamp_text(*times.start)) : std::nullopt,
                       times.typical_year,
                       times.values[0],
                       table.end(),
                       table.step(),
                       usual ? std::optional(*usual + 1) : std::nullopt};
  std::vector<std::string> warnings = table.sheet().warnings;
  for (const std::size_t column : table.value_columns()) {
    summary.columns.push_back(column_of(table, column, warnings));
  }
  for (const std::size_t row : table.gaps()) {
    summary.gaps.push_back(
        {table.sheet().line_of(row), times.values[row - 1], times.values[row] - times.values[row - 1]});
  }
  return {summary, warnings};
}

std::string table_text(const TableSummary& table) {
  constexpr std::size_t most_gaps = 20;
  using Column = TableSummary::Column;
  using Gap = TableSummary::Gap;
  std::string text = table.file_format == "plain"
                         ? ""
                         : field_line("span", duration_text(table.last) + ", every " + duration_text(table.step));
  text += text_of(make_table("columns", "columns", table.columns,
                             {{"number", &Column::number},
                              {"name", &Column::name},
                              {"first", &Column::first},
                              {"min", &Column::min},
                              {"max", &Column::max},
                              {"missing", &Column::missing}}));
  if (table.gaps.empty()) {
    return text + field_line("gaps", "none");
  }
  std::vector<Gap> longest = table.gaps;
  std::ranges::stable_sort(longest, std::greater(), &Gap::seconds);
  longest.resize(std::min(longest.size(), most_gaps));
  return text + text_of(make_table("gaps", std::to_string(table.gaps.size()) + " gaps, the longest first", longest,
                                   {{"before line", &Gap::line},
                                    {"from", [](const Gap& gap) { return duration_text(gap.from); }},
                                    {"length", [](const Gap& gap) { return duration_text(gap.seconds); }}}));
}

} // namespace parareal
