// Writes results as an HTML report with tables and charts.
#pragma once

#include "analysis/document.hpp"

#include <filesystem>

namespace parareal {

/// Throws InputError unless the Vega library, which a report embeds to draw its charts, is installed.
void require_charts();

/// Writes one self-contained HTML file at `path` that shows all the documents. Each of its tables is also written as a
/// CSV file beside it.
void write_report(const std::vector<Document>& documents, const std::string& path);
/// Whether `file` is one of the CSV files that may go beside a report at `path`.
[[nodiscard]] bool is_table_of_report(const std::filesystem::path& path, const std::filesystem::path& file);

} // namespace parareal
