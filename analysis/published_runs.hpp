// Timings that others have published of real clusters. docs/reference/validation.md has their sources in full.
#pragma once

#include <array>
#include <cstddef>

namespace parareal::published_runs {

/// A run of pipelined Parareal on Piz Daint, with one rank on each node. The figures are from the logs of the program
/// StencilParareal (github.com/andyspiros/StencilParareal, commit fc9336b).
struct DaintRun {
  bool on_gpus;
  int ranks;
  double cost_fine; ///< The logged sequential time, divided by the slices.
  double
      cost_coarse; ///< It follows from the logged bound on the speedup, for which both solvers were timed beforehand.
  double seconds;  ///< The measured time of the run.
};
inline constexpr std::size_t daint_iterations = 3;
inline constexpr std::size_t daint_state_bytes = sizeof(double) * 128 * 128 * 128;
inline constexpr std::array<DaintRun, 18> daint{{
    {true, 4, 47.777, 0.54152, 147.234},
    {true, 8, 23.891, 0.2707, 74.7357},
    {true, 16, 11.946, 0.14366, 38.5135},
    {true, 32, 5.9689, 0.067664, 20.468},
    {true, 64, 2.9856, 0.035911, 11.5254},
    {true, 128, 1.4931, 0.017966, 7.27683},
    {false, 4, 225.59, 2.3001, 694.402},
    {false, 4, 225.34, 2.2087, 693.16},
    {false, 8, 113.91, 1.1258, 352.915},
    {false, 8, 113.57, 1.1219, 351.268},
    {false, 16, 56.688, 0.56786, 179.938},
    {false, 16, 56.185, 0.54938, 181.148},
    {false, 32, 28.315, 0.28794, 94.8166},
    {false, 32, 28.315, 0.28582, 94.9403},
    {false, 64, 14.206, 0.14285, 51.8431},
    {false, 64, 14.197, 0.13939, 51.894},
    {false, 128, 7.0622, 0.069593, 30.4668},
    {false, 128, 7.0773, 0.070748, 30.5802},
}};

/// A run of pipelined Parareal on the cores of one node of Piz Dora, as the mean of five. The figures are D. Ruprecht's
/// (doi:10.1007/978-3-319-64203-1_48, and github.com/Parallel-in-Time/PararealF90, commit a8318a7).
struct DoraRun {
  int ranks;
  double fine_alone;   ///< The sequential time of the fine solver, divided by the slices.
  double coarse_alone; ///< The sequential time of the coarse solver, divided by the slices.
  double fine_in_run;  ///< The mean time of one fine solve in the run itself, while all ranks were busy.
  double seconds;      ///< The measured time of the run.
};
inline constexpr std::size_t dora_iterations = 4;
inline constexpr std::array<DoraRun, 7> dora{{
    {2, 4.734, 0.045, 4.7385, 19.234},
    {4, 2.367, 0.0225, 2.5675, 10.480},
    {6, 1.578, 0.015, 1.8188, 7.444},
    {8, 1.1835, 0.01125, 1.436, 5.914},
    {10, 0.9468, 0.009, 1.1513, 4.772},
    {12, 0.789, 0.0075, 0.9695, 4.050},
    {24, 0.3945, 0.00375, 0.4838, 2.152},
}};

/// The time of a message one way between two nodes of Cambridge's CSD3, from the Intel MPI Benchmarks' PingPong. The
/// figures are StackHPC's (github.com/stackhpc/hpc-tests, commit f735aa2).
struct Csd3Message {
  std::size_t bytes;
  double microseconds;
};
inline constexpr std::size_t csd3_outlier_bytes = 256; ///< The time for this size is far above both of its neighbours.
inline constexpr std::array<Csd3Message, 24> csd3{
    {{0, 1.00},       {1, 0.98},       {2, 1.01},       {4, 1.02},        {8, 0.99},         {16, 1.00},
     {32, 1.03},      {64, 1.12},      {128, 1.16},     {256, 2.46},      {512, 1.47},       {1024, 1.62},
     {2048, 2.26},    {4096, 3.07},    {8192, 4.26},    {16384, 5.83},    {32768, 8.23},     {65536, 11.22},
     {131072, 17.29}, {262144, 28.12}, {524288, 49.27}, {1048576, 91.56}, {2097152, 176.75}, {4194304, 348.15}}};

} // namespace parareal::published_runs
