#include "jobs/results/output_directory.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// Whether the file is a result that a killed run left half written, under the temporary name of a PendingFile.
bool is_leftover(const fs::path& file) { return file.extension() == ".partial" && is_result(file.stem().stem()); }

/// The path of the file that tells which checkpoint the results belong to. It has one line with the path from the
/// output directory to the checkpoint, and one with the problem's fingerprint.
fs::path owner_file(const RunSettings& run) { return fs::path(run.output) / ".checkpoint"; }

/// The first line of the owner file: the path from the run's output directory to its checkpoint.
std::string checkpoint_line(const RunSettings& run) {
  std::error_code error;
  return fs::proximate(fs::absolute(run.options.checkpoint.directory), fs::absolute(run.output), error).string() + '\n';
}

/// Throws InputError if the output directory holds results that this run may not replace. It may replace them with
/// --overwrite, or if it resumes and their owner file begins with `owner`.
void require_replaceable(const RunSettings& run, const std::string& owner) {
  std::error_code error;
  const bool resumes = run.options.checkpoint.resume && fs::exists(owner_file(run), error) &&
                       read_file(owner_file(run)).starts_with(owner);
  if (!run.overwrite && !resumes && !results_in(run.output).empty()) {
    throw InputError("--output: " + run.output + " holds earlier results; add --overwrite or choose another directory");
  }
}

/// The path of the file that marks results as not complete. It holds its format's number and one word.
fs::path completeness_file(const fs::path& directory) { return directory / ".unfinished"; }
constexpr std::string_view stopped_line = "1 stopped\n";
constexpr std::string_view unconverged_line = "1 unconverged\n";

} // namespace

std::unique_ptr<DirectoryLock> claim_output(const RunSettings& run) {
  if (run.output.empty()) {
    return nullptr;
  }
  auto lock = std::make_unique<DirectoryLock>(run.output, "output");
  require_replaceable(run, run.options.checkpoint.resume ? checkpoint_line(run) : "");
  return lock;
}

void begin_output(const RunSettings& run, const Vector& initial) {
  if (const Checkpointing& checkpoint = run.options.checkpoint; checkpoint.directory.empty()) {
    fs::remove(owner_file(run));
  } else {
    const std::string owner =
        checkpoint_line(run) + fingerprint(checkpoint.identity, initial, run.t_start, run.t_end, run.slices) + '\n';
    require_replaceable(run, owner);
    write_file(owner_file(run), owner);
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(run.output)) {
    if (is_leftover(entry.path())) {
      fs::remove(entry.path());
    }
  }
}

void reserve_names(const fs::path& directory, FileNames names) {
  FileNames earlier = results_in(directory);
  for (const fs::path& name : names) {
    if (!earlier.contains(name) && fs::exists(fs::symlink_status(directory / name))) {
      throw InputError("--output: the run would replace " + (directory / name).string() +
                       ", which parareal did not write; move it, or choose another directory");
    }
  }
  names.merge(earlier);
  list_results(directory, names);
}

Completeness completeness_of(const fs::path& directory) {
  if (results_in(directory).empty()) {
    return Completeness::none;
  }
  const std::string line = fs::exists(completeness_file(directory)) ? read_file(completeness_file(directory)) : "";
  return line == stopped_line       ? Completeness::stopped
         : line == unconverged_line ? Completeness::unconverged
                                    : Completeness::complete;
}

void set_completeness(const fs::path& directory, Completeness completeness) {
  if (completeness == Completeness::stopped || completeness == Completeness::unconverged) {
    write_file(completeness_file(directory), completeness == Completeness::stopped ? stopped_line : unconverged_line);
  } else {
    fs::remove(completeness_file(directory));
  }
}

} // namespace parareal
