#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace parareal {

/// The whole file. Throws InputError naming the path and the cause.
[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// Replaces the file in one step, so that a failure or a kill leaves its earlier content whole.
/// Devices and pipes are written directly. Throws RunError naming the path and the cause.
void write_file(const std::filesystem::path& path, std::string_view bytes);
/// The same without waiting for the disk: for scratch files, and for those whose damage by a power cut is detected.
void write_file_unsynced(const std::filesystem::path& path, std::string_view bytes);

/// Creates the directory if needed. Throws InputError unless files can be made in it.
void require_writable_directory(const std::filesystem::path& directory);

} // namespace parareal
