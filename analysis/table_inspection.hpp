// The part of `parareal inspect` that summarises tabulated data, such as a weather file.
#pragma once

#include "analysis/inspection.hpp"
#include "numerics/io/table_file.hpp"

namespace parareal {

/// Summarises a data table: the range of its rows, the values in each column, and the gaps between rows.
[[nodiscard]] Inspection inspect_table(const TableFile& table);
/// Returns a data table's time span, its columns and its longest gaps as text for the terminal.
[[nodiscard]] std::string table_text(const TableSummary& table);

} // namespace parareal
