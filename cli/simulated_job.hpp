// What `simulate` and `sweep` have in common: the solvers that they simulate, and the cluster that they do it on.
#pragma once

#include "cli/arguments.hpp"
#include "jobs/running/local_site.hpp"
#include "simulator/placement.hpp"
#include "simulator/replay/source.hpp"

namespace parareal::cli {

/// The job that a command's arguments describe: a built-in problem, a user's --program, or a replay.
class SimulatedJob {
public:
  /// Reads the files that --calibration, --replay and --platform name. Throws InputError.
  explicit SimulatedJob(const Arguments& arguments);

  /// The calibration, or null without --calibration.
  [[nodiscard]] const Calibration* calibration() const { return calibration_ ? &*calibration_ : nullptr; }
  /// What the file of --replay holds, or null without that option.
  [[nodiscard]] const ReplaySource* source() const { return source_ ? &*source_ : nullptr; }
  /// The XML of each --platform. Without that option, it is the calibration's platform, or else altix-ice.
  [[nodiscard]] const std::vector<LoadedFile>& platforms() const { return platforms_; }
  [[nodiscard]] const Placement& placement() const { return placement_; }
  /// A checksum of the replayed file or of the program, which changes if they do.
  [[nodiscard]] std::string source_key() const;

  /// Reads the request for one run. `point` is the command's arguments, with one value for each option.
  [[nodiscard]] Request request(const Arguments& point) const;
  /// Simulates one run. `on_output` gets what a user's program prints.
  [[nodiscard]] Record simulate(const LocalRun& run, const Platform& platform,
                                const std::function<void(std::string_view)>& on_output) const;

private:
  /// Does the work of `request` for a replay, whose source gives the defaults.
  [[nodiscard]] Request replay_request(Arguments point) const;

  const Arguments& arguments_;
  std::optional<Calibration> calibration_;
  std::optional<ReplaySource> source_;
  std::vector<LoadedFile> platforms_;
  Placement placement_;
};

} // namespace parareal::cli
