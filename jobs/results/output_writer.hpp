// What becomes of the states at the slice ends: files, probes and faults.
#pragma once

#include "jobs/results/output_directory.hpp"
#include "jobs/results/probe_log.hpp"
#include "numerics/io/xdmf.hpp"
#include "runtime/support/files.hpp"

#include <deque>

namespace parareal {

class OutputWriter {
public:
  OutputWriter(const Equations& equations, const Plan& plan)
      : equations_(equations), plan_(plan), probes_(equations, plan) {}

  /// Takes the start state, then each slice end in order.
  void observe(const Vector& state, double time);
  void take_samples(const Vector& samples) { samples_ = samples; }
  /// Writes the files that cover all times, and adds what was found to the record.
  void finish(Record& record);

private:
  void add_row(const char* name, const std::function<std::string(std::size_t)>& heading_of, double time,
               const Vector& values);
  void add_snapshot(const Vector& state, double time);
  void write(const Vector& state, double time);
  /// Returns the files to show to the user.
  std::vector<std::string> commit(const std::filesystem::path& directory, Completeness completeness);

  const Equations& equations_;
  const Plan& plan_;
  ProbeLog probes_;
  Vector samples_;
  Completeness earlier_ = Completeness::none; ///< of the results that were there
  std::size_t seen_ = 0;
  std::vector<std::pair<double, std::string>> series_;
  std::deque<PendingFile> replacements_; ///< earlier results stay as a set until all of these are written
  std::map<std::string, PendingFile, std::greater<>> tables_; ///< by name; the states come first
  std::optional<XdmfSeries> xdmf_;
};

} // namespace parareal
