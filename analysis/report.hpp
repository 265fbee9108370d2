#pragma once

#include "analysis/document.hpp"

namespace parareal {

/// Throws InputError unless this build can draw reports.
void require_charts();

/// Writes one self-contained HTML file on run records, validations, sweeps and reruns of the paper, and each of its
/// tables as CSV beside it.
void write_report(const std::vector<Document>& documents, const std::string& path);

} // namespace parareal
