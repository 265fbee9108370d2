// Tables 1 and 2 of Magoulès and Gbikpi-Benissan, "Asynchronous parareal time discretization for partial
// differential equations", and the same runs in simulation.
#pragma once

#include "analysis/table.hpp"
#include "jobs/request/request.hpp"

#include <span>

namespace parareal {

inline constexpr int paper_format = 1;

/// As published.
struct PaperRow {
  int table;
  std::size_t ranks;
  double sync_seconds;
  std::size_t iterations;
  double overhead; ///< fitted by the authors
  double async_seconds;
  std::size_t async_iterations;
  double async_cost; ///< from their formula

  /// The paper's average C_G fits Table 1, but not the `async_cost` of Table 2. There, C_G is derived from that
  /// column, with C_F = 100 C_G, so the column can check nothing.
  [[nodiscard]] bool coarse_cost_is_derived() const { return table == 2; }
  [[nodiscard]] double coarse_cost() const {
    return coarse_cost_is_derived() ? async_cost / static_cast<double>(ranks + 101 * async_iterations) : 0.14;
  }
};
[[nodiscard]] std::span<const PaperRow> paper_rows();

/// A row of the paper beside our simulations of it.
struct PaperComparison {
  struct Run {
    std::size_t iterations = 0;
    double seconds = 0;
  };
  struct Runs {
    Run sync;
    Run async;
    Run eager;
  };
  int table = 1;
  std::size_t ranks = 0;
  double sequential_seconds = 0;
  Runs paper{};     ///< without `eager`
  Runs simulated{}; ///< on the paper's cluster
  Runs fitted{};    ///< on links slowed to the paper's overhead
  std::optional<double> cost_coarse{};
  std::optional<std::string> cost_coarse_basis{}; ///< "stated" or "derived"
  std::optional<double> message_seconds{};        ///< for a state between two nodes of the paper's cluster
};

/// Simulated iterations on a problem that was chosen to give counts like those of Table 2.
struct Resemblance {
  std::size_t ranks = 0;
  std::size_t sync_iterations = 0;
  std::size_t async_iterations = 0;
  std::optional<std::size_t> paper_sync_iterations{}; ///< where Table 2 has the row
  std::optional<std::size_t> paper_async_iterations{};

  [[nodiscard]] double ratio() const {
    return static_cast<double>(async_iterations) / static_cast<double>(sync_iterations);
  }
};

struct PaperResult {
  std::string verdict;
  std::vector<PaperComparison> rows;
  std::optional<std::string> command;
  std::vector<Resemblance> resembling;
};
void describe(const JsonNode& json, PaperComparison& row);
void describe(const JsonNode& json, Resemblance& row);
void describe(const JsonNode& json, PaperResult& result);

/// The set-ups, but for their ranks. The tables take their costs from the paper.
struct PaperRequests {
  std::array<Request, 2> tables;
  Request resembling;
};
[[nodiscard]] PaperResult rerun_paper(const PaperRequests& requests,
                                      const std::function<void(const std::string&)>& progress);

/// What the simulated figures say.
[[nodiscard]] std::string paper_verdict(const PaperResult& result);
[[nodiscard]] std::vector<Table> paper_tables(const PaperResult& result);

} // namespace parareal
