// What the loader of each kind of problem gets, and the steps that several loaders share.
#pragma once

#include "jobs/equations/equations.hpp"

namespace parareal {

/// A function that learns the size of a mesh before anything is assembled on it, and throws if it is too large.
using MeshCheck = std::function<void(const MeshSize&)>;

/// The input of a loader, and a place for its warnings.
struct LoadContext {
  const RunSettings& run;
  std::shared_ptr<Tables> tables; ///< The data tables that formulas may call, which have already been read.
  MeshCheck check_mesh;
  std::vector<std::string> warnings{}; ///< The loader adds what looks doubtful in the input.

  /// Reads --initial for `size` unknowns, or for the vertices of `mesh` if there is one. It returns nothing if the
  /// option was not given. Throws InputError.
  [[nodiscard]] std::optional<Vector> initial_values(std::size_t size, const Mesh* mesh = nullptr);
  /// The times at which formulas are tried before a run: those of the fine steps, or fewer if there are very many.
  [[nodiscard]] Vector surveyed_times() const;
  /// Appends several warnings.
  void warn(const std::vector<std::string>& more) { warnings.insert(warnings.end(), more.begin(), more.end()); }
};

} // namespace parareal
