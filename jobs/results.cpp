#include "jobs/results.hpp"

#include "numerics/io/matrix_market.hpp"
#include "numerics/io/vtk.hpp"
#include "parareal/errors.hpp"
#include "runtime/support/archive.hpp"
#include "runtime/support/stopwatch.hpp"

#include <fmt/format.h>
#include <set>

namespace parareal {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const std::string& directory, bool (*is_wanted)(const fs::path&)) {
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
  if (!spec.overwrite && !resumes && !files_in(spec.output, is_result).empty()) {
    throw InputError("--output: " + spec.output +
                     " holds earlier results; add --overwrite or choose another directory");
  }
}

} // namespace

bool is_result(const fs::path& file) {
  const std::string name = file.filename().string();
  return name == "solution.pvd" || name == "states.csv" || name == "outputs.csv" ||
         (name.starts_with("solution-") && name.ends_with(".vtu"));
}

void check_output(const JobSpec& spec) {
  if (!spec.output.empty()) {
    require_writable_directory(spec.output);
    require_replaceable(spec, spec.options.checkpoint.resume ? checkpoint_line(spec) : "");
  }
}

void Results::observe(const Vector& state, double time) {
  if (spec_.verify) {
    verify(state, time);
  }
  if (!spec_.output.empty()) {
    write(state, time);
  }
  last_time_ = time;
  ++seen_;
}

void Results::verify(const Vector& state, double time) {
  if (seen_ == 0) {
    sequential_ = setup_.initial;
    return;
  }
  sequential_seconds_ += seconds_of([&] { problem_->fine_alone(sequential_, {seen_ - 1, last_time_, time}); });
  error_ = std::max(error_, problem_->distance(state, sequential_));
}

void Results::add_row(const char* name, char letter, double time, const Vector& values) {
  const auto [table, is_new] = tables_.try_emplace(name, fs::path(spec_.output) / name);
  if (is_new) {
    std::string heading = "time";
    for (std::size_t i = 1; i <= values.size(); ++i) {
      heading += fmt::format(",{}{}", letter, i);
    }
    table->second.append(heading + '\n');
  }
  table->second.append(fmt::format("{},{}\n", time, fmt::join(values, ",")));
}

void Results::claim_directory() const {
  if (const Checkpointing& checkpoint = spec_.options.checkpoint; checkpoint.directory.empty()) {
    fs::remove(owner_file(spec_));
  } else {
    const std::string owner =
        checkpoint_line(spec_) +
        fingerprint(checkpoint.identity, setup_.initial, spec_.t_start, spec_.t_end, spec_.slices) + '\n';
    require_replaceable(spec_, owner);
    write_file(owner_file(spec_), owner);
  }
  for (const fs::path& file : files_in(spec_.output, is_leftover)) {
    fs::remove(file);
  }
}

void Results::add_snapshot(const Vector& state, double time) {
  series_.emplace_back(time, fmt::format("solution-{:04}.vtu", seen_));
  const fs::path path = fs::path(spec_.output) / series_.back().second;
  const std::string bytes = vtu_file(*setup_.mesh, setup_.field_of(state));
  if (!fs::exists(path)) {
    write_file(path, bytes);
    return;
  }
  PendingFile& replacement = replacements_.emplace_back(path);
  replacement.append(bytes);
  replacement.close();
}

void Results::write(const Vector& state, double time) {
  if (seen_ == 0) {
    claim_directory();
  }
  if (setup_.mesh) {
    add_snapshot(state, time);
    return;
  }
  add_row("states.csv", 'u', time, state);
  if (setup_.outputs) {
    Vector outputs(setup_.outputs->rows);
    for (const MatrixEntries::Entry& entry : setup_.outputs->entries) {
      outputs[entry.row] += entry.value * state[entry.column];
    }
    add_row("outputs.csv", 'y', time, outputs);
  }
}

void Results::finish(Record& record) {
  if (spec_.verify && seen_ == spec_.slices + 1) {
    record.error_vs_sequential = error_;
    if (!record.simulated && spec_.options.costs.fine == 0) {
      record.sequential = {sequential_seconds_, true};
    }
  }
  if (spec_.output.empty()) {
    return;
  }
  std::vector<std::string> written;
  if (setup_.mesh) {
    PendingFile index(written.emplace_back(fs::path(spec_.output) / "solution.pvd"));
    index.append(pvd_file(series_));
    index.close();
    std::ranges::for_each(replacements_, [](PendingFile& snapshot) { snapshot.commit(); });
    index.commit();
  }
  std::ranges::for_each(tables_, [](auto& entry) { entry.second.close(); });
  for (auto& [name, table] : tables_) {
    table.commit();
    written.push_back(fs::path(spec_.output) / name);
  }
  record.results = written;
  std::set<fs::path> current(written.begin(), written.end());
  std::ranges::for_each(series_, [&](const auto& entry) { current.insert(fs::path(spec_.output) / entry.second); });
  for (const fs::path& file : files_in(spec_.output, is_result)) {
    if (!current.contains(file) && !record.stopped) {
      fs::remove(file); // left from the longer run that this one replaces
    }
  }
}

} // namespace parareal
