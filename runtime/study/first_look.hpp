// The first part of an assessment: the choice of the coarse solver, its sweep, and what the solvers cost.
#pragma once

#include "runtime/study/probes.hpp"

namespace parareal::study {

/// Chooses the rungs as a run would, makes the Sketch, and keeps what the fine solver has cost on each slice.
class FirstLook {
public:
  FirstLook(Crew& crew, const Vector& initial, const Options& options);

  /// Sweeps with the coarse solver, on a higher rung if one fails. Returns a sentence on why a run would step
  /// sequentially, or an empty string.
  [[nodiscard]] std::string make_sketch();
  /// Runs the fine solver from the sketch's state on each of these slices, and notes the costs. Throws RunError if it
  /// fails on the first slice of the run, whose input is no guess.
  [[nodiscard]] std::vector<BlendedSolve> solve_fine(const std::vector<std::size_t>& slices);
  /// Returns the fine solver's result on the first slice, which it solves if need be.
  const Vector& first_result();

  /// Whether the fine solver has been timed, which the three functions for its cost need.
  [[nodiscard]] bool has_fine_cost() const { return !fine_costs_.empty(); }
  [[nodiscard]] bool has_first_result() const { return fine_costs_.contains(0); }
  /// The mean cost of a fine solve over the whole run.
  [[nodiscard]] double fine_cost() const;
  /// The cost of the fine solver on one slice. An adaptive solver's follows that of its lowest rung. Any other's comes
  /// from the slices on which it was timed, and is higher where the coarse solver was far costlier than usual.
  [[nodiscard]] double fine_cost_of(std::size_t slice) const;
  /// The cost of the coarse solver on one slice, which is the mean if the sketch has not got there.
  [[nodiscard]] double coarse_cost_of(std::size_t slice) const;

  [[nodiscard]] const Sketch& sketch() const { return sketch_; }
  /// The number of slices that a run would solve at once, with a rank for each.
  [[nodiscard]] std::size_t window() const { return window_; }
  /// The rungs from which a run would choose its middle rung.
  [[nodiscard]] const TrialSteps& trials() const { return trials_; }
  /// The cost of the search for the fewest stable steps, which a run makes too.
  [[nodiscard]] double search_seconds() const { return search_seconds_; }
  /// Sentences on the coarse solvers that have failed.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

private:
  /// Chooses the lowest rung. Returns why a run would step sequentially, or an empty string.
  [[nodiscard]] std::string choose_lowest_rung();
  /// Extends the sketch as far as its share of the budget allows. Work that is not counted in steps needs the cost of a
  /// fine solve first.
  [[nodiscard]] Failure sweep();
  /// Times the coarse solver again where it seemed far costlier than usual, and notes where that is true.
  void find_costly_slices();
  /// The factor by which a slice is taken to cost more than the usual one.
  [[nodiscard]] double costliness_of(std::size_t slice) const;
  /// How many times more the fine solver has cost than the coarse one, on the slices where both have run.
  [[nodiscard]] double fine_per_coarse() const;

  Crew& crew_;
  const Options& options_;
  StepperFacts stepping_;
  Rungs rungs_;
  std::size_t slices_;
  std::size_t window_;
  Sketch sketch_;
  std::size_t lowest_ = 0; ///< The lowest rung that is taken to work.
  TrialSteps trials_;
  std::map<std::size_t, double> fine_costs_; ///< What the fine solver has cost, by slice.
  std::map<std::size_t, double> costly_;     ///< For each slice that is far costlier than usual, the factor.
  Vector first_result_;
  double search_seconds_ = 0;
  std::vector<std::string> notes_;
};

} // namespace parareal::study
