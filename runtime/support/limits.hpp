// The largest inputs that are accepted. Anything larger is refused with an error. docs/reference/limits.md lists the
// limits.
#pragma once

#include <cstddef>

namespace parareal::limits {

inline constexpr std::size_t slices = 1'000'000;     ///< The most time slices in a run.
inline constexpr std::size_t logged_slices = 16'384; ///< The most slices of a run that keeps a log for replays.
inline constexpr std::size_t levels = 64;            ///< The most levels of the `multilevel` schedule.
inline constexpr std::size_t steps = 1'000'000'000;  ///< The most time steps in a slice, and the most iterations.
/// The most mesh nodes, matrix rows or values that an input may have.
inline constexpr std::size_t unknowns = 50'000'000;
inline constexpr std::size_t state_numbers = 2'000'000'000; ///< The most doubles in a state that the library is given.
inline constexpr std::size_t entries = 1'000'000'000;       ///< The most entries in a Matrix Market file.
/// The most physical groups that one Gmsh entity may be in, since its elements are stored once for each group.
inline constexpr std::size_t groups = 1'000;
inline constexpr std::size_t ranks = 100'000;          ///< The most MPI ranks of a job.
inline constexpr std::size_t simulated_ranks = 8'192;  ///< The most ranks in a simulation.
inline constexpr std::size_t hosts = 100'000;          ///< The most hosts of a platform.
inline constexpr std::size_t payload = 16'000'000'000; ///< The most bytes of `Options::payload`.
inline constexpr std::size_t sweep_runs = 100'000;     ///< The most runs in one parameter sweep.
inline constexpr std::size_t sweep_jobs = 1'024;       ///< The most simulations that a sweep runs at the same time.
inline constexpr std::size_t repeats = 1'000;          ///< The most times that a validation repeats a run.
/// The most restarts of a job, and the most retries of an external command.
inline constexpr std::size_t restarts = 1'000;
inline constexpr std::size_t table_lines = 10'000'000;   ///< The most lines in a table file.
inline constexpr std::size_t table_columns = 10'000;     ///< The most columns in a table file.
inline constexpr std::size_t formula_characters = 4'000; ///< The most characters in a user's formula.
inline constexpr std::size_t probes = 1'000;             ///< The most points at which a run samples its solution.
/// The most values that all probes together may record in one slice.
inline constexpr std::size_t probe_samples = 10'000'000;
inline constexpr double seconds = 1e9; ///< The longest cost, delay or interval that an option may give.

} // namespace parareal::limits
