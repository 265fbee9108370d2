"""Assessments, replays, sweeps, calibrations and validations from Python."""

import contextlib
import io
import json
import tempfile
import time
import unittest
import warnings
from pathlib import Path

import numpy as np

import parareal
from parareal._installation import prefix

SIMULATES = (prefix() / "lib/parareal/python.so").exists()
TIMES = np.linspace(0, 8, 33)


class Counted:
    """Explicit Euler steps of u' = rate(u), which it counts."""

    def __init__(self, rate=lambda u: u * (1 - u)):
        self.rate, self.steps = rate, 0

    def __call__(self, u, t0, t1, steps):
        self.steps += steps
        for _ in range(steps):
            u = u + (t1 - t0) / steps * self.rate(u)
        return u

    def pair(self):
        return (lambda u, t0, t1: self(u, t0, t1, 100)), (lambda u, t0, t1: self(u, t0, t1, 2))


def lorenz(u):
    return np.array([10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3])


def width(study):
    return study.speedup_range[1] / study.speedup_range[0]


class Assess(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", parareal.PararealWarning)
        self.enterContext(np.errstate(all="ignore"))  # Some of these solvers overflow with few steps.

    def test_it_keeps_to_any_budget_and_is_less_sure_with_less(self):
        for is_stepper in (True, False):
            widths = []
            for budget in (3, 4, 5.5, 8, 16, 40, 300):
                solver = Counted()
                job = ({"fine": parareal.Stepper(solver, 100), "cost_step": 1} if is_stepper
                       else dict(zip(("fine", "coarse"), solver.pair()), cost_fine=100, cost_coarse=2))
                try:
                    study = parareal.assess([0.1, 0.5], TIMES, budget=budget, **job)
                    self.assertAlmostEqual(study.work, solver.steps / 100)
                    widths.append(width(study))
                except parareal.InputError as error:
                    self.assertRegex(str(error), "too small")
                    self.assertLess(budget, 6)
                self.assertLessEqual(solver.steps, 100 * budget)
            self.assertGreater(widths[0], 1.3 * widths[-1])

    def test_the_units_of_the_state_do_not_matter(self):
        speedups = [parareal.assess(size * np.array([0.1, 0.5]), TIMES, *Counted(lambda u, size=size: u * (1 - u / size)).pair(), relative_tolerance=1e-7,
                                    cost_fine=100, cost_coarse=2).speedup for size in (1, 1e-12, 1e9)]
        np.testing.assert_allclose(speedups, speedups[0], rtol=1e-6)

    def test_it_does_not_say_pays_where_nothing_is_gained(self):
        costs = {"cost_fine": 100, "cost_coarse": 2}
        chaotic = parareal.assess([1.0, 1, 20], np.linspace(0, 30, 257), parareal.Stepper(Counted(lorenz), 400), cost_step=1, budget=64)
        self.assertIn("chaotic", chaotic.warnings[0])
        turning = parareal.assess([1.0, 0], 6 * TIMES, *Counted(lambda u: np.array([u[1], -u[0]])).pair(), **costs)
        stiff = parareal.assess([1.0], TIMES, parareal.Stepper(Counted(lambda u: -600 * u), 100), cost_step=1)
        self.assertEqual((chaotic.pays, turning.pays, stiff.verdict), (False, False, "does not pay"))
        self.assertIn("not stable with so few", str(stiff))
        costly = parareal.assess([0.1], TIMES, *Counted().pair(), cost_fine=1, cost_coarse=0.9, budget=100)
        self.assertRegex(costly.text, "will not pay.*The coarse solver limits")
        if SIMULATES:
            self.assertAlmostEqual(stiff.predict(ranks=32).speedup, 1, 3)

    def test_short_waves_that_only_the_fine_solver_resolves(self):
        waves = np.arange(1, 41)

        def advance(u, t0, t1, steps):  # The trapezoidal rule keeps every wave's height, and gets its speed wrong.
            half = 0.5j * waves * (t1 - t0) / steps
            return u * ((1 + half) / (1 - half)) ** steps

        job = ((1 / waves).astype(complex), np.linspace(0, 6, 65), parareal.Stepper(advance, 100))
        study = parareal.assess(*job, cost_step=1)
        self.assertEqual(study.verdict, "unclear")
        self.assertIn("short waves", study.warnings[0])
        if SIMULATES:
            self.assertTrue(study.speedup_range[0] < parareal.simulate(*job, cost_step=1).speedup < 1.2)

    def test_one_costly_slice_is_seen_and_a_warm_up_is_not_taken_for_one(self):
        def slowed(solver, seconds_at):
            def solve(u, t0, t1):
                time.sleep(seconds_at(t0))
                return solver(u, t0, t1)
            return solve

        fine, coarse = Counted().pair()
        spike = parareal.assess(0.1, TIMES, slowed(fine, lambda t: 0.02), slowed(coarse, lambda t: 0.02 if t == 5 else 0), budget=32)
        self.assertFalse(spike.pays)
        self.assertEqual(np.argmax([each["fine_seconds"][0] for each in spike.record["log"]["slices"]]), 20)
        warm_up = [0.3]
        warmed = parareal.assess(0.1, TIMES, slowed(fine, lambda t: 0.02), slowed(coarse, lambda t: warm_up.pop() if warm_up else 0))
        self.assertLess(warmed.cost.coarse, 0.2 * warmed.cost.fine)

    def test_a_later_failure_is_named(self):
        def fine(u, t0, t1):
            if t0 > 3:
                raise ValueError("no such material")
            return Counted().pair()[0](u, t0, t1)

        study = parareal.assess(0.1, TIMES, fine, Counted().pair()[1], cost_fine=100, cost_coarse=2)
        self.assertFalse(study.pays)
        self.assertRegex(study.text, "the fine solver failed on slice .*no such material")

    def test_failures_and_slips(self):
        def broken(u, t0, t1):
            raise KeyError("no such material")

        with self.assertRaises(KeyError):
            parareal.assess(1.0, TIMES, broken, Counted().pair()[1])
        with self.assertRaisesRegex(parareal.RunError, "coarse solver failed on slice 4: it produced NaN"):
            parareal.assess(1.0, TIMES, Counted().pair()[0], lambda u, t0, t1: u * (np.nan if t0 == 1 else 1))
        for words, options in (("budget", {"budget": 0}), ("budget", {"budget": "many"}), ("predict", {"ranks": 64})):
            with self.assertRaisesRegex(parareal.InputError, words):
                parareal.assess(1.0, TIMES, *Counted().pair(), **options)

    def test_it_shows_its_progress(self):
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            parareal.assess(0.1, TIMES, parareal.Stepper(Counted(), 100), progress=True)
        self.assertIn("of at most 16 fine solves", shown.getvalue())


@unittest.skipUnless(SIMULATES, "this build has no SimGrid")
class Predict(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", parareal.PararealWarning)
        self.solver = Counted()
        self.job = (np.array([0.1, 0.5]), TIMES, parareal.Stepper(self.solver, 100))

    def test_an_assessment_predicts_without_the_solver(self):
        truth = parareal.simulate(*self.job, ranks=32, cost_step=0.14)
        study = parareal.assess(*self.job, budget=8, cost_step=0.14)
        steps = self.solver.steps
        answer = study.predict(ranks=32, platform="infiniband-ndr")
        self.assertTrue(answer.speedup_range[0] < truth.speedup < answer.speedup_range[1] and answer.seconds_range[0] < answer.seconds)
        advice = study.predict(ranks=[4, 32], job_script=self.folder / "job.slurm")
        self.assertEqual(([row.ranks for row in advice.table], advice.recommended.ranks), ([4, 32], 32))
        self.assertRegex(str(advice), "(?s)core hours.*recommended.*Recommendation")
        self.assertIn("--ntasks=32", (self.folder / "job.slurm").read_text())
        study.write_record(self.folder / "study.json")
        self.assertEqual(parareal.replay(self.folder / "study.json", ranks=32, platform="infiniband-ndr").seconds, answer.seconds)
        self.assertAlmostEqual(parareal.replay(truth).seconds / truth.seconds, 1, 3)
        self.assertEqual(self.solver.steps, steps)

    def test_an_adaptive_solver(self):
        def advance(u, t0, t1, tolerance):  # It has the error and the cost of a method of fourth order.
            parareal.count_steps(tolerance ** -0.25)
            return u * np.exp(t0 - t1) * (1 + tolerance * np.cos(u + t0))

        job = (np.ones(2), TIMES, parareal.Adaptive(advance, 1e-10))
        truth, study = parareal.simulate(*job, ranks=32, cost_step=0.01), parareal.assess(*job, cost_step=0.01)
        self.assertTrue(study.speedup_range[0] < truth.speedup < study.speedup_range[1] and study.work <= 16)
        self.assertAlmostEqual(parareal.replay(truth).seconds / truth.seconds, 1, delta=0.02)

    def test_an_adaptive_solver_with_a_costly_start_and_growing_errors(self):
        def advance(u, t0, t1, tolerance):  # Its first slices cost far more at a tight tolerance, and a restart costs 10 steps.
            parareal.count_steps(10 + tolerance ** -0.25 * (0.1 + np.exp(-4 * t0)))
            return u * np.exp(t1 - t0) * (1 + tolerance * np.cos(u + t0))

        job = (np.ones(2), TIMES, parareal.Adaptive(advance, 1e-10))
        truth, study = parareal.simulate(*job, ranks=32, cost_step=0.01), parareal.assess(*job, cost_step=0.01)
        self.assertFalse(study.pays)
        self.assertTrue(study.speedup_range[0] < truth.speedup < study.speedup_range[1])
        self.assertAlmostEqual(parareal.replay(truth).seconds / truth.seconds, 1, delta=0.02)

    def test_a_real_result_replays(self):
        real = parareal.solve(*self.job[:2], *self.solver.pair())
        costs = {"cost_fine": 60, "cost_coarse": 1}
        replayed, full = parareal.replay(real, ranks=8, **costs), parareal.simulate(*self.job[:2], *self.solver.pair(), ranks=8, **costs)
        self.assertEqual(replayed.fine_solves, full.fine_solves)
        # One solve that the machine has held up must not become an hour of the replay.
        real.record["log"]["slices"][20]["fine_seconds"][1] *= 50
        self.assertLess(parareal.replay(real, ranks=8, **costs).seconds, 1.2 * replayed.seconds)
        with self.assertRaisesRegex(parareal.InputError, "the result is from a sequential run"):
            parareal.replay(parareal.solve(*self.job))

    def test_sweep_calibrate_and_validate(self):
        sweep = parareal.sweep(*self.job, ranks=[8, 16], schedule="pipelined", cost_step=0.14)
        self.assertEqual(sweep.table[0].seconds, parareal.simulate(*self.job, ranks=8, cost_step=0.14).seconds)
        self.assertEqual(len(parareal.sweep(iterations=range(2, 5), ranks=8, schedule="sync", cost_fine=9, cost_coarse=1, payload=8).runs), 3)
        calibration = parareal.calibrate(*self.job, json=self.folder / "machine.json")
        self.assertEqual(json.loads((self.folder / "machine.json").read_text())["ranks"], 2)
        self.assertEqual(parareal.simulate(*self.job, ranks=2, calibration=calibration).cost.fine, calibration.cost.fine)
        (case,) = parareal.validate(*self.job[:2], *self.solver.pair(), schedule="sync", repeats=1, report=self.folder / "report.html").cases
        self.assertEqual((case["basis"], case["ranks"], case["real_iterations"]), ("real", 2, case["simulated_iterations"]))
        self.assertIn("The simulation predicted", (self.folder / "report.html").read_text())
