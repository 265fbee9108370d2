// What a report says, apart from how the page shows it.
#pragma once

#include "analysis/charts.hpp"
#include "analysis/document.hpp"

namespace parareal {

struct ReportContent {
  std::vector<std::string> verdicts;
  std::vector<Table> tables;
  Charts charts;
  std::vector<std::string> machines;
  std::vector<std::string> commands;
  std::vector<std::string> warnings;
};

[[nodiscard]] ReportContent content_of(const std::vector<Document>& documents);

} // namespace parareal
