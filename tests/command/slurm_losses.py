"""Runs that lose a rank or a node. PARAREAL_KILLS raises their count."""

import json
import os
import random
import signal
import time

from cluster import NODES, ClusterTest, leftovers, output_of, ranks_on
from processes import words_of
from support import COMMAND, PARALLEL, ROOT, SMALL, has_hypre, needs_open_mpi

setUpModule = needs_open_mpi
JOB = (*SMALL, "--slices", 24, "--cost-fine", 0.06, "--cost-coarse", 0.0005, "--verify", "--lost-after", 3, "--json", "-")


class Losses(ClusterTest):
    def start(self, name, *options, tasks=8, ranks=8):
        return self.spawn("salloc", "--quiet", "--no-kill", "-N", 4, "-n", tasks, COMMAND, "solve", *JOB, "--ranks", ranks, "--checkpoint", name, *options)

    def record_of(self, process):
        output, errors = process.communicate(timeout=120)
        self.assertEqual(process.returncode, 0, errors)
        record = json.loads(output)
        self.assertLess(record["error_vs_sequential"], 1e-5)
        self.wait_for(lambda: not leftovers())  # Slurm may wait 30 s before it kills the ranks of a step that has lost a node.
        return record

    def test_random_losses(self):
        draws = random.Random(5)
        for run in range(int(os.environ.get("PARAREAL_KILLS", 6))):
            how, node = ("rank", "off", "cut")[run % 3], "n1" if run < 3 else draws.choice(NODES)
            schedule, moment = draws.choice(PARALLEL), draws.choice((0, 1, 1, 1)) * draws.uniform(0, 1.3)
            with self.subTest(run=run, how=how, node=node, schedule=schedule, moment=moment):
                process = self.start(f"saved-{run}", "--restarts", 1, "--schedule", schedule, "--output", f"out-{run}")
                self.wait_for(lambda: ranks_on(node))
                time.sleep(moment)
                if how == "rank":
                    os.kill(draws.choice(ranks_on(node)), signal.SIGKILL)
                else:
                    self.execute("node-power", how, node)
                try:
                    record = self.record_of(process)
                finally:
                    if how != "rank":
                        self.revive(node)
                self.assertEqual((record["restarts"], record["ranks"], record["losses"][0]["hosts"]), (1, 8, []) if how == "rank" else (1, 6, [node]))
                self.assertEqual(len(list((self.folder / f"out-{run}").glob("*.vtu"))), 25)

    def test_a_job_that_exports_nothing_keeps_its_healthy_nodes(self):
        settings = [f"export {name}='{value}'" for name, value in os.environ.items() if name.startswith(("OMPI_", "SLURM_CONF"))]
        script = self.write("job.sh", "\n".join(["#!/bin/bash", *settings, f'PARAREAL="{COMMAND}" exec bash "{ROOT}/scripts/solve.slurm" "$@"']))
        self.execute("sbatch", "--export=NONE", "-N", 2, "-n", 4, "--output=log", script, *JOB[:-1], "run.json", "--checkpoint", "saved")
        self.wait_for(lambda: list(self.folder.glob("saved/*.ckpt")) or not output_of("squeue", "--noheader"))
        os.kill(next(rank for node in NODES for rank in ranks_on(node) if words_of(rank)[1] == "rank"), signal.SIGKILL)
        self.wait_for(lambda: not output_of("squeue", "--noheader"))
        self.assertTrue((self.folder / "run.json").exists(), (self.folder / "log").read_text())
        record = json.loads((self.folder / "run.json").read_text())
        self.assertEqual((record["restarts"], record["ranks"], record["losses"][0]["hosts"]), (1, 4, []))

    def test_whole_groups_in_space_go_on(self):
        if not has_hypre():
            self.skipTest("this build has no hypre")
        process = self.start("saved", "--restarts", 1, "--space-ranks", 4, "--fine-steps", 1, "--window", 4)
        self.wait_for(lambda: list(self.folder.glob("saved/*.ckpt")))
        self.execute("node-power", "off", "n4")
        self.addCleanup(self.revive, "n4")
        record = self.record_of(process)
        self.assertEqual((record["restarts"], record["ranks"], record["space_ranks"]), (1, 4, 4))

    def test_spare_slots_and_srun_as_the_launcher(self):
        process = self.start("saved", "--restarts", 2, "--mpiexec", "srun --mpi=pmix", ranks=6)
        self.wait_for(lambda: list(self.folder.glob("saved/*.ckpt")))
        self.execute("node-power", "off", "n2")
        self.addCleanup(self.revive, "n2")
        record = self.record_of(process)
        self.assertEqual((record["restarts"], record["ranks"], record["losses"][0]["hosts"]), (1, 6, ["n2"]))
