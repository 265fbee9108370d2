// Slices saved one per file, with no coordination between time ranks. docs/checkpoints.md gives the format.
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

  /// Stores the input and the result of the slice's last finished fine solve. The parts of a distributed state belong
  /// together if their stamps agree; a whole state needs none.
  void save(std::size_t slice, std::uint64_t stamp, const Vector& input, const Vector& fine) const;

  enum class Found { whole, missing, damaged };
  /// `stamp` becomes 0 if the file has none.
  [[nodiscard]] Found load(std::size_t slice, std::uint64_t& stamp, Vector& input, Vector& fine) const;

  [[nodiscard]] bool distributed() const { return distributed_; }
  [[nodiscard]] const std::string& directory() const { return settings_.directory; }
  [[nodiscard]] std::filesystem::path path_of(std::size_t slice) const;

private:
  void require_same_problem(const std::vector<std::filesystem::path>& files) const;

  Checkpointing settings_;
  bool distributed_;
  std::string suffix_;
  Identity identity_;
};

} // namespace parareal
