"""The job script outlasts its time limit."""

import json
import os

from cluster import ClusterTest, output_of
from support import COMMAND, ROOT, SMALL, needs_open_mpi

setUpModule = needs_open_mpi


class Limits(ClusterTest):
    def submit(self, *options):
        # Slurm looks at its limits every 30 s, and sends this signal at the first look.
        self.execute("sbatch", "-N", 4, "--time=1", "--signal=B:USR1@59", "--output=log", ROOT / "scripts/solve.slurm", *options,
                     env={**os.environ, "PARAREAL": str(COMMAND)})
        self.wait_for(lambda: not output_of("squeue", "--noheader"), 600)
        return (self.folder / "log").read_text()

    def test_a_job_that_needs_three_limits(self):
        log = self.submit(*SMALL, "--slices", 16, "--cost-fine", 1.9, "--cost-coarse", 0.001, "--verify", "--output", "out", "--json", "run.json")
        self.assertGreaterEqual(log.count("goes back to the queue"), 2, log)
        record = json.loads((self.folder / "run.json").read_text())
        self.assertEqual((record["converged"], record["ranks"], record["restarts"]), (True, 4, 0))
        self.assertLess(record["error_vs_sequential"], 1e-5)
        self.assertEqual(len(list(self.folder.glob("out/*.vtu"))), 17)

    def test_only_the_warned_task_of_an_array_is_queued_again(self):
        job = self.execute("sbatch", "--parsable", "--array=0-1", "--output=log-%a", ROOT / "scripts/solve.slurm", *SMALL, "--cost-fine", 60,
                           "--cost-coarse", 0.001, env={**os.environ, "PARAREAL": str(COMMAND)}).stdout.strip()
        self.addCleanup(self.wait_for, lambda: not output_of("squeue", "--noheader"))
        self.addCleanup(self.execute, "scancel", job)
        self.wait_for(lambda: len(list(self.folder.glob("checkpoint-*"))) == 2)
        self.execute("scancel", "--batch", "--signal=USR1", f"{job}_1")  # The last task has the array's own number.

        def restarts():
            return dict(line.split() for line in output_of("squeue", "--noheader", "--array", "--Format=ArrayTaskID,RestartCnt").splitlines())

        self.wait_for(lambda: restarts().get("1") == "1")
        self.assertEqual(restarts()["0"], "0")

    def test_a_run_that_ends_otherwise_is_not_queued_again(self):
        self.assertRegex(self.submit(*SMALL, "--max-iterations=1", "--ranks=2"), "(?s)on 2 real ranks(?!.*queue).*NOT CONVERGED")
