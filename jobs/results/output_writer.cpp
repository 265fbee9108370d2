#include "jobs/results/output_writer.hpp"

#include "numerics/io/markup.hpp"
#include "numerics/io/matrix_market.hpp"
#include "numerics/io/vtk.hpp"
#include "parareal/solver_calls.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace parareal {
namespace {

namespace fs = std::filesystem;

/// The directory for the results of an unconverged run, when they may not replace the earlier results.
fs::path aside(const Plan& plan) { return fs::path(plan.output) / "unfinished"; }

/// Removes the directory's result files, except those whose names are in `kept`.
void remove_results(const fs::path& directory, const FileNames& kept) {
  for (const fs::path& name : results_in(directory)) {
    if (!kept.contains(name)) {
      fs::remove(directory / name);
    }
  }
  list_results(directory, kept);
}

std::string snapshot_name(std::size_t slice_end) { return fmt::format("solution-{:04}.vtu", slice_end); }

/// Whether --output-every keeps this slice end, where 0 is the start.
bool is_written(const Plan& plan, std::size_t slice_end) {
  return slice_end % plan.output_every == 0 || slice_end == plan.slices;
}

/// Returns the names of all files that the run writes if it gets to its end.
FileNames planned_names(const Equations& equations, const Plan& plan) {
  if (equations.traits.emits) {
    return {"states.csv", "emitted.csv"};
  }
  if (equations.mesh() == nullptr) {
    return equations.outputs_of(equations.initial) ? FileNames{"states.csv", "outputs.csv"} : FileNames{"states.csv"};
  }
  const bool xdmf = plan.output_format == OutputFormat::xdmf;
  FileNames names = xdmf ? FileNames{"solution.xdmf", "solution.h5"} : FileNames{"solution.pvd"};
  for (std::size_t slice_end = 0; slice_end <= plan.slices && !xdmf; ++slice_end) {
    if (is_written(plan, slice_end)) {
      names.insert(snapshot_name(slice_end));
    }
  }
  if (!equations.probes.empty()) {
    names.insert("probes.csv");
  }
  return names;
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
  if (equations_.traits.emits && !plan_.output.empty()) {
    for_each_row(std::exchange(samples_, {}),
                 [&](double now, std::span<const double> values) { add_emitted(now, values); });
  }
  ++seen_;
}

void OutputWriter::add_emitted(double time, std::span<const double> values) {
  if (emitted_width_.value_or(values.size()) != values.size()) {
    throw RunError(fmt::format("the row that was emitted for t = {} has {} values, but those before it have {}", time,
                               values.size(), emitted_width_.value_or(0)));
  }
  emitted_width_ = values.size();
  add_row("emitted.csv", [](std::size_t i) { return fmt::format("y{}", i + 1); }, time, {values.begin(), values.end()});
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
  series_.emplace_back(time, snapshot_name(seen_));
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
    reserve_names(plan_.output, planned_names(equations_, plan_));
    // Snapshots appear one by one, so they count as those of a stopped run until `finish`.
    if (earlier_ == Completeness::none && equations_.mesh() != nullptr) {
      set_completeness(plan_.output, Completeness::stopped);
    }
  }
  if (!is_written(plan_, seen_)) {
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
  FileNames names;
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
  reserve_names(directory, names);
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
  if (equations_.traits.emits && !emitted_width_ && !record.stopped) {
    record.warnings.emplace_back("the fine program wrote no row to {emit}, so there is no emitted.csv");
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
    return;
  }
  list_results(plan_.output, results_in(plan_.output)); // This frees the names that were reserved.
  if (record.stopped || completeness_of(aside(plan_)) > completeness) {
    record.results = std::vector<std::string>{};
    record.warnings.push_back(kept + (record.stopped ? "was stopped" : "did not converge"));
  } else {
    record.results = commit(aside(plan_), completeness);
    record.warnings.push_back(kept + "did not converge; its own are in " + aside(plan_).string());
  }
}

} // namespace parareal
