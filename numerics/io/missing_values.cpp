#include "numerics/io/missing_values.hpp"

#include "numerics/io/words.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace parareal {
namespace {

/// The texts, in lower case, that mark a cell's value as missing.
constexpr std::array missing_words{"",     "na",   "n/a",     "#n/a",        "#nv",     "nan", "-nan",
                                   "null", "none", "nil",     "-",           "--",      "---", "?",
                                   "m",    "mm",   "missing", "unavailable", "unknown", "inf", "-inf"};
/// The numbers that are standard marks for a missing value.
constexpr std::array<double, 20> marks{-999999, -99999,  -9999.99, -9999.9, -9999,  -9900, -7999,
                                       -6999,   -999.99, -999.9,   -999,    -99.99, -99.9, 99.9,
                                       999.9,   999,     9999,     9999.9,  99999,  999999};
/// The numbers that are the error codes of some sensors, and ordinary readings of others.
constexpr std::array<double, 10> codes{-888, -273.15, -128, -127, -99, -88.8, 99, 6999, 7999, 9.9e37};

bool is_mark(double value) { return std::ranges::count(marks, value) > 0; }
bool is_well_known(double value) { return is_mark(value) || std::ranges::count(codes, value) > 0; }

} // namespace

bool is_missing_word(std::string_view cell) { return std::ranges::count(missing_words, lowered(cell)) > 0; }

std::size_t find_codes(std::vector<double>& values, Suspects suspects, bool remove_marks) {
  std::vector<double> sorted = values;
  std::erase_if(sorted, [](double value) { return std::isnan(value) || is_well_known(value); });
  std::ranges::sort(sorted);
  // Each value counts once, so that a code stands out even if it fills most of the rows.
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  sorted.resize(std::max<std::size_t>(sorted.size(), 1));
  // The ordinary values are at first the middle half. They take in their neighbours until those are too far away.
  auto least = sorted.begin() + std::ssize(sorted) / 4;
  auto most = sorted.end() - 1 - std::ssize(sorted) / 4;
  const auto distance = [&](double value) { return std::max(*least - value, value - *most); };
  const auto is_outside = [&](double value) { return distance(value) > (*most - *least) / 2; };
  // The distances of 50 and 30 keep quiet about small numbers, such as a shower in a dry week.
  const auto is_far = [&](double value) { return distance(value) > 50 + 3 * (*most - *least); };
  for (bool up = true;
       (up = most + 1 != sorted.end() && !is_far(most[1])) || (least != sorted.begin() && !is_far(least[-1]));) {
    up ? ++most : --least;
  }
  const auto is_ordinary = [&](double value) { return !std::isnan(value) && !is_far(value) && !is_mark(value); };
  const auto first = std::ranges::find_if(values, is_ordinary);
  const auto last = std::find_if(values.rbegin(), values.rend(), is_ordinary).base();
  auto found = values.end();
  for (auto at = values.begin(); at != values.end(); ++at) {
    const bool odd = is_outside(*at) || *at < std::min(2 * *least, 0.0);
    if (odd && (suspects == Suspects::all || *at < 0 || (suspects != Suspects::negative && at > first && at < last))) {
      *at = remove_marks && is_mark(*at) && is_outside(*at) ? NAN : *at;
      found = is_far(*at) || is_mark(*at) || (is_well_known(*at) && distance(*at) > 30) ? std::min(found, at) : found;
    }
  }
  return static_cast<std::size_t>(found - values.begin());
}

} // namespace parareal
