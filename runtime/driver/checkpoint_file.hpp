// Encodes and decodes one file of a checkpoint, in every format that was ever released. docs/reference/checkpoints.md
// lists the fields.
#pragma once

#include "parareal/problem.hpp"

#include <cstdint>
#include <filesystem>
#include <map>

namespace parareal {

/// Named facts that define a problem. A run resumes only from files whose facts equal its own.
using ProblemIdentity = std::map<std::string, std::string>;

/// The last finished fine solve of one slice, or one rank's part of it.
struct CheckpointFile {
  ProblemIdentity identity;
  std::uint64_t slice = 0; ///< The slice's index, counted from the run's start.
  /// The files that the space ranks write for one fine solve share this number, and no others have it. A resumed run
  /// thus notices if a slice's parts come from different solves. It is 0 in format 1.
  std::uint64_t stamp = 0;
  Vector input;           ///< The state that the fine solve started from.
  Vector fine;            ///< The state that the fine solve ended with.
  double tolerance = 0;   ///< The tolerance that the fine solver's own error follows, or 0 if the solver is exact.
  std::int64_t parts = 1; ///< The number of files that the slice has.
  std::optional<std::vector<std::uint32_t>> places{}; ///< Where each number belongs in the whole state, if known.
  FineOutput output{};                                ///< The samples and any error that the fine solver handed back.

  /// The file's bytes, in the oldest format that can hold its content.
  [[nodiscard]] std::string encoded() const;
  /// Copies the file's numbers to their places in whole states. Returns false if they do not fit there.
  [[nodiscard]] bool fill(Vector& whole_input, Vector& whole_fine) const;
};

/// Reads and decodes a file. Returns nothing if it is missing or damaged, and throws InputError if its format is newer
/// than this release.
[[nodiscard]] std::optional<CheckpointFile> read_checkpoint_file(const std::filesystem::path& path);

/// Adds the size and the checksum of the initial state to an identity.
void identify_initial_state(ProblemIdentity& identity, const Vector& initial);

/// Whether files of this problem may hold samples or errors at the end of their states, where the `parareal` command
/// kept them before format 4.
[[nodiscard]] bool may_have_appended_output(const ProblemIdentity& identity);
/// Converts a file from before format 4: moves the samples and errors at the end of its states into its `output`. It
/// leaves the file alone unless the file is of a run that started from `initial`.
void split_off_appended_output(CheckpointFile& file, const Vector& initial);

} // namespace parareal
