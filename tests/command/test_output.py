"""Emitted rows: from programs, in their millions, and across kills."""

import os
import random
import shlex
import shutil
import time
import unittest

from processes import ProcessTest
from support import BUILD, COSTS, MPIEXEC, PYTHON, SIMULATES, STEPPER, measures_memory, python_has

WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
MANY_ROWS = """
import resource, sys, time, numpy as np, parareal
slices, rows, streams = map(int, sys.argv[1:4])
def fine(u, t0, t1):
    time.sleep(float(sys.argv[4]))
    for t in (t0 + np.arange(1, rows + 1) / rows).tolist():
        parareal.emit(t, u * 0.999 ** (t - t0))
    return u * 0.999
seen = [0]
def on_emit(t, value):
    seen[0] += 1
    assert abs(t - seen[0] / rows) < 1e-9 and abs(value - 0.999 ** t) < 1e-8
result = parareal.solve(1.0, np.arange(slices + 1), fine, lambda u, t0, t1: u * float(sys.argv[5]), tolerance=1e-9, on_emit=on_emit if streams else None,
                        **({"checkpoint": "saved", "resume": True, "checkpoint_interval": 0} if sys.argv[6:] else {}))
if not streams:
    np.testing.assert_allclose(result.t, np.arange(1, slices * rows + 1) / rows, rtol=1e-14)
    np.testing.assert_allclose(result.y, 0.999 ** result.t, atol=1e-8)
if result.rank == 0:
    print(seen[0] + result.t.size, 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def emitting(lines, steps=20):
    """A fine command that steps as STEPPER does, and emits what the shell code `lines` prints. There, $a and $b are the times, and $u the first unknown."""
    script = f'a=$1 b=$2 out=$3 emit=$4; shift 4; "$@" && u=$(head -n 1 "$out") && {{ {lines}; }} > "$emit"'
    return f"sh -c {shlex.quote(script)} sh {{start}} {{end}} {{output}} {{emit}} {STEPPER.format(steps)}"


class Programs(ProcessTest):
    def job(self, fine, coarse=("--coarse-command", STEPPER.format(1))):
        self.write("start.txt", "1\n2\n")
        return ("--fine-command", fine, *coarse, "--initial", "start.txt", "--t-end", 2, "--slices", 8, "--ranks", 2, "--output", "out", "--overwrite")

    def table(self, name):
        return [list(map(float, line.split(","))) for line in (self.folder / "out" / name).read_text().split()[1:]]

    def assert_rows_are_the_slice_ends(self):
        self.assertEqual([row[0] for row in self.table("emitted.csv")], [step / 4 for step in range(1, 9)])
        for row, state in zip(self.table("emitted.csv"), self.table("states.csv")[1:]):
            self.assertAlmostEqual(row[1], state[1], delta=1e-5)

    def test_rows_reach_the_output_of_every_kind_of_run(self):
        plain = self.job(emitting('echo "$b $u"'))
        stepper = self.job(emitting(r'printf "time,u\r\n\r\n%s,%s\r\n" $b $u', "{steps}"), ("--fine-steps", 100, "--window", 8))
        self.parareal("solve", *plain, "--checkpoint", "saved", "--max-iterations", 2, code=3)
        for run in (("solve", *plain, "--checkpoint", "saved", "--resume"), ("solve", *stepper), *([("simulate", *plain, *COSTS)] if SIMULATES else [])):
            self.parareal(*run)
            self.assert_rows_are_the_slice_ends()
            (self.folder / "out/emitted.csv").unlink()

    def test_a_slices_end_may_have_only_six_digits(self):
        job = self.job(emitting('printf "%g 1\\n" $b'))
        self.parareal("solve", *(3 if word == 8 else word for word in job))
        self.assertEqual(self.table("emitted.csv")[0], [2 / 3, 1])

    def test_unfit_rows_are_refused_by_their_cause(self):
        self.refused("t = 0.25, which is outside its slice", "solve", *self.job(emitting('echo "0.25 $u"')))
        for words, lines in (("emit.txt:2: this row has 1", 'echo "$b 1"; echo $b'), ("time must be the first", 'echo u,Time; echo "$b,$b"')):
            self.assertIn(words, self.parareal("solve", *self.job(emitting(lines)), code=1, env={**os.environ, "TMPDIR": str(self.folder)}).stderr)
        self.refused("only the fine program may emit", "solve", *self.job(emitting("true"), ("--coarse-command", emitting("true"))))
        self.refused("{emit}.*needs --output", "solve", *self.job(emitting("true"))[:-3])
        self.assertIn("wrote no row", self.json("solve", *self.job(emitting("true")))["warnings"][0])


@unittest.skipUnless(python_has("numpy"), "NumPy is absent")
class ManyRows(ProcessTest):
    def command(self, slices, rows, streams, *more):
        return (MPIEXEC, "-n", 2, PYTHON, "-c", MANY_ROWS, slices, rows, int(streams), *(more or (0, 0.999)))

    @measures_memory
    def test_memory_follows_the_rows_only_if_they_are_kept(self):
        def peak(slices, streams):
            rows, memory = map(int, self.execute(*self.command(slices, 1000, streams), env=WITH_PACKAGE).stdout.split())
            self.assertEqual(rows, 1000 * slices)
            return memory

        least = peak(16, True)
        self.assertLess(peak(1000, False) - least, 150 * 10**6)  # The run holds some copies of each row's 32 bytes, and the script's checks hold more.
        self.assertLess(peak(400, True) - least, 3 * 10**6)  # Keeping these rows would take 13 MB.

    def test_no_row_is_lost_or_repeated_over_twenty_kills(self):
        chance = random.Random(1)
        command = self.command(24, 50, False, 0.02, 0.95, "resume")
        kills = 0
        while kills < 20:
            started = time.time()
            process = self.spawn(*command, env=WITH_PACKAGE)
            self.wait_for(lambda: process.poll() is not None or any(file.stat().st_mtime > started for file in self.folder.glob("saved/*.ckpt")))
            time.sleep(0.04 * chance.random())
            if process.poll() is None:
                self.kill_all(process)
                kills += 1
            else:  # On a slow machine, each run gets far before its kill arrives, and so the job may end early.
                self.assertEqual(process.communicate()[0].split()[:1], ["1200"])
                shutil.rmtree(self.folder / "saved")
        self.assertEqual(self.execute(*command, env=WITH_PACKAGE).stdout.split()[0], "1200")
