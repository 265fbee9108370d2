#include "jobs/results/result_list.hpp"

#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/files.hpp"
#include "runtime/support/text.hpp"

#include <algorithm>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// The list is a text file. Its first line is the number of its format, and each further line is a file's name.
constexpr const char* list_name = ".results";
constexpr std::string_view list_format = "1";

bool is_snapshot(std::string_view name) {
  constexpr std::string_view start = "solution-";
  return name.starts_with(start) && name.ends_with(".vtu") && name.size() >= start.size() + 8 &&
         name.find_first_not_of("0123456789", start.size()) == name.size() - 4;
}

/// Returns the results in a directory without a list. A table of states counts only if it has a run's heading, and some
/// names count only beside the file that a run writes with them.
FileNames results_by_name(const fs::path& directory) {
  FileNames names;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, error)) {
    if (is_result(entry.path())) {
      names.insert(entry.path().filename());
    }
  }
  names.erase("emitted.csv"); // Every run that writes one also writes a list.
  if (!begins_with(directory / "states.csv", "time,u1")) {
    names.erase("states.csv");
  }
  if (!names.contains("solution.pvd") && !names.contains("solution-0000.vtu")) {
    std::erase_if(names, [](const fs::path& name) { return is_snapshot(name.string()); });
  }
  for (const auto& [name, is_accompanied] :
       {std::pair("outputs.csv", names.contains("states.csv")),
        std::pair("solution.h5", names.contains("solution.xdmf")),
        std::pair("probes.csv", names.contains("solution.pvd") || names.contains("solution.xdmf"))}) {
    if (!is_accompanied) {
      names.erase(name);
    }
  }
  return names;
}

} // namespace

bool is_result(const fs::path& file) {
  const std::string name = file.filename().string();
  return name == "solution.pvd" || name == "states.csv" || name == "outputs.csv" || name == "probes.csv" ||
         name == "solution.xdmf" || name == "solution.h5" || name == "emitted.csv" || is_snapshot(name);
}

FileNames results_in(const fs::path& directory) {
  std::error_code error;
  if (!fs::exists(directory / list_name, error)) {
    return results_by_name(directory);
  }
  const std::vector<std::string> lines = split(read_file(directory / list_name), '\n');
  if (lines.empty() || trimmed(lines[0]) != list_format) {
    throw InputError(concat((directory / list_name).string(), " is damaged, or needs a newer parareal; delete it, or "
                                                              "choose another directory"));
  }
  FileNames names;
  for (const std::string& line : lines) {
    if (const fs::path name = trimmed(line);
        !name.has_parent_path() && is_result(name) && fs::exists(directory / name, error)) {
      names.insert(name);
    }
  }
  return names;
}

void list_results(const fs::path& directory, const FileNames& names) {
  if (names.empty()) {
    fs::remove(directory / list_name);
    return;
  }
  std::string text = concat(list_format, '\n');
  std::ranges::for_each(names, [&](const fs::path& name) { text += name.string() + '\n'; });
  write_file(directory / list_name, text);
}

} // namespace parareal
