// What a report says, apart from how the page shows it.
#pragma once

#include "table.hpp"

namespace parareal {

struct ReportContent {
  std::vector<std::string> verdicts;
  std::vector<Table> tables;
  Json charts; ///< the data for analysis/page/report.js
  std::vector<std::string> machines;
  std::vector<std::string> commands;
  std::vector<std::string> warnings;
};

[[nodiscard]] ReportContent content_of(const std::vector<Json>& documents);

} // namespace parareal
