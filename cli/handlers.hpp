// The functions that run the commands of the `parareal` program. Each returns the exit code, and throws InputError for
// bad input.
#pragma once

#include "analysis/paper.hpp"
#include "cli/arguments.hpp"

namespace parareal::cli {

/// Runs Parareal on real MPI ranks, and reports the run.
int solve_command(const Arguments& arguments);
/// Says whether Parareal will pay, from a few solves on real MPI ranks.
int assess_command(const Arguments& arguments);
/// Measures a problem's costs and the network on real ranks, and writes a calibration and a SimGrid platform.
int calibrate_command(const Arguments& arguments);

/// Simulates one run of a problem, or of a user's own program, on a model of a cluster.
int simulate_command(const Arguments& arguments);
/// Simulates a grid of runs, and recommends the best. A sweep that was interrupted goes on where it ended.
int sweep_command(const Arguments& arguments);
/// Writes the SimGrid XML of a cluster that is described by a few numbers.
int platform_command(const Arguments& arguments);
/// Simulates Tables 1 and 2 of Magoulès and Gbikpi-Benissan's paper, and shows its figures beside ours.
int paper_command(const Arguments& arguments);

/// Shows what a mesh, matrix, platform or table file holds.
int inspect_command(const Arguments& arguments);
/// Prints the run time of each schedule by the cost model.
int predict_command(const Arguments& arguments);
/// Tries the user's programs for the fine and the coarse solver on the first slice. It returns 1 if it finds a fault.
int check_command(const Arguments& arguments);
/// Prints how fast Parareal will converge on a linear problem, and whether it can pay off.
int bounds_command(const Arguments& arguments);
/// Compares the cost model and the simulation with real runs. It returns 1 if an error is past --max-error.
int validate_command(const Arguments& arguments);
/// Writes an HTML report from the JSON files of earlier commands.
int report_command(const Arguments& arguments);

/// Simulates the paper's tables, on a mesh of the size that --nodes gives.
[[nodiscard]] PaperResult simulate_paper(const Arguments& arguments);

} // namespace parareal::cli
