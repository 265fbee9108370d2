// Gathers what an HTML report says, apart from how the page shows it.
#pragma once

#include "analysis/charts.hpp"
#include "analysis/document.hpp"

namespace parareal {

/// Everything that one HTML report shows.
struct ReportContent {
  std::vector<std::string> verdicts; ///< The conclusions at the top of the page, one paragraph each.
  std::vector<Table> tables;         ///< The tables in the order in which they are shown.
  Charts charts;                     ///< The data for the charts.
  std::vector<std::string> machines; ///< Lines that name the runs' hosts, software versions and simulated platforms.
  std::vector<std::string> commands; ///< The command lines that made the documents, each once.
  std::vector<std::string> warnings; ///< The warnings of the documents and of the report itself, each once.
};

/// Gathers the content of a report on these documents. If the first run's problem is linear, it loads that problem
/// again to work out its convergence theory.
[[nodiscard]] ReportContent content_of(const std::vector<Document>& documents);

} // namespace parareal
