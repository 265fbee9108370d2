// What each command does with its arguments. All return the exit code.
#pragma once

#include "cli/arguments.hpp"

namespace parareal::cli {

int solve_command(const Arguments& arguments);
int calibrate_command(const Arguments& arguments);

int simulate_command(const Arguments& arguments);
int sweep_command(const Arguments& arguments);
int platform_command(const Arguments& arguments);
int paper_command(const Arguments& arguments);

int inspect_command(const Arguments& arguments);
int predict_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int bounds_command(const Arguments& arguments);
int validate_command(const Arguments& arguments);
int report_command(const Arguments& arguments);

} // namespace parareal::cli
