// Slices saved one per file, with no coordination between time ranks. docs/checkpoints.md gives the format.
#pragma once

#include "parareal/options.hpp"
#include "runtime/driver/checkpoint_file.hpp"
#include "runtime/iteration/slice_state.hpp"
#include "runtime/support/tolerance.hpp"

#include <filesystem>

namespace parareal {

class CheckpointStore {
public:
  /// This rank's place in the space communicator.
  struct Part {
    int number = 0;
    int count = 1;
    bool placed = false; ///< the ranks have given their `Checkpointing::places`
  };

  /// `initial` is the whole state if the parts are placed, and otherwise this rank's.
  CheckpointStore(const Options& options, std::span<const double> times, const Vector& initial, Part part);

  /// Claims the directory; one rank calls it. Throws InputError rather than touch what it was not asked to.
  /// Returns whether there are slices to resume from.
  [[nodiscard]] bool open() const;

  /// Stores the input and the result of the slice's last finished fine solve. The parts of a distributed state belong
  /// together if their stamps agree; a whole state needs none.
  void save(std::size_t slice, std::uint64_t stamp, const FineSolve& solve) const;

  enum class Found { whole, missing, damaged, mixed, loose };
  /// `stamp` becomes 0 if the file is a part that has none.
  [[nodiscard]] Found load(std::size_t slice, std::uint64_t& stamp, FineSolve& solve) const;

  [[nodiscard]] bool distributed() const { return part_.count > 1; }
  [[nodiscard]] const std::string& directory() const { return settings_.directory; }
  [[nodiscard]] std::filesystem::path path_of(std::size_t slice) const { return path_of(slice, part_.number); }

private:
  [[nodiscard]] std::filesystem::path path_of(std::size_t slice, int part) const;
  /// Whether it can take its numbers from the files of any split.
  [[nodiscard]] bool knows_places() const { return part_.placed || !distributed(); }
  /// Reads a file of any format as one of today's. Its tolerance becomes 0 unless it is looser than this run's.
  [[nodiscard]] std::optional<CheckpointFile> read(const std::filesystem::path& path) const;
  void require_same_problem(const std::vector<std::filesystem::path>& files) const;

  Checkpointing settings_;
  ToleranceRule rule_;
  Part part_;
  std::size_t unknowns_; ///< of `initial`
  ProblemIdentity identity_;
  Vector initial_; ///< The initial state, if files of an older format need it to be recognised. Otherwise it is empty.
};

} // namespace parareal
