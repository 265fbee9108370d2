#include "paper.hpp"

#include "cluster.hpp"
#include "simulate.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

constexpr auto published = std::to_array<PaperRow>({{1, 16, 280, 10, 1.530, 342, 24, 337, 0.14},
                                                    {1, 24, 420, 14, 1.010, 502, 34, 484, 0.14},
                                                    {1, 32, 691, 20, 1.011, 644, 44, 627, 0.14},
                                                    {1, 48, 1169, 32, 0.727, 922, 66, 940, 0.14},
                                                    {1, 64, 1488, 44, 0.486, 1255, 92, 1310, 0.14},
                                                    {1, 90, 2676, 64, 0.486, 1938, 149, 2119, 0.14},
                                                    {2, 16, 116, 6, 0.233, 348, 18, 293, 0.160},
                                                    {2, 24, 131, 6, 0.307, 379, 19, 297, 0.153},
                                                    {2, 32, 126, 6, 0.211, 382, 19, 276, 0.1415},
                                                    {2, 48, 139, 6, 0.196, 360, 15, 211, 0.135}});

constexpr const char* explanation =
    "The iteration counts differ because the paper's mesh is not public: they depend on its smallest cells. "
    "On faithful Infiniband a state crosses a link in about 0.07 ms, so the overhead per rank is C_G alone, far below "
    "the paper's 0.2 to 1.5 s, and sync beats async. The fitted platform has one rank per node, and links slowed until "
    "C_G plus a message equals the row's overhead; it is no prediction. Our async needs about one iteration per slice, "
    "since a correction moves one slice per fine solve and a slice stops only on its predecessor's final value.";

JobSpec job_for(const PaperRow& row, JobSpec job) {
  job.t_end = job.t_start + job.discretisation().slice_length * static_cast<double>(row.ranks);
  job.slices = row.ranks;
  job.ranks = static_cast<int>(row.ranks);
  job.options.costs = {100 * row.coarse_cost, row.coarse_cost};
  return job;
}

Json compare(const PaperRow& row, JobSpec job, const Workload& workload, const Platform& faithful) {
  const auto bytes = static_cast<double>(workload.setup().initial.size() * sizeof(double));
  const Platform fitted(
      Source{"fitted", platform_xml({.nodes = row.ranks, .bandwidth = bytes / (row.overhead - row.coarse_cost)})});
  Json result{{"table", row.table},
              {"ranks", row.ranks},
              {"sequential_seconds", static_cast<double>(row.ranks) * job.options.costs.fine},
              {"paper_sync_iterations", row.iterations},
              {"paper_sync_seconds", row.sync_seconds},
              {"paper_async_iterations", row.async_iterations},
              {"paper_async_seconds", row.async_seconds}};
  for (const auto& [label, platform] : {std::pair{"simulated", &faithful}, {"fitted", &fitted}}) {
    for (const Schedule schedule : {Schedule::sync, Schedule::async, Schedule::eager}) {
      job.options.schedule = schedule;
      const Json record = simulate(job, workload, *platform, {});
      for (const char* figure : {"iterations", "seconds"}) {
        result[fmt::format("{}_{}_{}", label, name_of(schedule), figure)] = record[figure];
      }
    }
  }
  return result;
}

} // namespace

std::span<const PaperRow> paper_rows() { return published; }

Json rerun_paper(const std::array<JobSpec, 2>& tables, const std::function<void(const std::string&)>& progress) {
  const Platform faithful("altix-ice");
  Json rows = Json::array();
  for (const int table : {1, 2}) {
    const JobSpec& base = tables.at(static_cast<std::size_t>(table - 1));
    std::vector<PaperRow> own;
    std::ranges::copy_if(published, std::back_inserter(own), [&](const PaperRow& row) { return row.table == table; });
    Workload workload(job_for(own.back(), base), true);
    for (const PaperRow& row : own) {
      progress(fmt::format("Table {}, {} ranks", table, row.ranks));
      const JobSpec job = job_for(row, base);
      workload.set_costs(job.options.costs);
      rows.push_back(compare(row, job, workload, faithful));
    }
  }
  return {{"format", 1}, {"kind", "paper"}, {"verdict", explanation}, {"rows", rows}};
}

std::vector<Table> paper_tables(const Json& result) {
  std::vector<Table> tables;
  for (const int number : {1, 2}) {
    Table table{
        fmt::format("table-{}", number),
        fmt::format("Table {}: the paper's measurements, simulated Infiniband, and fitted links; in seconds", number),
        {{"ranks", "p"},
         {"sequential_seconds", "sequential"},
         {"paper_sync_iterations", "paper k"},
         {"simulated_sync_iterations", "our k"},
         {"paper_sync_seconds", "paper sync"},
         {"simulated_sync_seconds", "simulated"},
         {"fitted_sync_seconds", "fitted"},
         {"paper_async_iterations", "paper kappa"},
         {"simulated_async_iterations", "our kappa"},
         {"paper_async_seconds", "paper async"},
         {"simulated_async_seconds", "simulated"},
         {"fitted_async_seconds", "fitted"},
         {"simulated_eager_seconds", "eager, simulated"},
         {"fitted_eager_seconds", "fitted"}},
        Json::array()};
    std::ranges::copy_if(result.at("rows"), std::back_inserter(table.rows),
                         [&](const Json& row) { return row.at("table") == number; });
    tables.push_back(std::move(table));
  }
  return tables;
}

} // namespace parareal
