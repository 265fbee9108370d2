// What the rest of the program may know about a problem. It describes properties, and never the problem's kind.
#pragma once

#include <complex>
#include <optional>
#include <vector>

namespace parareal {

/// The size of a mesh, from which the memory of its matrices and factors can be guessed before they exist.
struct MeshSize {
  std::size_t vertices = 0;
  int dimension = 3;
  std::size_t on_surface = 1; ///< About how many vertices lie on a solid's surface. A thin solid has many.
};

/// The properties of a problem that decide which methods apply to it, and what they cost.
struct Traits {
  /// Whether each step solves sparse systems, so that --solver and --space-ranks apply.
  bool sparse = false;
  /// Whether the equations are linear in the unknowns, which a fitted coarse solver needs.
  bool linear = false;
  /// Whether the matrices never change and the loads are sums of fixed shapes, so that one factorization serves a run.
  bool constant_matrices = false;
  /// Whether the constant matrices are symmetric, so that slices can be solved in batches, and iteratively.
  bool symmetric = false;
  /// Whether the mass matrix is known to be positive definite, so that nothing needs to check it.
  bool definite_mass = false;
  /// Whether other programs do the stepping, so that nothing is known about their schemes or their modes.
  bool external = false;
  std::size_t mass_entries = 0;      ///< The number of nonzeros in the constant mass matrix, if there is one.
  std::size_t stiffness_entries = 0; ///< The number of nonzeros in the constant stiffness matrix, if there is one.
  std::optional<MeshSize> mesh_size{};
  bool emits = false; ///< Whether the fine solver's samples are rows of output, in the form of `add_row`.

  /// Whether each step assembles its sparse systems anew and iterates, so that its cost depends on the state.
  [[nodiscard]] bool assembles_each_step() const { return sparse && !constant_matrices; }
};

/// The size of the Cholesky factor of a problem's matrices.
struct FactorSize {
  std::size_t nonzeros = 0;
  std::size_t stored_values = 0; ///< The doubles that it takes in memory, with the zeros that pad its dense blocks.
};

/// How a problem's solution moves, as far as that is known before a run. Rates are in units of one over time.
struct Dynamics {
  /// Rates of modes that were sampled along a rough solution, with the decay as the real part and the angular
  /// frequency as the imaginary part. If there are any, they take the place of the three bounds below.
  std::vector<std::complex<double>> sampled_rates{};
  std::optional<double> fastest_decay{}; ///< About the largest decay rate of any mode, if it is known.
  double fastest_turning = 0;            ///< About the largest angular frequency of any mode.
  double slowest_decay = 0;              ///< A rate that some mode does not exceed. Below zero, that mode grows.
  bool driven = false;                   ///< Whether the loads may change in time, and so keep exciting the modes.
  std::size_t load_signals = 0;          ///< The number of independent functions of time in the loads.
  bool reducible = false;                ///< Whether a reduced coarse solver is likely to apply.
  bool keeps_stiff_modes = false; ///< Whether the fine solver fails to damp stiff modes, which a basis must then hold.
};

} // namespace parareal
