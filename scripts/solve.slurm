#!/usr/bin/env bash
#SBATCH --job-name=parareal
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
#
# Runs `parareal solve` on the tasks of this job, through any number of time limits and three lost nodes in each.
# Two minutes before the limit it saves and queues itself again. Options before the script's name size the job:
#   sbatch --nodes=4 --ntasks-per-node=8 --time=4:00:00 solve.slurm --mesh part.msh --slices 256 --output results
# Unless they are given, it adds --ranks, --checkpoint checkpoint-JOBID, --resume and --restarts 3.
# PARAREAL names the command if it is not on the PATH. MOST_REQUEUES (100) ends a job that gets nowhere.
set -uo pipefail
parareal=${PARAREAL:-parareal}
options=("$@")

add_unless_given() {
  for word in "${options[@]}"; do
    [[ "${word%%=*}" != "$1" ]] || return 0
  done
  options+=("$@")
}
add_unless_given --ranks "${SLURM_NTASKS:-${SLURM_JOB_NUM_NODES:?submit this script with sbatch}}"
add_unless_given --checkpoint "checkpoint-$SLURM_JOB_ID"
add_unless_given --resume
add_unless_given --restarts 3

# The shell runs a trap only between commands, so it waits for a run in the background.
warned=
run=
trap 'warned=yes; [[ -z "$run" ]] || kill -USR1 "$run" 2>/dev/null' USR1
"$parareal" solve "${options[@]}" &
run=$!
[[ -z "$warned" ]] || kill -USR1 "$run"
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

if [[ -n "$warned" && $status != 0 && $status != 2 ]]; then
  if ((${SLURM_RESTART_COUNT:-0} < ${MOST_REQUEUES:-100})); then
    # One task of a job array has the array's own number, which would stand for all of its tasks.
    job=${SLURM_ARRAY_TASK_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
    echo "The time limit is near: job ${job:=$SLURM_JOB_ID} goes back to the queue."
    scontrol requeue "$job" && exit
  fi
  echo "The job is not queued again. Submit it anew, with the same --checkpoint." >&2
fi
exit "$status"
