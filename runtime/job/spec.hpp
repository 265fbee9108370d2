// One run of a built-in problem or a user's files, as typed values.
#pragma once

#include "parareal/options.hpp"
#include "problems/heat_data.hpp"
#include "problems/stepping.hpp"

namespace parareal {

enum class ProblemKind { apartment, brusselator, lorenz, mesh, matrices, program };

struct ProblemSpec {
  ProblemKind kind = ProblemKind::apartment;
  std::size_t nodes = 0; ///< of the apartment
  double min_cell = 0;
  std::string mesh{};
  HeatData heat{};
  std::string mass{};
  std::string stiffness{};
  std::string system{};
  std::string input{};
  std::vector<double> input_values{};
  std::string output_matrix{};
  std::vector<double> initial_values{}; ///< one for all unknowns; none: the problem's default
  std::string initial_file{};
};

struct JobSpec {
  ProblemSpec problem{};
  int ranks = 1;
  std::size_t slices = 16;
  double t_start = 0;
  double t_end = 0;
  Stepping fine{Scheme::backward_euler, 100};
  Stepping coarse{};
  Options options{};
  bool verify = false;
  std::string output{};
  bool overwrite = false;

  [[nodiscard]] Discretisation discretisation() const {
    return {fine, coarse, (t_end - t_start) / static_cast<double>(slices)};
  }
  /// The most slices that one rank holds at a time.
  [[nodiscard]] std::size_t slices_per_rank() const {
    const std::size_t at_once = options.window == 0 ? slices : std::min(slices, options.window);
    return (at_once + static_cast<std::size_t>(ranks) - 1) / static_cast<std::size_t>(ranks);
  }
};

} // namespace parareal
