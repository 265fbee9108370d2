// Saves and loads a checkpoint, which has one file for each slice, so that the ranks in time need no coordination.
// docs/reference/checkpoints.md gives the format.
#pragma once

#include "parareal/options.hpp"
#include "runtime/driver/checkpoint_file.hpp"
#include "runtime/iteration/slice_state.hpp"
#include "runtime/support/tolerance.hpp"

#include <filesystem>

namespace parareal {

/// One rank's access to a checkpoint's directory. It names, writes and reads the slices' files, and checks that they
/// belong to this problem. It sends no messages, and leaves it to the Saver to decide when to save.
class CheckpointStore {
public:
  /// Which part of a state this rank holds, if states are distributed in space. The default is the whole state.
  struct Part {
    int number = 0;      ///< This rank's number in the space communicator.
    int count = 1;       ///< The number of parts in a state.
    bool placed = false; ///< The ranks have given their `Checkpointing::places`.
  };

  /// Touches no file yet. `initial` is the whole initial state if `part.placed` is true, and otherwise this rank's
  /// part.
  CheckpointStore(const Options& options, std::span<const double> times, const Vector& initial, Part part);

  /// Prepares the directory, and returns whether it has slices to resume from. Only the first rank in time calls it. It
  /// removes half-written files, and under `overwrite` the old checkpoint. Throws InputError if there is a checkpoint
  /// that it was asked neither to resume nor to overwrite, or if the one to resume is of another problem.
  [[nodiscard]] bool open() const;

  /// Writes the input and the result of a slice's fine solve to the slice's file. The parts of a distributed state must
  /// get the same `stamp`, which shows that they belong together. For a whole state, the stamp does not matter.
  void save(std::size_t slice, std::uint64_t stamp, const FineSolve& solve) const;

  /// What `load` has found of a slice.
  enum class Found {
    whole,   ///< The solve was loaded, and can be trusted.
    missing, ///< A file does not exist.
    damaged, ///< A file cannot be read, or does not fit this problem or this slice.
    mixed,   ///< The files of the parts come from different solves.
    loose,   ///< The solve was loaded, but was computed to a looser tolerance than this run's.
  };
  /// Reads this rank's part of a slice's saved solve into `solve`, whose vectors must have their sizes already. It sets
  /// `stamp` to the solve's stamp, or to 0 if the file is a part in a format that has no stamps.
  [[nodiscard]] Found load(std::size_t slice, std::uint64_t& stamp, FineSolve& solve) const;

  /// Whether each state is split among several ranks in space.
  [[nodiscard]] bool distributed() const { return part_.count > 1; }
  [[nodiscard]] const std::string& directory() const { return settings_.directory; }
  /// The file that holds this rank's part of a slice.
  [[nodiscard]] std::filesystem::path path_of(std::size_t slice) const { return path_of(slice, part_.number); }
  /// Whether this part has a file for any of the `count` slices from `first` on.
  [[nodiscard]] bool has_any_of(std::size_t first, std::size_t count) const;

private:
  [[nodiscard]] std::filesystem::path path_of(std::size_t slice, int part) const;
  /// Whether this rank knows where its numbers are in the whole state, and so can load files that were saved with the
  /// state split differently.
  [[nodiscard]] bool knows_places() const { return part_.placed || !distributed(); }
  /// Reads a file of any format, and converts it to the newest. The result's tolerance is 0 unless the file's is looser
  /// than this run's. Returns nothing if the file is missing or damaged.
  [[nodiscard]] std::optional<CheckpointFile> read(const std::filesystem::path& path) const;
  /// Throws an InputError that lists the differences, if the first readable file is of another problem.
  void require_same_problem(const std::vector<std::filesystem::path>& files) const;

  Checkpointing settings_;
  ToleranceRule rule_;
  Part part_;
  std::size_t unknowns_;     ///< The size of the initial state that the constructor got.
  ProblemIdentity identity_; ///< The user's facts about the problem, with its times and its initial state added.
  Vector initial_; ///< The initial state, if files of an older format need it to be recognised. Otherwise it is empty.
};

} // namespace parareal
