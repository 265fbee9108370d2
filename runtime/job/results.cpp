#include "job/results.hpp"

#include "base/files.hpp"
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

void add_row(std::string& table, char letter, double time, const Vector& values) {
  if (table.empty()) {
    table = "time";
    for (std::size_t i = 1; i <= values.size(); ++i) {
      table += fmt::format(",{}{}", letter, i);
    }
    table += '\n';
  }
  table += fmt::format("{},{}\n", time, fmt::join(values, ","));
}

} // namespace

void check_output(const JobSpec& spec) {
  if (spec.output.empty()) {
    return;
  }
  require_writable_directory(spec.output);
  // A resumed run replaces its own results. With no checkpoint yet, those can only be a first few slices.
  const Checkpointing& checkpoint = spec.options.checkpoint;
  std::error_code absent;
  const bool has_checkpoint = !fs::is_empty(checkpoint.directory, absent) && !absent;
  const auto is_foreign = [&](const fs::path& file) {
    return !checkpoint.resume || (!has_checkpoint && file.extension() != ".vtu");
  };
  if (!spec.overwrite && std::ranges::any_of(results_in(spec.output), is_foreign)) {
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

void Results::write(const Vector& state, double time) {
  if (setup_.mesh) {
    series_.emplace_back(time, fmt::format("solution-{:04}.vtu", seen_));
    write_file(fs::path(spec_.output) / series_.back().second, vtu_file(*setup_.mesh, setup_.field_of(state)));
    return;
  }
  add_row(states_, 'u', time, state);
  if (setup_.outputs) {
    Vector outputs(setup_.outputs->rows);
    for (const MatrixEntries::Entry& entry : setup_.outputs->entries) {
      outputs[entry.row] += entry.value * state[entry.column];
    }
    add_row(outputs_, 'y', time, outputs);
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
  for (const auto& [name, content] : {std::pair{"solution.pvd", setup_.mesh ? pvd_file(series_) : ""},
                                      {"states.csv", std::move(states_)},
                                      {"outputs.csv", std::move(outputs_)}}) {
    if (!content.empty()) {
      write_file(fs::path(spec_.output) / name, content);
      written.push_back((fs::path(spec_.output) / name).string());
    }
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
