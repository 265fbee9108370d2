// Compares simulated runs with Tables 1 and 2 of "the paper": Magoulès and Gbikpi-Benissan, "Asynchronous parareal time
// discretization for partial differential equations". C_F and C_G are the seconds that the fine and the coarse solver
// take for one slice.
#pragma once

#include "analysis/table.hpp"
#include "jobs/request/request.hpp"

#include <span>

namespace parareal {

/// The version of the JSON of `parareal paper` that this release writes.
inline constexpr int paper_format = 1;

/// One row of the paper's Table 1 or 2, as it was published. Each run had one slice on each rank.
struct PaperRow {
  int table;              ///< The number of the paper's table, 1 or 2.
  std::size_t ranks;      ///< The number of ranks p, which is also the number of slices.
  double sync_seconds;    ///< The measured time of the synchronous run.
  std::size_t iterations; ///< The number of synchronous iterations, k.
  /// The seconds that communication added per rank and synchronous iteration, as the authors fitted them.
  double overhead;
  double async_seconds;         ///< The measured time of the asynchronous run.
  std::size_t async_iterations; ///< The number of asynchronous iterations, κ.
  double async_cost; ///< The seconds that the authors' formula p C_G + κ (C_F + C_G) gives for the asynchronous run.

  /// Whether the coarse solver's cost C_G is derived from this row, and not stated in the paper. The paper's average
  /// C_G fits Table 1, but not the `async_cost` of Table 2. There, C_G is derived from that column with C_F = 100 C_G,
  /// so the column can check nothing.
  [[nodiscard]] bool coarse_cost_is_derived() const { return table == 2; }
  /// Returns C_G, the seconds that the coarse solver takes for one slice in this row's runs.
  [[nodiscard]] double coarse_cost() const {
    return coarse_cost_is_derived() ? async_cost / static_cast<double>(ranks + 101 * async_iterations) : 0.14;
  }
};
/// Returns all published rows of Tables 1 and 2, in the paper's order.
[[nodiscard]] std::span<const PaperRow> paper_rows();

/// A row of the paper's tables beside our simulations of it. The optional fields are empty only if they were read from
/// a file that lacks them.
struct PaperComparison {
  /// The number of iterations and the run time of one run.
  struct Run {
    std::size_t iterations = 0;
    double seconds = 0;
  };
  /// The runs of one row on one platform, with a field for each schedule.
  struct Runs {
    Run sync;
    Run async;
    Run eager;
  };
  int table = 1;                 ///< The number of the paper's table, 1 or 2.
  std::size_t ranks = 0;         ///< The number of ranks, which is also the number of slices.
  double sequential_seconds = 0; ///< The time that the fine solver alone would take for all slices.
  Runs paper{};                  ///< The published runs. The paper has no `eager` run, so that field stays zero.
  Runs simulated{};              ///< Our runs on a model of the paper's cluster.
  /// Our runs with one rank per node, on links that are slowed until a coarse solve and a message together take the
  /// overhead that the paper fitted. They are no prediction.
  Runs fitted{};
  /// The seconds per slice of the coarse solver. The fine solver takes 100 times as long.
  std::optional<double> cost_coarse{};
  /// Where `cost_coarse` comes from: "stated" in the paper, or "derived" from the row's asynchronous cost.
  std::optional<std::string> cost_coarse_basis{};
  /// The time that one state takes between two nodes of the model of the paper's cluster.
  std::optional<double> message_seconds{};
};

/// The simulated iterations, on one number of ranks, of a problem that was chosen to give counts like those in the
/// paper's Table 2.
struct ResemblingIterations {
  std::size_t ranks = 0;            ///< The number of ranks, which is also the number of slices.
  std::size_t sync_iterations = 0;  ///< The iterations of our simulated `sync` run.
  std::size_t async_iterations = 0; ///< The iterations of our simulated `async` run.
  /// The paper's synchronous iterations, if Table 2 has a row with this many ranks.
  std::optional<std::size_t> paper_sync_iterations{};
  /// The paper's asynchronous iterations, if Table 2 has a row with this many ranks.
  std::optional<std::size_t> paper_async_iterations{};

  /// Returns how many times as many iterations our `async` run takes as our `sync` run.
  [[nodiscard]] double ratio() const {
    return static_cast<double>(async_iterations) / static_cast<double>(sync_iterations);
  }
};

/// The result of `parareal paper`: the paper's tables beside our simulations of them.
struct PaperResult {
  std::string verdict;                ///< A paragraph that says how the simulations compare with the paper.
  std::vector<PaperComparison> rows;  ///< One comparison for each row of Tables 1 and 2.
  std::optional<std::string> command; ///< The command line that asked for this result.
  /// The iterations of the problem that was chosen to resemble Table 2, for each number of ranks in Table 1.
  std::vector<ResemblingIterations> resembling;
};
/// Reads or writes the comparison with one row of the paper as a flat JSON object.
void describe(const JsonNode& json, PaperComparison& row);
/// Reads or writes one row of the iteration counts that resemble Table 2 as JSON.
void describe(const JsonNode& json, ResemblingIterations& row);
/// Reads or writes the JSON of `parareal paper`.
void describe(const JsonNode& json, PaperResult& result);

/// The requests from which the paper's runs are simulated. For each row, the ranks and the number of slices are
/// replaced, and the length of a slice is kept.
struct PaperRequests {
  std::array<Request, 2> tables; ///< The requests for Tables 1 and 2. Their costs are replaced by the paper's.
  Request resembling;            ///< The request for the problem that was chosen to resemble Table 2.
};
/// Simulates every row of the paper's tables, and the problem that resembles Table 2. Before each row, `progress` gets
/// a few words that name it.
[[nodiscard]] PaperResult rerun_paper(const PaperRequests& requests,
                                      const std::function<void(const std::string&)>& progress);

/// Returns a paragraph that says how the result's simulated times and iterations compare with the paper's.
[[nodiscard]] std::string paper_verdict(const PaperResult& result);
/// Returns the tables to show: one for each of the paper's two, and one for the problem that resembles Table 2.
[[nodiscard]] std::vector<Table> paper_tables(const PaperResult& result);

} // namespace parareal
