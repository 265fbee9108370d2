"""The Python package, in one interpreter. tests/command/test_python.py runs this."""

import datetime
import json
import math
import pickle
import signal
import tempfile
import time
import traceback
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import parareal
from parareal._installation import prefix

TIMES = np.linspace(0, 4, 17)
CALLS = (parareal.solve, *([parareal.simulate] if (prefix() / "lib/parareal/python.so").exists() else []))


def exact(u, t0, t1):
    return u * np.exp(t0 - t1)


def rough(u, t0, t1):
    u /= 1 + t1 - t0  # its own copy
    return u


class Package(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="it's \"a\" folder ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_states_of_any_shape_and_kind(self):
        block = np.arange(24.0).reshape(2, 3, 4)
        for call in CALLS:
            for initial in (1, [1, 2], block, block.T, block[:, ::2], block * (1 + 2j), block.astype(np.float32)):
                given = np.copy(initial)
                result = call(initial, TIMES, exact, rough, tolerance=1e-5)
                np.testing.assert_allclose(result.state, given * np.exp(-4), atol=1e-4)
                np.testing.assert_array_equal(initial, given)
                self.assertEqual((result.state.shape, result.state.dtype), (given.shape, (given * 1.0).dtype))

    def test_hooks_and_options(self):
        for call in CALLS:
            seen, levels = [], set()
            result = call([1.0], TIMES, exact, rough, schedule="multilevel", levels=3, accelerate=True, jitter=None, slow_rank={0: 1.5}, stall=(0, 1),
                          observer=lambda u, t: seen.append((t, u[0])), norm=lambda u: 1e-3 * np.linalg.norm(u),
                          coarser=lambda u, t0, t1, level: (levels.add(level), exact(u, t0, t1))[1])
            np.testing.assert_allclose(seen, np.column_stack([TIMES, np.exp(-TIMES)]), atol=1e-2)
            self.assertEqual((levels, result.levels, result.options.accelerate), ({2}, 3, True))
            self.assertLess(result.iterations, call([1.0], TIMES, exact, rough).iterations)
            result.write_report(self.folder / "run.html")
            self.assertIn("multilevel with 3 levels", (self.folder / "run.html").read_text())
            result.write_record(self.folder / "run.json")
            self.assertEqual(json.loads((self.folder / "run.json").read_text())["iterations"], pickle.loads(pickle.dumps(result)).iterations)

    def test_an_exception_comes_back_with_its_traceback(self):
        def divides(u, t0, t1):
            return exact(u, t0, t1) * (1 / 0 if t0 == 1 else 1)

        for call in CALLS:
            for arguments, hooks in (((divides, rough), {}), ((exact, divides), {}), ((exact, rough), {"observer": lambda u, t: divides(u, t, t)}),
                                     ((exact, rough), {"norm": lambda u: divides(u, 1, 1)})):
                try:
                    call(1, TIMES, *arguments, **hooks)
                    self.fail("no error")
                except ZeroDivisionError as error:
                    self.assertEqual(traceback.extract_tb(error.__traceback__)[-1].name, "divides")

    def test_slips_are_named(self):
        for call in CALLS:
            for error, words, fine, options in ((TypeError, "not NoneType", lambda u, t0, t1: None, {}), (TypeError, "complex", lambda u, t0, t1: u * 1j, {}),
                                                (ValueError, r"shape \(2, 1\)", lambda u, t0, t1: u[:, None], {}),
                                                (parareal.RunError, "slice .*NaN", lambda u, t0, t1: u * np.nan, {}),
                                                (parareal.InputError, "tolerence", exact, {"tolerence": 1e-3}),
                                                (parareal.InputError, "window", exact, {"window": 2.5})):
                with self.assertRaisesRegex(error, words):
                    call([1, 2], TIMES, fine, rough, **options)
            with self.assertRaisesRegex(parareal.InputError, "increase"):
                call(1, TIMES[::-1], exact, rough)
            with self.assertWarnsRegex(parareal.PararealWarning, "not converged"):
                self.assertFalse(call(1, TIMES, exact, rough, max_iterations=1).converged)

    def test_times_with_a_unit_are_refused(self):
        minutes = np.arange(3) * np.timedelta64(1, "m")
        stamps = np.datetime64("2025-03-01T00:00") + minutes
        for times in (stamps, minutes, list(stamps), stamps.astype("M8[ns]"), stamps.tolist(), [0.0, minutes[1]], [datetime.timedelta(k) for k in (0, 1)]):
            for call in (*CALLS, lambda u, times, *solvers: parareal.self_check(u, *times[:2], *solvers)):
                with self.assertRaisesRegex(parareal.InputError, "not dates or durations"):
                    call(1, times, exact, rough)
        as_advised = (stamps - stamps[0]) / np.timedelta64(1, "s")
        self.assertAlmostEqual(parareal.solve(0, as_advised, *[lambda u, t0, t1: u + t1 - t0] * 2).state, 120)

    def test_no_mask_or_imaginary_part_is_dropped(self):
        for times in (TIMES * (1 + 1j), np.ma.masked_equal(TIMES, 1)):
            self.assertRaisesRegex(parareal.InputError, "real numbers", parareal.solve, 1, times, exact, rough)
        self.assertRaisesRegex(ValueError, "masked", parareal.solve, [-1, 1], TIMES, lambda u, t0, t1: np.ma.sqrt(u), rough)

    def test_messages_name_keywords(self):
        for call in CALLS:
            with self.assertWarnsRegex(parareal.PararealWarning, "lower the option tolerance"):
                call(1e-3, TIMES, exact, rough, tolerance=1)
            with self.assertRaisesRegex(parareal.InputError, "^[^-]*space_ranks[^-]*(built-in[^-]*)?$"):
                call(1, TIMES, exact, rough, space_ranks=2)

    def test_threads_take_turns(self):
        def slow(u, t0, t1):
            callers.append(round(math.log10(u * np.exp(t0))))
            time.sleep(0.0005)
            return exact(u, t0, t1)

        callers = []
        parareal.solve(1, TIMES, exact, rough)  # MPI must end in the thread that started it.
        with ThreadPoolExecutor(2) as pool:
            ends = list(pool.map(lambda start: parareal.solve(start, TIMES, slow, exact).state, (1, 10)))
        np.testing.assert_allclose(ends, np.exp(-4) * np.array([1, 10]))
        self.assertEqual(np.count_nonzero(np.diff(callers)), 1)

    def test_the_error_is_estimated(self):
        for call in CALLS:
            result = call(1e-8, TIMES, lambda u, t0, t1: u * np.exp(4 * (t1 - t0)), lambda u, t0, t1: u * (1 + 4 * (t1 - t0)), tolerance=1e-6)
            self.assertLess(abs(result.state - 1e-8 * np.exp(16)), 1e-5)
            self.assertLess(result.error_estimate, 1e-5)

    def test_only_a_whole_run_has_a_speedup(self):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The first run finds no checkpoint.
            whole, resumed = (parareal.solve(1, TIMES, exact, rough, checkpoint=self.folder, resume=True) for _ in range(2))
        self.assertGreater(whole.speedup, 0)
        self.assertTrue(math.isnan(resumed.speedup))
        self.assertEqual(["speedup" in repr(result) for result in (whole, resumed)], [True, False])

    def test_a_checkpoint_resumes(self):
        with self.assertWarns(parareal.PararealWarning):
            parareal.solve(1j, TIMES, exact, rough, max_iterations=3, checkpoint=self.folder, identity="one")
        resumed = parareal.solve(1j, TIMES, exact, rough, checkpoint=self.folder, resume=True, identity="one")
        self.assertEqual(resumed.iterations, parareal.solve(1j, TIMES, exact, rough).iterations - 3)
        with self.assertRaisesRegex(parareal.InputError, "identity"):
            parareal.solve(1j, TIMES, exact, rough, checkpoint=self.folder, resume=True, identity="two")

    def test_a_signal_stops_only_its_own_run(self):
        def signalling(u, t0, t1):
            signal.raise_signal(signal.SIGTERM)
            return exact(u, t0, t1)

        with self.assertWarnsRegex(parareal.PararealWarning, "stopped"):
            self.assertTrue(parareal.solve(1, TIMES, signalling, rough, stop_on_signals=True).stopped)
        self.assertTrue(parareal.solve(1, TIMES, exact, rough, stop_on_signals=True).converged)
        with self.assertRaises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)

    def test_both_calls_take_the_same_spellings(self):
        for call in CALLS:
            result = call(1, TIMES, exact, rough, window=np.int64(8), accelerate="no", max_iterations=0, tolerance="1d-8")
            self.assertEqual((result.options.window, result.options.accelerate, result.tolerance), (8, False, 1e-8))

    def test_the_self_check(self):
        self.assertEqual(parareal.self_check([1, 2], 0, 1, exact, rough), [])
        self.assertIn("two halves", parareal.self_check([1, 2], 0, 1, lambda u, t0, t1: u * np.cos(t1 - t0), rough)[0])
        self.assertIn("unstable", parareal.self_check([1, 2], 0, 40, exact, lambda u, t0, t1: u * (1 + t0 - t1))[0])

    @unittest.skipUnless(len(CALLS) > 1, "this build has no SimGrid")
    def test_a_simulation_charges_the_costs_that_are_given_or_taken(self):
        result = parareal.simulate(1, np.linspace(0, 16, 65), exact, rough, ranks=64, platform="gigabit-ethernet", cost_fine=10, cost_coarse=0.1)
        self.assertAlmostEqual(result.seconds / (6.4 + 10.1 * result.iterations), 1, delta=0.01)
        self.assertEqual((result.platform.name, result.backend), ("gigabit-ethernet", "smpi"))
        result = parareal.simulate(1, TIMES[:5], lambda *given: (time.sleep(0.02), exact(*given))[1], rough)
        self.assertGreater(result.seconds, 0.02 * result.iterations)
