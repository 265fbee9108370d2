#include "numerics/formulas/tables.hpp"

#include "numerics/formulas/tokens.hpp"
#include "numerics/io/table_file.hpp"
#include "numerics/io/time_stamp.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// Returns the unit of time that a column's heading names, as formulas write it: "min", "h" or "d". The result is empty
/// if the heading names seconds or no unit.
std::string unit_in(const std::string& heading) {
  std::string words = lowered(heading);
  std::ranges::replace(words, '_', ' ');
  for (const std::string_view word : tokens_of(words)) {
    if (word == "h" || word == "hr" || word == "hrs" || word.starts_with("hour")) {
      return "h";
    }
    if (word == "min" || word.starts_with("minute") || word == "d" || word == "day" || word == "days") {
      return word[0] == 'd' ? "d" : "min";
    }
  }
  return "";
}

/// Describes a likely mistake in how formulas have called the table, or returns an empty string if there is none.
/// `step` is the fine solver's time step, in seconds.
std::string misuse_of(const NamedTable& table, double step) {
  const Series& series = table.series;
  const double first = series.arguments.front();
  const double last = series.arguments.back();
  if (!table.used) {
    return "has no effect: no formula calls it";
  }
  if (series.stamped) {
    return step > 2 * series.step ? fmt::format("has a row every {}, and fine steps of {:.4g} s pass over most of "
                                                "them; use more --fine-steps or --slices",
                                                duration_text(series.step), step)
                                  : "";
  }
  if (const std::string unit = unit_in(series.heading); !unit.empty() && table.most_asked > 2 * last) {
    return fmt::format("ends at {} under the heading {}, and is asked at {}; t is in seconds, so write {}(t/1{})", last,
                       shown(series.heading), table.most_asked, table.spec.name, unit);
  }
  if (first > 10 * (last - first) && table.least_asked < first / 2) {
    return fmt::format("begins at {}, and is asked from {} on; a plain first column is used as it is", first,
                       table.least_asked);
  }
  const bool outside = table.least_asked < table.most_asked && (table.most_asked < first || table.least_asked > last);
  return outside ? fmt::format("runs from {} to {}, and is asked only from {} to {}, where it is constant", first, last,
                               table.least_asked, table.most_asked)
                 : "";
}

} // namespace

double NamedTable::operator()(double argument) {
  const double end = series.arguments.back();
  if (series.stamped && (argument < -1e-9 * end || argument > (1 + 1e-9) * end)) {
    throw DataError(fmt::format("--table {}: the run asks for {:.9g} s after the first row of {}, which covers {}; "
                                "keep --t-start and --t-end within that",
                                spec.name, argument, spec.source, duration_text(end)));
  }
  least_asked = std::min(least_asked, argument);
  most_asked = std::max(most_asked, argument);
  return std::isnan(argument) ? argument : series.at(argument);
}

Tables::Tables(const std::vector<TableSpec>& specs) {
  for (const TableSpec& spec : specs) {
    all.push_back({spec, read_series(spec.source, {spec.name + '=', spec.time_format.value_or(""), spec.missing})});
  }
}

std::vector<std::string> Tables::warnings(double step) const {
  std::vector<std::string> list;
  for (const NamedTable& table : all) {
    std::ranges::copy_if(table.series.warnings, std::back_inserter(list),
                         [&](const std::string& warning) { return std::ranges::count(list, warning) == 0; });
    if (const std::string misuse = misuse_of(table, step); !misuse.empty()) {
      list.push_back(fmt::format("--table {} {}", table.spec.name, misuse));
    }
  }
  return list;
}

} // namespace parareal
