#!/usr/bin/env bash
#SBATCH --job-name=parareal-validate
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --time=01:00:00
#
# Calibrates, runs each schedule three times on the tasks of this job, and writes validation-JOBID/report.html.
# Options before the script's name size the job, and those after it describe the problem:
#   sbatch --nodes=4 --ntasks-per-node=8 validate.slurm --mesh part.msh --dirichlet base=20 --initial 80 --slices 32
# Where parareal has no SimGrid, it prints the command that makes the report on another machine.
# PARAREAL names the command if it is not on the PATH. LAUNCHER, such as "srun --mpi=pmix", starts its ranks for it.
set -euo pipefail
parareal=${PARAREAL:-parareal}
read -ra launcher <<<"${LAUNCHER:-}"
export SLURM_EXPORT_ENV=ALL # After `sbatch --export=NONE`, srun would start the ranks with no environment.
out="validation-${SLURM_JOB_ID:-local}"
[[ -n "${LAUNCHER:-}" || " $* " == *" --ranks"[\ =]* ]] || set -- "$@" --ranks "${SLURM_NTASKS:-2}"

"${launcher[@]}" "$parareal" calibrate "$@" --json "$out/calibration.json" --output "$out/platform.xml"
for repeat in 1 2 3; do
  for schedule in sync pipelined async eager; do
    "${launcher[@]}" "$parareal" solve "$@" --schedule "$schedule" --json "$out/run-$schedule-$repeat.json"
  done
done

if [[ "$("$parareal" --version)" == *"SimGrid: not"* ]]; then
  echo "Copy $out to a machine whose parareal has SimGrid, and run there:"
  echo "  parareal validate --calibration $out/calibration.json $out/run-*.json --report report.html"
else
  "$parareal" validate --calibration "$out/calibration.json" "$out"/run-*.json --json "$out/validation.json" \
    --report "$out/report.html"
fi
