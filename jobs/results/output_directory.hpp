// Guards the --output directory: it knows which run may replace the results there.
#pragma once

#include "jobs/request/request.hpp"
#include "jobs/results/result_list.hpp"
#include "parareal/problem.hpp"
#include "runtime/support/directory_lock.hpp"

#include <memory>

namespace parareal {

/// Locks the run's output directory against other runs, and returns the lock, or null if the run has no --output.
/// Throws InputError if the directory cannot be written, is in use, or holds results that this run may not replace.
[[nodiscard]] std::unique_ptr<DirectoryLock> claim_output(const RunSettings& run);

/// Prepares the output directory before the first result is written. It notes which checkpoint the results will belong
/// to, and removes the partial files of killed runs. Throws InputError if the run would resume over the results of
/// another problem, which it tells by the checkpoint's identity, the times and the `initial` state.
void begin_output(const RunSettings& run, const Vector& initial);

/// Adds `names` to the directory's list of results, before a run writes those files. Throws InputError if one of them
/// is there already, and was not written by a run.
void reserve_names(const std::filesystem::path& directory, FileNames names);

/// How far the run got whose results a directory holds, from worst to best. Results never replace better ones.
enum class Completeness { none, stopped, unconverged, complete };
/// Tells how far the run got whose results are in the directory. It is `none` if there are no results.
[[nodiscard]] Completeness completeness_of(const std::filesystem::path& directory);
/// Marks the directory's results as stopped or unconverged, in a hidden file. The other two values remove the mark.
void set_completeness(const std::filesystem::path& directory, Completeness completeness);

} // namespace parareal
