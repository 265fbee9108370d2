#include "jobs/results/output_directory.hpp"

#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/files.hpp"

namespace parareal {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& directory, bool (*is_wanted)(const fs::path&)) {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, error)) {
    if (is_wanted(entry.path())) {
      found.push_back(entry.path());
    }
  }
  return found;
}

/// What a killed run leaves of a PendingFile.
bool is_leftover(const fs::path& file) { return file.extension() == ".partial" && is_result(file.stem().stem()); }

/// A run with a checkpoint leaves this file among its results: a line with the path from there to the checkpoint,
/// and one with the problem's fingerprint.
fs::path owner_file(const JobSpec& spec) { return fs::path(spec.output) / ".checkpoint"; }

std::string checkpoint_line(const JobSpec& spec) {
  std::error_code error;
  return fs::proximate(fs::absolute(spec.options.checkpoint.directory), fs::absolute(spec.output), error).string() +
         '\n';
}

/// Earlier results are replaced on request, or by a resumed run if their owner file begins with `owner`.
void require_replaceable(const JobSpec& spec, const std::string& owner) {
  std::error_code error;
  const bool resumes = spec.options.checkpoint.resume && fs::exists(owner_file(spec), error) &&
                       read_file(owner_file(spec)).starts_with(owner);
  if (!spec.overwrite && !resumes && !results_in(spec.output).empty()) {
    throw InputError("--output: " + spec.output +
                     " holds earlier results; add --overwrite or choose another directory");
  }
}

/// Results that are not complete have this file beside them, with its format's number and one word.
fs::path standing_file(const fs::path& directory) { return directory / ".unfinished"; }
constexpr std::string_view stopped_line = "1 stopped\n";
constexpr std::string_view unconverged_line = "1 unconverged\n";

} // namespace

bool is_result(const fs::path& file) {
  const std::string name = file.filename().string();
  return name == "solution.pvd" || name == "states.csv" || name == "outputs.csv" || name == "probes.csv" ||
         name == "solution.xdmf" || name == "solution.h5" || (name.starts_with("solution-") && name.ends_with(".vtu"));
}

std::vector<fs::path> results_in(const fs::path& directory) { return files_in(directory, is_result); }

std::unique_ptr<DirectoryLock> claim_output(const JobSpec& spec) {
  if (spec.output.empty()) {
    return nullptr;
  }
  auto lock = std::make_unique<DirectoryLock>(spec.output, "output");
  require_replaceable(spec, spec.options.checkpoint.resume ? checkpoint_line(spec) : "");
  return lock;
}

void begin_output(const JobSpec& spec, const Vector& initial) {
  if (const Checkpointing& checkpoint = spec.options.checkpoint; checkpoint.directory.empty()) {
    fs::remove(owner_file(spec));
  } else {
    const std::string owner =
        checkpoint_line(spec) + fingerprint(checkpoint.identity, initial, spec.t_start, spec.t_end, spec.slices) + '\n';
    require_replaceable(spec, owner);
    write_file(owner_file(spec), owner);
  }
  for (const fs::path& file : files_in(spec.output, is_leftover)) {
    fs::remove(file);
  }
}

Standing standing_of(const fs::path& directory) {
  if (results_in(directory).empty()) {
    return Standing::none;
  }
  const std::string line = fs::exists(standing_file(directory)) ? read_file(standing_file(directory)) : "";
  return line == stopped_line       ? Standing::stopped
         : line == unconverged_line ? Standing::unconverged
                                    : Standing::complete;
}

void set_standing(const fs::path& directory, Standing standing) {
  if (standing == Standing::stopped || standing == Standing::unconverged) {
    write_file(standing_file(directory), standing == Standing::stopped ? stopped_line : unconverged_line);
  } else {
    fs::remove(standing_file(directory));
  }
}

} // namespace parareal
