// One file of a checkpoint, in every format that was ever released. docs/checkpoints.md lists their fields.
#pragma once

#include "parareal/problem.hpp"

#include <cstdint>
#include <filesystem>
#include <map>

namespace parareal {

/// Named facts that define a problem. A run resumes only from files that have the same.
using ProblemIdentity = std::map<std::string, std::string>;

/// The last finished fine solve of one slice, or one rank's part of it.
struct CheckpointFile {
  ProblemIdentity identity;
  std::uint64_t slice = 0;
  std::uint64_t stamp = 0; ///< A number that the parts of one solve share. It is 0 in format 1.
  Vector input;
  Vector fine;
  double tolerance = 0;   ///< The tolerance that the fine solver's own error follows, or 0 if the solver is exact.
  std::int64_t parts = 1; ///< The number of files that the slice has.
  std::optional<std::vector<std::uint32_t>> places{}; ///< Where each number belongs in the whole state, if known.
  FineOutput output{};

  /// The file's bytes, in the oldest format that can hold its content.
  [[nodiscard]] std::string encoded() const;
  /// Copies the file's numbers to their places in whole states. Returns false if they do not fit there.
  [[nodiscard]] bool fill(Vector& whole_input, Vector& whole_fine) const;
};

/// Returns nothing if the file is missing or damaged. Throws InputError if its format is newer than this release.
[[nodiscard]] std::optional<CheckpointFile> read_checkpoint_file(const std::filesystem::path& path);

/// Adds the size and the checksum of the initial state to an identity.
void identify_initial_state(ProblemIdentity& identity, const Vector& initial);

/// Whether, before format 4, the command kept samples or errors at the end of this problem's states.
[[nodiscard]] bool may_have_appended_output(const ProblemIdentity& identity);
/// Moves such samples and errors into the file's `output`, so that the file looks as if it had been written today.
/// It leaves the file alone unless that is of a run that started from `initial`.
void split_off_appended_output(CheckpointFile& file, const Vector& initial);

} // namespace parareal
