// What an --output directory holds, and which run may replace it.
#pragma once

#include "jobs/request/request.hpp"
#include "parareal/problem.hpp"
#include "runtime/support/directory_lock.hpp"

#include <memory>

namespace parareal {

/// Whether `--output` writes files of this name.
[[nodiscard]] bool is_result(const std::filesystem::path& file);
[[nodiscard]] std::vector<std::filesystem::path> results_in(const std::filesystem::path& directory);

/// Keeps other runs out of the job's output directory; null if it has none.
/// Throws InputError if that cannot be written, is in use, or holds results that the job may not replace.
[[nodiscard]] std::unique_ptr<DirectoryLock> claim_output(const RunSettings& run);

/// Notes which checkpoint the results will belong to, and removes what killed runs have left. Throws InputError if the
/// job would resume over the results of another problem.
void begin_output(const RunSettings& run, const Vector& initial);

/// How far the run got whose results a directory holds. Results never replace those of a higher standing.
enum class Completeness { none, stopped, unconverged, complete };
[[nodiscard]] Completeness completeness_of(const std::filesystem::path& directory);
void set_completeness(const std::filesystem::path& directory, Completeness completeness);

} // namespace parareal
