#pragma once

#include "jobs/planning/work.hpp"
#include "jobs/running/propagators.hpp"
#include "numerics/reduction/reduction.hpp"

namespace parareal {

/// The modes of a job's linear problem. The setup must outlive them.
[[nodiscard]] std::unique_ptr<Reduction> reduce(const Setup& setup, const JobSpec& spec);
/// How the basis of the job's reduced G comes out. Throws InputError if there is none.
[[nodiscard]] BasisFacts basis_facts_of(const Setup& setup, const JobSpec& spec);

/// A built-in problem made ready for simulation, once for any number of runs with its slice length, tolerance, G and
/// acceleration.
class Workload {
public:
  /// Looks at the set-up before the long work. It returns warnings, or throws.
  using Review = std::function<std::vector<std::string>(const JobSpec&, const Setup&)>;
  /// Measures a job's costs on real ranks, which the iterative solver needs.
  using Measure = std::function<Costs(const JobSpec&)>;

  /// `largest` has the most slices, and the most slices per rank, of those runs. --auto must have chosen. If it has
  /// no costs, they must have its space ranks.
  explicit Workload(const JobSpec& largest, const Review& review = {}, const Measure& measure = {});

  [[nodiscard]] const Setup& setup() const { return setup_; }
  /// Null where full numerics run.
  [[nodiscard]] const Reduction* reduction() const { return reduction_.get(); }
  [[nodiscard]] const BasisFacts& basis() const { return basis_; }
  /// Measured on this machine, unless the job has its own.
  [[nodiscard]] const Costs& costs() const { return costs_; }
  void set_costs(Costs costs) { costs_ = std::move(costs); }
  /// One of those runs, with all its costs.
  [[nodiscard]] JobSpec charged(JobSpec spec) const;
  [[nodiscard]] double setup_seconds() const { return setup_seconds_; }

private:
  Setup setup_;
  std::unique_ptr<Reduction> reduction_;
  BasisFacts basis_;
  Work work_;
  Costs costs_;
  bool measured_;
  Solver solver_;
  double setup_seconds_ = 0;
};

} // namespace parareal
