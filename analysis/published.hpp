// Compares the simulator and the cost model with published timings of real clusters, for `validate --published`.
#pragma once

#include "analysis/validation.hpp"

namespace parareal {

/// Simulates and models the published runs and messages, and shows them beside the `paper`'s tables. `limit` is the
/// largest relative error that passes.
[[nodiscard]] ValidationResult validate_published(const PaperResult& paper, std::optional<double> limit);

/// Returns the sentences of the verdict that give the errors on each cluster.
[[nodiscard]] std::string published_text(const ValidationResult& result);
/// Returns the tables of the runs, of the messages and of the paper.
[[nodiscard]] std::vector<Table> published_tables(const ValidationResult& result);

} // namespace parareal
