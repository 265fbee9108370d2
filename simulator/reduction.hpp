// Builds reduced numerics for a job, and grows them until they agree with themselves. docs/simulation.md has the
// method.
#pragma once

#include "job/setup.hpp"
#include "krylov.hpp"
#include "modes.hpp"

namespace parareal {

class Reduction {
public:
  /// Good for the job's slice length and tolerance, and up to its number of slices. The setup must outlive it.
  Reduction(const Setup& setup, const JobSpec& spec);

  /// Empty if the modes can stand in for the problem.
  [[nodiscard]] const std::string& obstacle() const { return obstacle_; }
  [[nodiscard]] const Modes& modes() const { return modes_; }
  /// The unknowns that these weights of the modes stand for.
  [[nodiscard]] Vector state_of(const Vector& weights) const;

private:
  [[nodiscard]] Modes sampled(const Krylov::Ritz& ritz, const std::vector<std::size_t>& nodes) const;
  [[nodiscard]] Vector combination(const Vector& weights) const;
  [[nodiscard]] std::vector<std::size_t> peak_nodes(const JobSpec& spec) const;

  const Setup& setup_;
  std::unique_ptr<Krylov> krylov_;
  Krylov::Ritz ritz_;
  Modes modes_;
  std::string obstacle_;
};

} // namespace parareal
