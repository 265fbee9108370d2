"""One solver and no coarse one: in simulations, from Python, and as a program."""

import json
import math
import os
import shutil
import unittest

from support import BUILD, MPIEXEC, PYTHON, ROOT, CommandTest, needs_simulator, python_has

WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
START = """
import unittest, numpy as np, parareal
def advance(u, t0, t1, steps): return u * (1 - np.array([1, 20]) * (t1 - t0) / steps) ** steps
job = (np.ones(2), np.linspace(0, 4, 17), parareal.Stepper(advance, steps=100))
wanted = advance(np.ones(2), 0, 4, 1600)
"""
DECAY = """awk -v a="$3" -v b="$4" -v n="$5" '{ printf "%.17g\\n", $1 * (1 - (b - a) / n) ^ n }' "$1" > "$2" """


class Ladder(CommandTest):
    def test_the_black_boxes_reach_their_simulated_speedups(self):
        needs_simulator()
        program = BUILD / "benchmarks/benchmark_ladder"
        for share, least in ((0, 9.5), (0.1, 13)):
            output = self.parareal("simulate", "--program", program, "--ranks", 64, "--", "tuned", "pipelined", share, "alone").stdout
            rows = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
            self.assertEqual(len(rows), 12)
            self.assertGreater(math.prod(row["ladder"] for row in rows) ** (1 / 12), least)
            self.assertLess(max(row["error"] / row["tolerance"] for row in rows), 10)

    @unittest.skipUnless(python_has("numpy"), "NumPy is absent")
    def test_python_on_real_ranks(self):
        self.execute(MPIEXEC, "-n", 2, PYTHON, "-c", START + """
result = parareal.solve(*job, window=16)
assert abs(result.state - wanted).max() < 1e-5 and result.ladder.coarse_steps == 3 and "fewest that are stable" in result.notes[0], result.notes
result.write_report("run.html")
assert parareal.self_check(job[0], 0, 0.25, job[2]) == []
assert "ignores its step count" in parareal.self_check(job[0], 0, 0.25, parareal.Stepper(lambda u, t0, t1, steps: advance(u, t0, t1, 99), 100))[0]
case = unittest.TestCase()
case.assertRaisesRegex(parareal.InputError, "parareal.Stepper", parareal.solve, *job[:2], advance)
case.assertRaisesRegex(parareal.InputError, "whole number", parareal.Stepper, advance, 1e2)
case.assertRaisesRegex((KeyError, parareal.RunError), "slip", parareal.solve, *job[:2], parareal.Stepper(lambda u, t0, t1, steps: {}["slip"], 100))
""", env=WITH_PACKAGE)
        self.assertIn("<h2>Timelines", self.drawn("run.html"))

    @unittest.skipUnless(python_has("numpy"), "NumPy is absent")
    def test_python_is_charged_for_every_step_and_turns_sequential_after_a_loss(self):
        needs_simulator()
        self.execute(PYTHON, "-c", START + """
result = parareal.simulate(*job, ranks=16, cost_step=0.5)
totals = result.record["timelines"][-1]["totals"]
assert abs(result.state - wanted).max() < 1e-5 and result.speedup > 2 and result.sequential.seconds == 800, result
assert abs(totals["fine"] - 50 * result.record["timelines"][-1]["fine_solves"]) < 1e-3 and totals["search"] > 5 and totals["middle"] > 5, totals

def turning(u, t0, t1, steps): return u * (1 + 1j * (t1 - t0) / steps) ** steps
long = (1j, np.linspace(0, 12, 65), parareal.Stepper(turning, 100))
tight, loose = (parareal.simulate(*long, ranks=2, cost_step=1, **options) for options in ({"tolerance": 1e-12}, {"error_share": 0.1}))
assert 0.9 < tight.speedup < 1 and tight.ladder.sequential_slices > 48 and "stepped sequentially" in tight.notes[-1], (tight, tight.notes)
assert loose.speedup > 1.3 and loose.ladder.window == 2, loose
""", env=WITH_PACKAGE)

    @unittest.skipUnless(python_has("numpy"), "NumPy is absent")
    def test_rungs_that_turn_unstable_later_do_not_loosen_the_error_share(self):
        needs_simulator()
        self.execute(PYTHON, "-c", """
import numpy as np, parareal
def advance(u, t0, t1, steps):
    for t in np.linspace(t0, t1, steps, endpoint=False):
        u = u - (t1 - t0) / steps * (1 + 10 * t) * (u - np.cos(t))
    return u
times = np.linspace(0, 6, 17)
wanted, finer = (np.array([advance(0.0, 0, t, steps * i) if i else 0.0 for i, t in enumerate(times)]) for steps in (100, 800))
for schedule in ("sync", "pipelined", "multilevel"):
    ends = []
    result = parareal.simulate(0.0, times, parareal.Stepper(advance, 100), ranks=16, schedule=schedule, error_share=0.1, cost_step=1,
                               observer=lambda u, t: ends.append(float(u)))
    assert max(abs(ends - wanted).max(), result.tolerance) < abs(wanted - finer).max(), (schedule, result.tolerance)
""", env=WITH_PACKAGE)

    def test_a_program_with_steps(self):
        self.write("decay.sh", DECAY)
        job = ("--fine-command", "sh decay.sh {input} {output} {start} {end} {steps}", "--fine-steps", 200, "--initial", self.write("u.txt", "1\n"),
               "--t-end", 1, "--slices", 4)
        self.assertIn("No fault", self.parareal("check", *job).stdout)
        record = self.json("solve", *job, "--ranks", 2, "--window", 4, "--checkpoint", "saved")
        self.assertAlmostEqual(record["final"]["max"], (1 - 1 / 800) ** 800, delta=1e-5)
        self.assertEqual((record["ladder"]["order"], record["options"]["fine_steps"]), (1, 200))
        self.refused("fine steps", "solve", *job[:3], 300, *job[4:], "--checkpoint", "saved", "--resume")
        self.refused("--error-share.*needs {steps}", "solve", "--fine-command", "true {input} {output}", *job[4:], "--error-share", 0.1)
        self.refused("both --iterations and --middle-rounds", "predict", *job, "--cost-step", 1)
        needs_simulator()
        self.assertRegex(self.parareal("simulate", *job, "--ranks", 4).stdout, "ladder .*% on the fine solver")
        run, = self.json("sweep", *job, "--cost-step", 1, "--ranks", 4, "--schedule", "pipelined", "--auto")["runs"]
        self.assert_close(run["model_seconds"], run["seconds"], 0.1)
        given = self.json("simulate", *job, "--cost-step", 1, "--ranks", 4, "--coarse-steps", 3)
        self.assertEqual(given["ladder"]["coarse_steps"], 3)

    @unittest.skipUnless(shutil.which("FreeFem++-nw"), "FreeFEM is absent")
    def test_freefem(self):
        done = self.parareal("solve", "--config", "freefem-steps.ini", "--ranks", 2, "--verify", "--json", "-", cwd=ROOT / "examples")
        record = json.loads(done.stdout)
        self.assertLess(record["error_vs_sequential"], 10 * record["tolerance"])
        self.assertGreater(record["ladder"]["middle_rounds"], 0)
