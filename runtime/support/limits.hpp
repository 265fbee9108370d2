// The largest inputs that are accepted. docs/commands.md lists them.
#pragma once

#include <cstddef>

namespace parareal::limits {

inline constexpr std::size_t slices = 1'000'000;
inline constexpr std::size_t levels = 64;
inline constexpr std::size_t steps = 1'000'000'000;
inline constexpr std::size_t unknowns = 50'000'000;
inline constexpr std::size_t state_numbers = 2'000'000'000;
inline constexpr std::size_t entries = 1'000'000'000;
inline constexpr std::size_t groups = 1'000; ///< of one Gmsh entity, whose elements are stored once for each
inline constexpr std::size_t ranks = 100'000;
inline constexpr std::size_t simulated_ranks = 8'192;
inline constexpr std::size_t hosts = 100'000;
inline constexpr std::size_t payload = 16'000'000'000;
inline constexpr std::size_t sweep_runs = 100'000;
inline constexpr std::size_t sweep_jobs = 1'024;
inline constexpr std::size_t repeats = 1'000;
inline constexpr std::size_t restarts = 1'000;
inline constexpr std::size_t table_lines = 10'000'000;
inline constexpr std::size_t table_columns = 10'000;
inline constexpr std::size_t formula_characters = 4'000;
inline constexpr std::size_t probes = 1'000;
inline constexpr std::size_t probe_samples = 10'000'000; ///< in one slice
inline constexpr double seconds = 1e9;

} // namespace parareal::limits
