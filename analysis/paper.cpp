#include "analysis/paper.hpp"

#include "simulator/cluster.hpp"
#include "simulator/simulate.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

/// The rows of the paper's Tables 1 and 2. The columns are in the order of the fields of PaperRow.
constexpr auto published = std::to_array<PaperRow>({{1, 16, 280, 10, 1.530, 342, 24, 337},
                                                    {1, 24, 420, 14, 1.010, 502, 34, 484},
                                                    {1, 32, 691, 20, 1.011, 644, 44, 627},
                                                    {1, 48, 1169, 32, 0.727, 922, 66, 940},
                                                    {1, 64, 1488, 44, 0.486, 1255, 92, 1310},
                                                    {1, 90, 2676, 64, 0.486, 1938, 149, 2119},
                                                    {2, 16, 116, 6, 0.233, 348, 18, 293},
                                                    {2, 24, 131, 6, 0.307, 379, 19, 297},
                                                    {2, 32, 126, 6, 0.211, 382, 19, 276},
                                                    {2, 48, 139, 6, 0.196, 360, 15, 211}});

using ProgressCallback = std::function<void(const std::string&)>;

/// Returns the request with one slice of the same length on each of this many ranks.
Request on_ranks(std::size_t ranks, Request request) {
  request.t_end = request.t_start + request.slice_length() * static_cast<double>(ranks);
  request.slices = ranks;
  request.ranks = static_cast<int>(ranks);
  return request;
}

/// Returns the `base` request with the ranks and the solvers' costs of this row of the paper.
Request request_for(const PaperRow& row, const Request& base) {
  Request request = on_ranks(row.ranks, base);
  request.costs = {{100 * row.coarse_cost(), row.coarse_cost()}};
  return request;
}

/// Simulates the request under this schedule, and returns its iterations and its time.
PaperComparison::Run run_of(Schedule schedule, Request request, LocalSite& site, const Platform& platform) {
  request.method.schedule = schedule;
  const Record record = simulate(site.prepare(request, {Purpose::simulate}), platform, {});
  return {record.iterations, record.seconds};
}

/// Simulates one row of the paper under each schedule: on the model of the paper's cluster, and on links that are
/// slowed to the row's overhead.
PaperComparison compare(const PaperRow& row, const Request& request, LocalSite& site, const Platform& paper_cluster) {
  const auto bytes = static_cast<double>(site.prepare(request, {Purpose::simulate}).equations->state_bytes());
  const Platform fitted(LoadedFile{
      "fitted", platform_xml({.nodes = row.ranks, .bandwidth = bytes / (row.overhead - row.coarse_cost())})});
  const auto runs_on = [&](const Platform& platform) {
    return PaperComparison::Runs{run_of(Schedule::sync, request, site, platform),
                                 run_of(Schedule::async, request, site, platform),
                                 run_of(Schedule::eager, request, site, platform)};
  };
  const std::vector<exchange::Host>& hosts = paper_cluster.hosts();
  return {.table = row.table,
          .ranks = row.ranks,
          .sequential_seconds = static_cast<double>(row.ranks) * request.costs.per_slice.fine,
          .paper = {{row.iterations, row.sync_seconds}, {row.async_iterations, row.async_seconds}, {}},
          .simulated = runs_on(paper_cluster),
          .fitted = runs_on(fitted),
          .cost_coarse = row.coarse_cost(),
          .cost_coarse_basis = row.coarse_cost_is_derived() ? "derived" : "stated",
          .message_seconds = paper_cluster.routes({hosts.at(0).name, hosts.at(1).name}).at(0).seconds_for(bytes)};
}

std::vector<PaperRow> rows_of_table(int table) {
  std::vector<PaperRow> rows;
  std::ranges::copy_if(published, std::back_inserter(rows), [&](const PaperRow& row) { return row.table == table; });
  return rows;
}

/// Simulates the problem that resembles Table 2. It uses the rank counts of Table 1, which go further than those of
/// Table 2.
std::vector<ResemblingIterations> simulate_resembling(const Request& base, const Platform& platform,
                                                      const ProgressCallback& progress) {
  const std::vector<PaperRow> second = rows_of_table(2);
  LocalSite site;
  // The run with the most slices is prepared first, so that its modes serve all rows.
  (void)site.prepare(on_ranks(rows_of_table(1).back().ranks, base), {Purpose::simulate});
  std::vector<ResemblingIterations> rows;
  for (const PaperRow& first : rows_of_table(1)) {
    progress(fmt::format("a set-up that resembles Table 2, {} ranks", first.ranks));
    const Request request = on_ranks(first.ranks, base);
    rows.push_back({first.ranks, run_of(Schedule::sync, request, site, platform).iterations,
                    run_of(Schedule::async, request, site, platform).iterations});
    if (const auto row = std::ranges::find(second, first.ranks, &PaperRow::ranks); row != second.end()) {
      rows.back().paper_sync_iterations = row->iterations;
      rows.back().paper_async_iterations = row->async_iterations;
    }
  }
  return rows;
}

} // namespace

std::span<const PaperRow> paper_rows() { return published; }

PaperResult rerun_paper(const PaperRequests& requests, const ProgressCallback& progress) {
  const Platform paper_cluster("altix-ice");
  PaperResult result;
  for (const int table : {1, 2}) {
    const Request& base = requests.tables.at(static_cast<std::size_t>(table - 1));
    const std::vector<PaperRow> rows = rows_of_table(table);
    LocalSite site;
    // The run with the most slices is prepared first, so that its modes serve all rows.
    (void)site.prepare(request_for(rows.back(), base), {Purpose::simulate});
    for (const PaperRow& row : rows) {
      progress(fmt::format("Table {}, {} ranks", table, row.ranks));
      result.rows.push_back(compare(row, request_for(row, base), site, paper_cluster));
    }
  }
  result.resembling = simulate_resembling(requests.resembling, paper_cluster, progress);
  result.verdict = paper_verdict(result);
  return result;
}

} // namespace parareal
