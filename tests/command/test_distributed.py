"""Checkpoints of a state that is distributed in space. PARAREAL_KILLS raises the count of kills."""

import os
import random
import shutil
import time

from processes import ProcessTest
from support import BUILD, MPIEXEC, ROOT

PROGRAM = BUILD / "tests/distributed"
SCHEDULES = ("sync", "pipelined", "multilevel")


class Distributed(ProcessTest):
    def run_to(self, folder, iterations=0, ranks=4, schedule="pipelined"):
        error, solves, *warnings = self.execute(MPIEXEC, "-n", ranks, PROGRAM, folder, schedule, iterations, 0).stdout.split(maxsplit=2)
        if iterations == 0:
            self.assertLess(float(error), 1e-8)
        return int(solves), "".join(warnings)

    def test_parts_of_different_solves_are_not_paired(self):
        self.run_to("early", 1)
        self.run_to("late", 4)
        shutil.copy(self.folder / "early/slice-0000001.part-1.ckpt", self.folder / "late")
        self.assertRegex(self.run_to("late")[1], "different solves.*slice 1$")

    def test_a_missing_or_damaged_part(self):
        fresh, _ = self.run_to("saved")
        (self.folder / "saved/slice-0000003.part-1.ckpt").unlink()
        self.write("saved/slice-0000008.ckpt", "PARAREAL")
        solves, warnings = self.run_to("saved", ranks=6, schedule="sync")
        self.assertRegex(warnings, "(?s)missing.*slice 3.*damaged.*slice 8")
        self.assertLess(solves, fresh)

    def test_stored_parts_still_open(self):
        fresh, _ = self.run_to("fresh")
        for version, pattern in ((1, "only a first guess"), (2, "^$")):
            shutil.copytree(ROOT / f"tests/formats/{version}/parts", self.folder / str(version))
            solves, warnings = self.run_to(version)
            self.assertRegex(warnings, pattern)
            self.assertLess(solves, fresh / 2)

    def test_killed_runs_resume(self):
        draws = random.Random(4)
        for kill in range(int(os.environ.get("PARAREAL_KILLS", 5))):
            folder = self.folder / f"saved-{kill}"
            process = self.spawn(MPIEXEC, "-n", draws.choice((2, 4, 6)), PROGRAM, folder, draws.choice(SCHEDULES), 0, 0.004)
            self.wait_for(lambda: list(folder.glob("*.ckpt")))
            time.sleep(draws.uniform(0, 0.1))
            self.kill_all(process)
            self.run_to(folder, ranks=draws.choice((2, 4, 6)), schedule=draws.choice(SCHEDULES))
