#include "job/results.hpp"

#include "base/stopwatch.hpp"
#include "io/matrix_market.hpp"
#include "io/vtk.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <set>

namespace parareal {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> results_in(const std::string& directory) {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, error)) {
    const std::string name = entry.path().filename().string();
    if (name == "solution.pvd" || name == "states.csv" || name == "outputs.csv" ||
        (name.starts_with("solution-") && name.ends_with(".vtu"))) {
      found.push_back(entry.path());
    }
  }
  return found;
}

/// A run with a checkpoint leaves this file among its results. It holds the path from there to the checkpoint.
fs::path owner_file(const JobSpec& spec) { return fs::path(spec.output) / ".checkpoint"; }

std::string owner_of(const JobSpec& spec) {
  std::error_code error;
  return fs::proximate(fs::absolute(spec.options.checkpoint.directory), fs::absolute(spec.output), error).string();
}

/// Whether the run resumes the one that wrote these results.
bool resumes(const JobSpec& spec, const std::vector<fs::path>& results) {
  const Checkpointing& checkpoint = spec.options.checkpoint;
  std::error_code error;
  if (!checkpoint.resume || !fs::exists(owner_file(spec), error) || read_file(owner_file(spec)) != owner_of(spec)) {
    return false;
  }
  // If that run saved nothing, it cannot have written more than a first few slices.
  const bool has_checkpoint = !fs::is_empty(checkpoint.directory, error) && !error;
  return has_checkpoint ||
         std::ranges::all_of(results, [](const fs::path& file) { return file.extension() == ".vtu"; });
}

} // namespace

void check_output(const JobSpec& spec) {
  if (spec.output.empty()) {
    return;
  }
  require_writable_directory(spec.output);
  if (const auto earlier = results_in(spec.output); !earlier.empty() && !spec.overwrite && !resumes(spec, earlier)) {
    throw InputError("--output: " + spec.output +
                     " holds earlier results; add --overwrite or choose another directory");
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

void Results::write(const Vector& state, double time) {
  if (seen_ == 0 && spec_.options.checkpoint.directory.empty()) {
    fs::remove(owner_file(spec_));
  } else if (seen_ == 0) {
    write_file(owner_file(spec_), owner_of(spec_));
  }
  if (setup_.mesh) {
    series_.emplace_back(time, fmt::format("solution-{:04}.vtu", seen_));
    write_file(fs::path(spec_.output) / series_.back().second, vtu_file(*setup_.mesh, setup_.field_of(state)));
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

void Results::finish(Json& record) {
  if (spec_.verify && seen_ == spec_.slices + 1) {
    record["error_vs_sequential"] = error_;
    if (record["backend"] == "mpi" && spec_.options.costs.fine == 0) {
      record["sequential"] = {{"seconds", sequential_seconds_}, {"basis", "measured"}};
    }
  }
  if (spec_.output.empty()) {
    return;
  }
  std::vector<std::string> written;
  if (setup_.mesh) {
    write_file(written.emplace_back(fs::path(spec_.output) / "solution.pvd"), pvd_file(series_));
  }
  for (auto& [name, table] : tables_) {
    table.commit();
    written.push_back(fs::path(spec_.output) / name);
  }
  record["results"] = written;
  std::set<fs::path> current(written.begin(), written.end());
  std::ranges::for_each(series_, [&](const auto& entry) { current.insert(fs::path(spec_.output) / entry.second); });
  for (const fs::path& file : results_in(spec_.output)) {
    if (!current.contains(file) && record["stopped"] == false) {
      fs::remove(file); // left from the longer run that this one replaces
    }
  }
}

} // namespace parareal
