// The one table of the fitted constants that --auto and the estimates of cost and memory rest on.
//
// Each section names the benchmark whose cases its constants were set on, and which shows whether a change helps. The
// constants were not tried on problems of other kinds. docs/reference/coarse-solvers.md and
// docs/reference/sparse-solvers.md explain the rules.
#pragma once

#include <array>
#include <cstddef>

namespace parareal::tuning {

// ---- When to choose what. Benchmark: benchmarks/convergence.py choice.

/// The speedup that Parareal must promise, since the model is rough and sequential stepping is sure.
inline constexpr double least_speedup = 1.1;
/// The numbers of steps in a slice that are tried for a coarse solver that steps.
inline constexpr std::array<std::size_t, 12> coarse_step_counts{1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256};
/// The largest share of the fine solver's solves that such a coarse solver may take.
inline constexpr double most_coarse_share = 0.5;
/// The fewest solves that are tried for a fitted coarse solver.
inline constexpr std::size_t fewest_fitted_solves = 2;
/// The most solves that are tried for a fitted coarse solver.
inline constexpr std::size_t most_fitted_solves = 6;
/// The limit on a trial basis falls by one mode in this many at a time, until the basis would no longer lose its lead.
inline constexpr std::size_t basis_search_divisor = 16;
/// A trial basis may then exceed that limit by one mode in this many, since the model is rough.
inline constexpr std::size_t basis_margin_divisor = 4;
/// The factor by which --auto must promise to be faster before a run without it gets a hint.
inline constexpr double least_gain_for_hint = 1.5;
/// The modelled seconds below which a run is too short for a hint.
inline constexpr double least_seconds_for_hint = 0.02;
/// The fewest ranks in time on which Parareal is chosen for a user's programs. No benchmark is needed: programs do not
/// batch, so two iterations on two ranks take as long as sequential stepping.
inline constexpr int fewest_ranks_for_programs = 3;

// ---- How many iterations a run takes. Benchmark: benchmarks/convergence.py choice.

/// The decay of the stiffest mode over one slice, as an exponent, where a problem does not tell it.
inline constexpr double assumed_stiffness = 1e4;
/// The ratio between the wave numbers of one sampled mode and the next.
inline constexpr double wave_ratio = 0.75;
/// The change over one slice, as an exponent, below which modes are too slow to matter and are not sampled.
inline constexpr double slowest_sampled_mode = 0.02;
/// The growth over one slice, as an exponent, from which a mode counts as growing.
inline constexpr double least_growth = 1e-3;
/// The factor by which the tolerance is tightened for an ODE, whose frozen Jacobians miss some of the coarse error.
inline constexpr double sampled_rates_margin = 4;
/// The fewest iterations from which secant acceleration is assumed to save any.
inline constexpr std::size_t fewest_iterations_to_accelerate = 5;
/// Secant acceleration is assumed to save one iteration in this many.
inline constexpr std::size_t acceleration_divisor = 4;

// ---- How large a reduced basis gets. Benchmark: benchmarks/convergence.py simulated.

/// The modes that each digit of accuracy takes.
inline constexpr double modes_per_digit = 5.5;
/// The fewest modes that any accuracy takes.
inline constexpr double fewest_modes = 8;
/// The share of further modes that each load signal adds.
inline constexpr double modes_per_signal = 0.5;
/// The factor on the modes where the fine solver leaves stiff modes undamped.
inline constexpr double modes_for_stiff_part = 2.5;

// ---- What noise costs `multilevel`. Benchmark: benchmarks/multilevel.py scaling.

/// The largest of n normal draws is taken to be this share of √(2 ln n).
inline constexpr double largest_draw_share = 0.85;
/// The share of the wait for the slowest rank that is charged, since the other schedules lose the rest too.
inline constexpr double charged_wait_share = 0.5;

// ---- What the direct solver costs. Benchmark: benchmarks/speed.py step.

/// The bytes that one core reads in a second. All work is counted in bytes, and this turns them into time.
inline constexpr double bytes_per_second = 25e9;
/// The seconds that even the smallest solve takes.
inline constexpr double least_solve_seconds = 1e-7;
/// The share of a solve that each state adds to a narrow batch, which waits on memory.
inline constexpr double narrow_batch_slope = 0.04;
/// The states that a wide batch, which waits on arithmetic, solves in the time of one solve.
inline constexpr double wide_batch_states = 5.5;
/// The states' worth of bytes that a solve reads if its factor's size is not known, as with LU.
inline constexpr double unknown_factor_states = 100;
/// The states that secant acceleration reads for a slice, to learn a pair and to extrapolate with half of its pairs.
inline constexpr double secant_states = 25;

// ---- What a problem costs that assembles in each step. Benchmark: benchmarks/convergence.py choice.

/// The seconds that one stage takes for each unknown.
inline constexpr double assembled_seconds_per_unknown = 1e-6;
/// How many times longer a stage takes in the coarse solver, whose first guess is worse.
inline constexpr double coarse_stage_factor = 3;

// ---- What the iterative solver costs, and when it wins. Benchmarks: benchmarks/large.py solvers, setup and choice.

/// The states that an iteration of conjugate gradients reads for each one that it solves for.
inline constexpr double states_per_product = 10;
/// The iterations of conjugate gradients that take as long as one coarse solve with multigrid.
inline constexpr double products_per_multigrid_solve = 90;
/// The share of a coarse solve with multigrid that a fine one takes, since it starts from a better guess.
inline constexpr double fine_multigrid_share = 0.5;
/// A step's condition number is taken to be 1 + step × fastest decay rate / this.
inline constexpr double stiffness_divisor = 5;
/// The iterations of conjugate gradients that a fine step takes whatever its condition number.
inline constexpr double least_products = 2;
/// The further iterations for each unit of the condition number's square root.
inline constexpr double products_per_root = 1.7;
/// The solves with multigrid that take as long as setting it up.
inline constexpr double multigrid_setup_solves = 3;
/// The bytes that could be read while one unknown is ordered for the direct solver.
inline constexpr double ordering_bytes_per_unknown = 2e5;
/// Factorizing takes as long as reading this many times (the factor's bytes)² / unknowns.
inline constexpr double factorizing_factor = 0.05;
/// The factor by which the iterative solver must promise to be faster, since its cost is less sure.
inline constexpr double least_iterative_gain = 1.2;
/// The modelled seconds below which a run keeps the direct solver in any case.
inline constexpr double least_seconds_to_iterate = 3;

// ---- How much memory a run takes. Benchmark: benchmarks/large.py memory.

/// The bytes for each unknown of a solid, to read and assemble it.
inline constexpr double load_bytes_per_unknown = 700;
/// The bytes for each unknown of a solid in the iterative fine solver, with what is left of the mesh.
inline constexpr double step_bytes_per_unknown = 900;
/// The bytes for each unknown of a solid in one multigrid hierarchy.
inline constexpr double multigrid_bytes_per_unknown = 600;
/// The entries in one row of a solid's matrix. Other matrices count as a solid with as many entries in all.
inline constexpr double solid_entries_per_row = 15;
/// How many times more memory an unknown takes in a problem that assembles in each step.
inline constexpr double assembling_memory_factor = 2;
/// A factor on a surface mesh of n vertices takes this many times n log₂ n bytes.
inline constexpr double surface_factor_bytes = 25;
/// A factor on a solid mesh of n vertices takes this many times n⁴ᐟ³ bytes.
inline constexpr double solid_factor_bytes = 60;
/// On a thin solid with s of its n vertices on the surface, a factor takes only this many times n² / s bytes.
inline constexpr double thin_factor_bytes = 600;
/// A true factor is at most this many times larger than the guess from its mesh.
inline constexpr double worst_factor_excess = 4;
/// The factor of a problem that assembles in each step is taken to be this many times the guess.
inline constexpr double assembling_factor_excess = 1.5;
/// How many times its own size a factor takes while it is being computed.
inline constexpr double factorizing_memory_factor = 1.15;
/// The ranks of a node are taken to share their factors if the shared memory holds this many of them.
inline constexpr double factors_to_share = 2.5;
/// The share of the free memory that acceleration and a basis may take.
inline constexpr double optional_memory_share = 0.5;

// ---- The network that a real run assumes. These are typical of InfiniBand, and come from no benchmark.

/// The seconds that an empty message takes between neighbouring ranks.
inline constexpr double latency = 2e-6;
/// The bytes that pass between neighbouring ranks in a second.
inline constexpr double bandwidth = 4e9;

// A real run's time differs from a prediction for these reasons, each as the σ of a log-normal factor.
// docs/measurements.md says how often the ranges hold that follow from them.

inline constexpr double error_with_imposed_costs = 0.015; ///< The simulator itself is not exact.
/// A calibration times a few slices for a few seconds, and the run's solves may cost more or less than those.
inline constexpr double error_of_measured_costs = 0.06;
inline constexpr double assumed_drift = 0.05; ///< It stands in for the drift of a calibration that has not measured it.
/// The iterations of a schedule that is not repeatable depend on its timing.
inline constexpr double error_of_timed_iterations = 0.05;

} // namespace parareal::tuning
