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

/// Where results go that may not replace the earlier ones.
fs::path aside(const JobSpec& spec) { return fs::path(spec.output) / "unfinished"; }

void remove_results(const fs::path& directory, const std::set<fs::path>& kept) {
  for (const fs::path& file : results_in(directory)) {
    if (!kept.contains(file.filename())) {
      fs::remove(file);
    }
  }
}

} // namespace

void Results::observe(const Vector& state, double time) {
  if (!spec_.output.empty()) {
    write(state, time);
  }
  if (!setup_.probes.empty()) {
    probes_.observe(state, std::move(samples_), time, [&](double now, const Vector& values) {
      if (!spec_.output.empty()) {
        add_row(
            "probes.csv", [&](std::size_t i) { return csv_text(setup_.probes[i].name); }, now, values);
      }
    });
  }
  ++seen_;
}

void Results::add_row(const char* name, const std::function<std::string(std::size_t)>& heading_of, double time,
                      const Vector& values) {
  const auto [table, is_new] = tables_.try_emplace(name, fs::path(spec_.output) / name);
  if (is_new) {
    std::string heading = "time";
    for (std::size_t i = 0; i < values.size(); ++i) {
      heading += ',' + heading_of(i);
    }
    table->second.append(heading + '\n');
  }
  table->second.append(fmt::format("{},{}\n", time, fmt::join(values, ",")));
}

void Results::add_snapshot(const Vector& state, double time) {
  const Mesh& mesh = setup_.heat->mesh;
  if (spec_.output_format == OutputFormat::xdmf) {
    if (!xdmf_) {
      xdmf_.emplace(mesh, replacements_.emplace_back(fs::path(spec_.output) / "solution.h5").written_path(),
                    "solution.h5");
    }
    xdmf_->add(time, setup_.field_of(state, time));
    return;
  }
  series_.emplace_back(time, fmt::format("solution-{:04}.vtu", seen_));
  const fs::path path = fs::path(spec_.output) / series_.back().second;
  const std::string bytes = vtu_file(mesh, setup_.field_of(state, time));
  if (earlier_ == Standing::none) {
    write_file(path, bytes);
    return;
  }
  PendingFile& replacement = replacements_.emplace_back(path);
  replacement.append(bytes);
  replacement.close();
}

void Results::write(const Vector& state, double time) {
  if (seen_ == 0) {
    begin_output(spec_, setup_.initial);
    earlier_ = standing_of(spec_.output);
    if (earlier_ == Standing::none && setup_.heat) { // its snapshots appear one by one
      set_standing(spec_.output, Standing::stopped);
    }
  }
  if (seen_ % spec_.output_every != 0 && seen_ != spec_.slices) {
    return;
  }
  if (setup_.heat) {
    add_snapshot(state, time);
    return;
  }
  add_row(
      "states.csv", [](std::size_t i) { return fmt::format("u{}", i + 1); }, time, state);
  if (setup_.outputs) {
    Vector outputs(setup_.outputs->rows);
    for (const MatrixEntries::Entry& entry : setup_.outputs->entries) {
      outputs[entry.row] += entry.value * state[entry.column];
    }
    add_row(
        "outputs.csv", [](std::size_t i) { return fmt::format("y{}", i + 1); }, time, outputs);
  }
}

std::vector<std::string> Results::commit(const fs::path& directory, Standing standing) {
  std::set<fs::path> names;
  std::vector<std::string> written;
  if (setup_.heat) {
    const std::string index = xdmf_ ? xdmf_->finish() : pvd_file(series_);
    const char* name = xdmf_ ? "solution.xdmf" : "solution.pvd";
    if (xdmf_) {
      replacements_.back().close();
      names.emplace("solution.h5");
    }
    replacements_.emplace_back(fs::path(spec_.output) / name).append(index);
    replacements_.back().close();
    written.push_back(directory / *names.emplace(name).first);
    std::ranges::for_each(series_, [&](const auto& entry) { names.emplace(entry.second); });
  }
  for (auto& [name, table] : tables_) {
    table.close();
    written.push_back(directory / *names.emplace(name).first);
  }
  fs::create_directories(directory);
  if (standing != Standing::complete) {
    set_standing(directory, standing);
  }
  const auto place = [&](PendingFile& file) { directory == spec_.output ? file.commit() : file.commit_in(directory); };
  std::ranges::for_each(replacements_, place);
  std::ranges::for_each(tables_, [&](auto& entry) { place(entry.second); });
  remove_results(directory, names);
  set_standing(directory, standing);
  return written;
}

void Results::finish(Record& record) {
  record.probe_curves = probes_.curves();
  if (spec_.output.empty()) {
    return;
  }
  const Standing standing = record.stopped     ? Standing::stopped
                            : record.converged ? Standing::complete
                                               : Standing::unconverged;
  const std::string kept = fmt::format("{} keeps its earlier results, since this run ", spec_.output);
  if (standing >= earlier_) {
    record.results = commit(spec_.output, standing);
    if (standing_of(aside(spec_)) == Standing::unconverged) {
      remove_results(aside(spec_), {});
      set_standing(aside(spec_), Standing::none);
      std::error_code not_empty;
      fs::remove(aside(spec_), not_empty);
    }
  } else if (record.stopped || standing_of(aside(spec_)) > standing) {
    record.results = std::vector<std::string>{};
    record.warnings.push_back(kept + (record.stopped ? "was stopped" : "did not converge"));
  } else {
    record.results = commit(aside(spec_), standing);
    record.warnings.push_back(kept + "did not converge; its own are in " + aside(spec_).string());
  }
}

} // namespace parareal
