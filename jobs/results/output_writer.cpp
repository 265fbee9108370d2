#include "jobs/results/output_writer.hpp"

#include "numerics/io/markup.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/io/vtk.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// The directory for the results of an unconverged run, when they may not replace the earlier results.
fs::path aside(const Plan& plan) { return fs::path(plan.output) / "unfinished"; }

/// Removes the directory's result files, except those whose names are in `kept`.
void remove_results(const fs::path& directory, const std::set<fs::path>& kept) {
  for (const fs::path& file : results_in(directory)) {
    if (!kept.contains(file.filename())) {
      fs::remove(file);
    }
  }
}

} // namespace

void OutputWriter::observe(const Vector& state, double time) {
  if (!plan_.output.empty()) {
    write(state, time);
  }
  if (!equations_.probes.empty()) {
    probes_.observe(state, std::move(samples_), time, [&](double now, const Vector& values) {
      if (!plan_.output.empty()) {
        add_row(
            "probes.csv", [&](std::size_t i) { return csv_text(equations_.probes[i].name); }, now, values);
      }
    });
  }
  ++seen_;
}

void OutputWriter::add_row(const char* name, const std::function<std::string(std::size_t)>& heading_of, double time,
                           const Vector& values) {
  const auto [table, is_new] = tables_.try_emplace(name, fs::path(plan_.output) / name);
  if (is_new) {
    std::string heading = "time";
    for (std::size_t i = 0; i < values.size(); ++i) {
      heading += ',' + heading_of(i);
    }
    table->second.append(heading + '\n');
  }
  table->second.append(fmt::format("{},{}\n", time, fmt::join(values, ",")));
}

void OutputWriter::add_snapshot(const Vector& state, double time) {
  const Mesh& mesh = *equations_.mesh();
  if (plan_.output_format == OutputFormat::xdmf) {
    if (!xdmf_) {
      xdmf_.emplace(mesh, replacements_.emplace_back(fs::path(plan_.output) / "solution.h5").written_path(),
                    "solution.h5");
    }
    xdmf_->add(time, equations_.field_of(state, time));
    return;
  }
  series_.emplace_back(time, fmt::format("solution-{:04}.vtu", seen_));
  const fs::path path = fs::path(plan_.output) / series_.back().second;
  const std::string bytes = vtu_file(mesh, equations_.field_of(state, time));
  if (earlier_ == Completeness::none) {
    write_file(path, bytes);
    return;
  }
  PendingFile& replacement = replacements_.emplace_back(path);
  replacement.append(bytes);
  replacement.close();
}

void OutputWriter::write(const Vector& state, double time) {
  if (seen_ == 0) {
    begin_output(plan_, equations_.initial);
    earlier_ = completeness_of(plan_.output);
    // Snapshots appear one by one, so they count as those of a stopped run until `finish`.
    if (earlier_ == Completeness::none && equations_.mesh() != nullptr) {
      set_completeness(plan_.output, Completeness::stopped);
    }
  }
  if (seen_ % plan_.output_every != 0 && seen_ != plan_.slices) {
    return;
  }
  if (equations_.mesh() != nullptr) {
    add_snapshot(state, time);
    return;
  }
  add_row(
      "states.csv", [](std::size_t i) { return fmt::format("u{}", i + 1); }, time, state);
  if (const std::optional<Vector> outputs = equations_.outputs_of(state)) {
    add_row(
        "outputs.csv", [](std::size_t i) { return fmt::format("y{}", i + 1); }, time, *outputs);
  }
}

std::vector<std::string> OutputWriter::commit(const fs::path& directory, Completeness completeness) {
  std::set<fs::path> names;
  std::vector<std::string> written;
  if (equations_.mesh() != nullptr) {
    const std::string index = xdmf_ ? xdmf_->finish() : pvd_file(series_);
    const char* name = xdmf_ ? "solution.xdmf" : "solution.pvd";
    if (xdmf_) {
      replacements_.back().close();
      names.emplace("solution.h5");
    }
    replacements_.emplace_back(fs::path(plan_.output) / name).append(index);
    replacements_.back().close();
    written.push_back(directory / *names.emplace(name).first);
    std::ranges::for_each(series_, [&](const auto& entry) { names.emplace(entry.second); });
  }
  for (auto& [name, table] : tables_) {
    table.close();
    written.push_back(directory / *names.emplace(name).first);
  }
  fs::create_directories(directory);
  if (completeness != Completeness::complete) {
    set_completeness(directory, completeness);
  }
  const auto place = [&](PendingFile& file) { directory == plan_.output ? file.commit() : file.commit_in(directory); };
  std::ranges::for_each(replacements_, place);
  std::ranges::for_each(tables_, [&](auto& entry) { place(entry.second); });
  remove_results(directory, names);
  set_completeness(directory, completeness);
  return written;
}

void OutputWriter::finish(Record& record) {
  record.probe_curves = probes_.curves();
  if (plan_.output.empty()) {
    return;
  }
  const Completeness completeness = record.stopped     ? Completeness::stopped
                                    : record.converged ? Completeness::complete
                                                       : Completeness::unconverged;
  const std::string kept = fmt::format("{} keeps its earlier results, since this run ", plan_.output);
  if (completeness >= earlier_) {
    record.results = commit(plan_.output, completeness);
    if (completeness_of(aside(plan_)) == Completeness::unconverged) {
      remove_results(aside(plan_), {});
      set_completeness(aside(plan_), Completeness::none);
      std::error_code not_empty;
      fs::remove(aside(plan_), not_empty);
    }
  } else if (record.stopped || completeness_of(aside(plan_)) > completeness) {
    record.results = std::vector<std::string>{};
    record.warnings.push_back(kept + (record.stopped ? "was stopped" : "did not converge"));
  } else {
    record.results = commit(aside(plan_), completeness);
    record.warnings.push_back(kept + "did not converge; its own are in " + aside(plan_).string());
  }
}

} // namespace parareal
