// Puts the result of `parareal paper` into words and tables.
#include "analysis/paper.hpp"
#include "model/cost.hpp"

#include <fmt/format.h>

namespace parareal {
namespace {

using Row = PaperComparison;

/// Returns the range of a figure over the rows as text, such as "2 to 5", with `digits` significant digits. If both
/// ends look alike, it gives only one.
template <class Rows, class Figure> std::string range_of(const Rows& rows, Figure figure, int digits) {
  std::vector<double> values;
  std::ranges::transform(rows, std::back_inserter(values),
                         [&](const auto& row) { return static_cast<double>(std::invoke(figure, row)); });
  const auto [least, most] = std::ranges::minmax(values);
  const std::string low = fmt::format("{:.{}g}", least, digits);
  const std::string high = fmt::format("{:.{}g}", most, digits);
  return low == high ? low : low + " to " + high;
}

/// Returns the rows that belong to the paper's table with this number.
template <class Rows> auto of_table(const Rows& all, int table) {
  std::vector<typename Rows::value_type> rows;
  std::ranges::copy_if(all, std::back_inserter(rows), [&](const auto& row) { return row.table == table; });
  return rows;
}

/// Returns the overhead, in seconds per rank and iteration, with which the paper's formula would give the time of our
/// simulated `sync` run.
double simulated_overhead(const Row& row) {
  const auto p = static_cast<double>(row.ranks);
  return model::ClosedFormCosts{p, row.sequential_seconds / p, row.cost_coarse.value()}.implied_overhead(
      static_cast<double>(row.simulated.sync.iterations), row.simulated.sync.seconds);
}

/// Returns a function that picks one number from a row. `where` selects the published, simulated or fitted runs,
/// `schedule` one run among them, and `member` a field of that run.
auto figure(Row::Runs Row::*where, Row::Run Row::Runs::*schedule, auto member) {
  return [=](const Row& row) { return row.*where.*schedule.*member; };
}
/// Returns a function that picks from a row the iterations of the run that `where` and `schedule` select.
auto iterations(Row::Runs Row::*where, Row::Run Row::Runs::*schedule) {
  return figure(where, schedule, &Row::Run::iterations);
}
/// Returns a function that picks from a row the time of the run that `where` and `schedule` select.
auto seconds(Row::Runs Row::*where, Row::Run Row::Runs::*schedule) {
  return figure(where, schedule, &Row::Run::seconds);
}

} // namespace

std::string paper_verdict(const PaperResult& result) {
  const std::vector<Row>& rows = result.rows;
  const auto sync_wins = [&](Row::Runs Row::*where) {
    return std::ranges::count_if(
        rows, [&](const Row& row) { return (row.*where).sync.seconds < (row.*where).async.seconds; });
  };
  const std::vector<Row> second = of_table(rows, 2);
  return fmt::format(
      "The paper's mesh is not public, so the iteration counts differ. On simulated Infiniband a state crosses between "
      "nodes in {} ms, and the overhead per rank comes to {} s, against the {} s that the paper fitted. There, sync is "
      "faster than async in {} of {} rows; on the fitted links in {}, and in the paper in {}. The fitted platform has "
      "one "
      "rank per node, and links slowed until C_G plus a message equals the row's overhead; it is no prediction. "
      "In Table 2, our async takes {} iterations and the paper's {}. That count follows how many slices the problem "
      "takes to forget its start: the set-up chosen to resemble the table forgets sooner, and takes {} on {} ranks, "
      "which is {} times the iterations of sync.",
      range_of(
          rows, [](const Row& row) { return 1e3 * row.message_seconds.value(); }, 2),
      range_of(rows, simulated_overhead, 2), range_of(paper_rows(), &PaperRow::overhead, 2), sync_wins(&Row::simulated),
      rows.size(), sync_wins(&Row::fitted), sync_wins(&Row::paper),
      range_of(second, iterations(&Row::simulated, &Row::Runs::async), 4),
      range_of(second, iterations(&Row::paper, &Row::Runs::async), 4),
      range_of(result.resembling, &ResemblingIterations::async_iterations, 4),
      range_of(result.resembling, &ResemblingIterations::ranks, 4),
      range_of(result.resembling, &ResemblingIterations::ratio, 2));
}

std::vector<Table> paper_tables(const PaperResult& result) {
  std::vector<Table> tables;
  for (const int number : {1, 2}) {
    tables.push_back(make_table(
        fmt::format("table-{}", number),
        fmt::format("Table {}: the paper's measurements, simulated Infiniband, and fitted links; in seconds", number),
        of_table(result.rows, number),
        {{"p", &Row::ranks},
         {"C_G", &Row::cost_coarse, "{:.3g}"},
         {"sequential", &Row::sequential_seconds},
         {"paper k", iterations(&Row::paper, &Row::Runs::sync)},
         {"our k", iterations(&Row::simulated, &Row::Runs::sync)},
         {"paper sync", seconds(&Row::paper, &Row::Runs::sync)},
         {"simulated", seconds(&Row::simulated, &Row::Runs::sync)},
         {"fitted", seconds(&Row::fitted, &Row::Runs::sync)},
         {"paper kappa", iterations(&Row::paper, &Row::Runs::async)},
         {"our kappa", iterations(&Row::simulated, &Row::Runs::async)},
         {"paper async", seconds(&Row::paper, &Row::Runs::async)},
         {"simulated", seconds(&Row::simulated, &Row::Runs::async)},
         {"fitted", seconds(&Row::fitted, &Row::Runs::async)},
         {"eager, simulated", seconds(&Row::simulated, &Row::Runs::eager)},
         {"fitted", seconds(&Row::fitted, &Row::Runs::eager)}},
        of_table(paper_rows(), number).at(0).coarse_cost_is_derived()
            ? "C_G is derived from each row's asynchronous cost in the paper, and C_F is 100 C_G."
            : "C_G is as the paper states it, and C_F is 100 C_G."));
  }
  if (!result.resembling.empty()) {
    tables.push_back(make_table(
        "resembling", "A set-up chosen to resemble Table 2: simulated iterations", result.resembling,
        {{"p", &ResemblingIterations::ranks},
         {"paper k", &ResemblingIterations::paper_sync_iterations},
         {"our k", &ResemblingIterations::sync_iterations},
         {"paper kappa", &ResemblingIterations::paper_async_iterations},
         {"our kappa", &ResemblingIterations::async_iterations},
         {"our kappa / k", &ResemblingIterations::ratio, "{:.1f}"}},
        "The apartment with cooled walls and faster diffusion (configs/table2-resembling.ini). It is no prediction."));
  }
  return tables;
}

} // namespace parareal
