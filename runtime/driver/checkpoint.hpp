// Slices saved one per file, with no coordination between ranks. docs/checkpoints.md gives the format.
#pragma once

#include "parareal/options.hpp"
#include "parareal/problem.hpp"

#include <filesystem>

namespace parareal {

class CheckpointStore {
public:
  using Identity = std::map<std::string, std::string>;

  /// `part` of `parts` is this rank's place in the space communicator.
  CheckpointStore(const Checkpointing& settings, std::span<const double> times, const Vector& initial, int part,
                  int parts);

  /// Claims the directory; one rank calls it. Throws InputError rather than touch what it was not asked to.
  /// Returns whether there are slices to resume from.
  [[nodiscard]] bool open() const;

  /// Stores the input and the result of the slice's last finished fine solve.
  void save(std::size_t slice, const Vector& input, const Vector& fine) const;

  enum class Found { whole, missing, damaged };
  [[nodiscard]] Found load(std::size_t slice, Vector& input, Vector& fine) const;

  [[nodiscard]] std::filesystem::path path_of(std::size_t slice) const;

private:
  void require_same_problem(const std::vector<std::filesystem::path>& files) const;

  Checkpointing settings_;
  std::string suffix_;
  Identity identity_;
};

} // namespace parareal
