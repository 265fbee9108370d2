// Turns the states at the slice ends into the files of --output and into the probes' curves.
#pragma once

#include "jobs/results/output_directory.hpp"
#include "jobs/results/probe_log.hpp"
#include "numerics/io/xdmf.hpp"
#include "runtime/support/files.hpp"

#include <deque>

namespace parareal {

/// Receives a run's slice ends one by one, writes the result files if there is an --output, and follows the probes.
/// Earlier results in the directory stay as they are until `finish`.
class OutputWriter {
public:
  /// The equations and the plan must outlive the writer.
  OutputWriter(const Equations& equations, const Plan& plan)
      : equations_(equations), plan_(plan), probes_(equations, plan) {}

  /// Takes the next whole state: first the initial state, and then each slice's end state in order.
  void observe(const Vector& state, double time);
  /// Takes the probes' samples, or the emitted rows, from within a slice. Call it just before `observe` gets that
  /// slice's end state.
  void take_samples(const Vector& samples) { samples_ = samples; }
  /// Puts the result files in place, and adds their paths and the probes' curves to the record. If the directory holds
  /// the results of a run that got further, they are kept, and the record gets a warning.
  void finish(Record& record);

private:
  /// Appends the time and the values to the CSV file `name`. A new file gets its column headings from `heading_of`.
  void add_row(const char* name, const std::function<std::string(std::size_t)>& heading_of, double time,
               const Vector& values);
  /// Appends an emitted row to emitted.csv. Throws RunError unless it is as long as the earlier ones.
  void add_emitted(double time, std::span<const double> values);
  /// Writes the solution on the mesh at one time, as a VTU file or into the XDMF series.
  void add_snapshot(const Vector& state, double time);
  /// Writes one state as a snapshot or as rows of tables, unless --output-every skips it.
  void write(const Vector& state, double time);
  /// Moves this run's files into `directory`, removes the other results there, and returns the paths to show to the
  /// user.
  std::vector<std::string> commit(const std::filesystem::path& directory, Completeness completeness);

  const Equations& equations_;
  const Plan& plan_;
  ProbeLog probes_;
  Vector samples_;                           ///< The samples of the slice whose end state comes next.
  std::optional<std::size_t> emitted_width_; ///< The values in each emitted row, once there has been one.
  /// How complete the results were that the directory held before this run.
  Completeness earlier_ = Completeness::none;
  std::size_t seen_ = 0;                               ///< The states observed so far, counting the initial one.
  std::vector<std::pair<double, std::string>> series_; ///< The time and the name of each VTU file.
  /// Files under temporary names. Earlier results stay as a whole set until all of these are written.
  std::deque<PendingFile> replacements_;
  /// The CSV files by name, in falling order so that states.csv comes first.
  std::map<std::string, PendingFile, std::greater<>> tables_;
  std::optional<XdmfSeries> xdmf_;
};

} // namespace parareal
