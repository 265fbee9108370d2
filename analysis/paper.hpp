// Tables 1 and 2 of Magoulès and Gbikpi-Benissan, "Asynchronous parareal time discretization for partial
// differential equations", and the same runs in simulation.
#pragma once

#include "job/spec.hpp"
#include "table.hpp"

#include <span>

namespace parareal {

/// As published.
struct PaperRow {
  int table;
  std::size_t ranks;
  double sync_seconds;
  std::size_t iterations;
  double overhead; ///< fitted by the authors
  double async_seconds;
  std::size_t async_iterations;
  double async_cost;
  double coarse_cost; ///< stated for Table 1; for Table 2, what the row's `async_cost` implies with C_F = 100 C_G
};
[[nodiscard]] std::span<const PaperRow> paper_rows();

/// `tables` are the two tables' jobs, but for their ranks and costs.
[[nodiscard]] Json rerun_paper(const std::array<JobSpec, 2>& tables,
                               const std::function<void(const std::string&)>& progress);
[[nodiscard]] std::vector<Table> paper_tables(const Json& result);

} // namespace parareal
