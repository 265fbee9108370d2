#include "simulator/clusters/measured_link.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/median.hpp"
#include "runtime/support/text.hpp"
#include "simulator/cluster.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// A time is an outlier if it is this many times those of the next smaller and the next larger message.
constexpr double outlier_factor = 1.5;
/// Two benchmarks are not of one link if their smallest common messages differ by this factor.
constexpr double most_disagreement = 2;
/// Single messages show the bandwidth from this size on, and streams of messages from the next.
constexpr double least_bytes_of_times = 262'144;
constexpr double least_bytes_of_streams = 65'536;

/// Returns a table's times without its outliers, which it names in `warnings`.
std::map<double, double> without_outliers(const BenchmarkTable& table, std::vector<std::string>& warnings) {
  std::map<double, double> kept = table.values;
  for (auto point = std::next(table.values.begin()); std::distance(point, table.values.end()) > 1; ++point) {
    if (point->second > outlier_factor * std::max(std::prev(point)->second, std::next(point)->second)) {
      kept.erase(point->first);
      warnings.push_back(fmt::format("{}: the time for {:.0f} bytes is far above its neighbours, so it is left out",
                                     table.file, point->first));
    }
  }
  return kept;
}

/// Returns the median time for each size over all tables of times, and notes their files in `link`.
std::map<double, double> median_times(const std::vector<BenchmarkTable>& tables, MeasuredLink& link,
                                      std::vector<std::string>& warnings) {
  std::map<double, std::vector<double>> all;
  for (const BenchmarkTable& table : tables) {
    if (table.kind != BenchmarkTable::Kind::seconds) {
      continue;
    }
    const auto common = std::ranges::find_if(table.values, [&](const auto& each) { return all.contains(each.first); });
    const auto [bytes, seconds] = common == table.values.end() ? *table.values.begin() : *common;
    if (all.contains(bytes) && std::abs(std::log(seconds / all.at(bytes)[0])) > std::log(most_disagreement)) {
      throw InputError(
          fmt::format("the benchmarks in {} and {} cannot be of one link, since {:.0f} bytes take {:.3g} and "
                      "{:.3g} us; give those within a node in a file of their own, with --from-local",
                      link.times_file, table.file, bytes, 1e6 * all.at(bytes)[0], 1e6 * seconds));
    }
    if (!link.times_file.ends_with(table.file)) {
      link.times_file += (link.times_file.empty() ? "" : ", ") + table.file;
    }
    std::ranges::for_each(without_outliers(table, warnings),
                          [&](const auto& each) { all[each.first].push_back(each.second); });
  }
  std::map<double, double> times;
  std::ranges::for_each(all, [&](const auto& each) { times[each.first] = median(each.second); });
  return times;
}

/// Checks the bandwidth that several pairs of ranks have `reached` together. The benchmark does not say on how many
/// nodes they were, and only two show what one link can carry. `alone` is the bandwidth of one pair, if that is known.
void check_two_nodes(const BenchmarkTable& table, double reached, std::optional<double> alone,
                     std::vector<std::string>& warnings) {
  constexpr double most_of_any_node = 1e12;
  constexpr double most_of_usual_link = 50e9;
  const std::string text =
      fmt::format("{}: its {:.0f} pairs of ranks reach {:.4g} GB/s together", table.file, table.pairs, reached / 1e9);
  if (reached > most_of_any_node) {
    throw InputError(text + ", which no node's link can carry; run the benchmark on two nodes");
  }
  if (reached > (alone ? 1.5 * *alone : most_of_usual_link)) {
    warnings.push_back(text + ", which is taken for one node's link; if it ran on more than two nodes, leave it out");
  }
}

} // namespace

MeasuredLink measured_link(const std::vector<BenchmarkTable>& tables, std::optional<double> other_bandwidth,
                           std::vector<std::string>& warnings) {
  MeasuredLink link;
  const std::map<double, double> times = median_times(tables, link, warnings);
  if (times.size() > 1 && times.rbegin()->first >= least_bytes_of_times) {
    link.bandwidth = curve_through(times).bandwidth;
    link.bandwidth_file = link.times_file;
  }
  const std::optional<double> alone = link.bandwidth;
  double streamed = 0;
  for (const BenchmarkTable& table : tables) {
    std::vector<double> large; // The three largest sizes stand for the link, since a smaller one may have been lucky.
    for (auto each = table.values.rbegin(); each != table.values.rend() && large.size() < 3; ++each) {
      large.resize(large.size() + (each->first >= least_bytes_of_streams ? 1 : 0), each->second);
    }
    if (table.kind == BenchmarkTable::Kind::bandwidth && !large.empty() && median(large) > streamed) {
      link.bandwidth = streamed = median(large);
      link.bandwidth_file = table.file;
      if (table.pairs > 1) {
        check_two_nodes(table, streamed, alone, warnings);
      }
    }
  }
  if (!link.bandwidth && !other_bandwidth && !tables.empty()) {
    throw InputError(
        fmt::format("{} ends at {:.0f} bytes, which is too early to show the bandwidth. If it was cut short, "
                    "run the benchmark again; or add the output of osu_bw, or give --bandwidth",
                    tables[0].file, tables[0].values.rbegin()->first));
  }
  if (!times.empty()) {
    link.curve = curve_through(times, link.bandwidth ? link.bandwidth : other_bandwidth);
    link.bandwidth = link.bandwidth ? std::optional(link.curve.bandwidth) : std::nullopt;
    if (times.begin()->first > 1024) {
      warnings.push_back(fmt::format("{} begins at {:.0f} bytes, so smaller messages are taken to be as slow as those",
                                     link.times_file, times.begin()->first));
    }
    if (times.rbegin()->first < MessageCurve::steady_bytes) {
      warnings.push_back(fmt::format("{} ends at {:.0f} bytes and may have been cut short, so the times of larger "
                                     "messages are extrapolated",
                                     link.times_file, times.rbegin()->first));
    }
  }
  return link;
}

} // namespace parareal
