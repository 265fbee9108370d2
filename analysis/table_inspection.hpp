#pragma once

#include "analysis/inspection.hpp"
#include "numerics/io/table_file.hpp"

namespace parareal {

[[nodiscard]] Inspection inspect_table(const TableFile& table);
/// Its span, columns and gaps.
[[nodiscard]] std::string table_text(const TableSummary& table);

} // namespace parareal
