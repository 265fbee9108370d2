#include "numerics/io/weather_file.hpp"

#include "numerics/io/delimited.hpp"
#include "numerics/io/words.hpp"
#include "runtime/support/memory.hpp"

#include <numeric>

namespace parareal {

bool is_epw(const Sheet& sheet) {
  return !sheet.preamble.empty() && same_word(sheet.preamble[0][0], "location") && sheet.columns() > 6 &&
         sheet.key_column() == 0 && field_number(sheet.cell(0, 0));
}

bool is_tmy3(const Sheet& sheet) {
  return sheet.columns() > 2 && same_word(sheet.heading(0), "Date (MM/DD/YYYY)") &&
         same_word(sheet.heading(1), "Time (HH:MM)") && to_integer(sheet.preamble[0][0]);
}

bool omits_leap_day(const Sheet& sheet) {
  const auto has_it = [](const Fields& line) {
    return line.size() > 1 && lowered(line[0]).starts_with("holidays") && lowered(line[1]).starts_with('y');
  };
  return is_tmy3(sheet) || (is_epw(sheet) && std::ranges::none_of(sheet.preamble, has_it));
}

bool holds_radiation(const Sheet& sheet, std::size_t column) {
  constexpr std::array tmy3_names{"etr", "etrn", "ghi", "dni", "dhi", "ghillum", "dnillum", "dhillum", "zenithlum"};
  const bool named = std::ranges::count(tmy3_names, bare_name(sheet.heading(column))) > 0;
  return is_epw(sheet) ? column >= 10 && column < 20 : is_tmy3(sheet) && named;
}

void spread_radiation(Series& series, double start, double end) {
  const double step = series.step;
  const auto index = [&](double seconds) { return static_cast<std::size_t>(std::llround(seconds / step)); };
  require_memory(64 * end / step, "the weather file", "remove its long gaps");
  std::vector<double> means(index(end) + 1, NAN);
  for (std::size_t row = 0; row < series.values.size(); ++row) {
    means[index(series.arguments[row])] = series.values[row];
  }
  // A straight line across missing values would let the sun shine at night. So they come from the day before, or else
  // from the day after, which the second pass finds in the reversed list.
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = index(86400); i < means.size(); ++i) {
      means[i] = std::isnan(means[i]) ? means[i - index(86400)] : means[i];
    }
    std::ranges::reverse(means);
  }
  for (std::size_t i = 0; i < means.size(); ++i) {
    const double time = static_cast<double>(i) * step;
    const bool night = std::abs(std::remainder(start + time - step / 2, 86400)) < 6 * 3600;
    means[i] = !std::isnan(means[i]) ? means[i] : night ? 0 : series.at(time);
  }
  series.arguments = series.values = {};
  const auto time_of = [&](auto mean) { return static_cast<double>(mean - means.begin()) * step; };
  for (auto dawn = means.begin(), dusk = dawn; dawn != means.end(); dawn = dusk) {
    dusk = std::find_if(dawn, means.end(), [&](double mean) { return (mean > 0) != (*dawn > 0); });
    // Falling to 0 at the edge of a dark step cuts off a quarter of the next mean. The whole day makes up for that.
    const double total = std::accumulate(dawn, dusk, 0.0);
    const double cut = (dawn == means.begin() ? 0 : *dawn / 4) + (dusk == means.end() ? 0 : dusk[-1] / 4);
    for (auto mean = dawn; mean != dusk && total > 0; ++mean) {
      series.add(time_of(mean) - step / 2, *mean * total / (total - cut));
    }
    if (total <= 0) {
      series.add(time_of(dawn) - step, 0);
      series.add(time_of(dusk) - step, 0);
    }
  }
}

} // namespace parareal
