// Knows which files of an --output directory a run has written, so that no other file is ever replaced or deleted.
#pragma once

#include <filesystem>
#include <set>

namespace parareal {

/// The names of files within one directory.
using FileNames = std::set<std::filesystem::path>;

/// Whether the file's name is one that --output may write, such as states.csv or solution-0003.vtu.
[[nodiscard]] bool is_result(const std::filesystem::path& file);

/// Returns the names of the files in the directory that runs have written there, going by the directory's list. If it
/// has no list, as after a run of version 0.2, the names themselves must tell.
[[nodiscard]] FileNames results_in(const std::filesystem::path& directory);

/// Replaces the directory's list of what runs have written. With no names, the list is removed.
void list_results(const std::filesystem::path& directory, const FileNames& names);

} // namespace parareal
