#!/usr/bin/env bash
#SBATCH --job-name=parareal-validate
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --time=01:00:00
#
# Calibrates and runs each schedule three times, on the ranks of this job. The arguments describe the problem:
#   sbatch validate.slurm --mesh part.msh --dirichlet base=20 --initial 80 --slices 32
# Then bring the folder back to a machine that has SimGrid:
#   parareal validate --calibration validation-JOBID/calibration.json validation-JOBID/run-*.json --report report.html
# PARAREAL names the command if it is not on the PATH, and LAUNCHER replaces srun.
set -euo pipefail
parareal=${PARAREAL:-parareal}
read -ra launcher <<<"${LAUNCHER:-srun}"
out="validation-${SLURM_JOB_ID:-local}"

"${launcher[@]}" "$parareal" calibrate "$@" --json "$out/calibration.json" --output "$out/platform.xml"
for repeat in 1 2 3; do
  for schedule in sync pipelined async eager; do
    "${launcher[@]}" "$parareal" solve "$@" --schedule "$schedule" --json "$out/run-$schedule-$repeat.json"
  done
done
