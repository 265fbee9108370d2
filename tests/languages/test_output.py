"""Emitted rows, tolerances by component, composite states and the other conveniences of the Python package."""

import collections
import contextlib
import io
import shutil
import tempfile
import unittest
from pathlib import Path

import numpy as np

import parareal
from parareal._installation import prefix

TIMES = np.linspace(0, 4, 17)
SIMULATES = (prefix() / "lib/parareal/python.so").exists()
CALLS = [parareal.solve, *([parareal.simulate] if SIMULATES else [])]


def exact(u, t0, t1):
    return u * np.exp(t0 - t1)


def rough(u, t0, t1):
    return u / (1 + t1 - t0)


def emitting(values_of):
    def fine(u, t0, t1):
        parareal.emit(t1, values_of(exact(u, t0, t1), t1))
        return exact(u, t0, t1)

    return fine


class Rows(unittest.TestCase):
    def test_rows_keep_their_shape_and_kind(self):
        for call in CALLS:
            for start in (1.0, np.ones((2, 3)), np.array([1j, 2])):
                result = call(start, TIMES, emitting(lambda u, t: u), rough, tolerance=1e-10)
                np.testing.assert_array_equal(result.t, TIMES[1:])
                np.testing.assert_allclose(result.y, np.multiply.outer(np.exp(-TIMES[1:]), start), atol=1e-9)
            ragged = call(1.0, TIMES, emitting(lambda u, t: np.full(int(t), u)), rough)
            self.assertEqual([row.size for row in ragged.y], list(map(int, TIMES[1:])))
            self.assertEqual(call(1.0, TIMES, exact, rough).t.size, 0)

    def test_rows_can_be_streamed(self):
        for call in CALLS:
            rows = []
            result = call(1.0, TIMES, emitting(lambda u, t: [u, t]), rough, on_emit=lambda t, values: rows.append((t, *values)))
            np.testing.assert_allclose(rows, np.transpose([TIMES, np.exp(-TIMES), TIMES])[1:], atol=1e-5)
            self.assertEqual(result.t.size, 0)

    def test_a_stored_checkpoint_with_placed_slices_and_rows_still_opens(self):
        def advance(u, t0, t1, tolerance):
            parareal.count_steps(tolerance ** -0.25 * (t1 ** 2 - t0 ** 2))
            return emitting(lambda u, t: [u, t])(u, t0, t1)

        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(Path(__file__).parents[1] / "formats/4/placed", folder, dirs_exist_ok=True)
            result = parareal.solve(1.0, np.arange(5), parareal.Adaptive(advance, 1e-10), checkpoint=folder, resume=True)
        self.assertTrue(result.fine_solves == 0 and result.times[1] > 1.5)
        np.testing.assert_allclose(result.y, np.transpose([np.exp(-result.t), result.times[1:]]))

    def test_a_misplaced_row_is_refused_by_its_cause(self):
        self.assertRaisesRegex(parareal.InputError, "outside the fine solver", parareal.emit, 0, 1)
        for call in CALLS:
            for words, fine, coarse in (("outside its slice", lambda u, t0, t1: parareal.emit(t1 + 1, u) or u, rough),
                                        ("in the coarse solver", exact, emitting(lambda u, t: u)), ("numbers, not str", emitting(lambda u, t: "hot"), rough)):
                self.assertRaisesRegex(parareal.InputError, words, call, 1.0, TIMES, fine, coarse)
            self.assertRaisesRegex(parareal.InputError, "outside the fine solver", call, 1.0, TIMES, exact, rough, observer=lambda u, t: parareal.emit(t, u))


class States(unittest.TestCase):
    def test_tolerances_broadcast_to_the_state(self):
        start = np.array([[1, 1e-12], [2j, 3e-12]])
        for call in CALLS:
            result = call(start, TIMES, exact, lambda u, t0, t1: np.where([True, False], exact(u, t0, t1), rough(u, t0, t1)), tolerance=[1e-9, 1e-21], verify=True)
            np.testing.assert_allclose(result.state, start * np.exp(-4), rtol=1e-7)
            self.assertTrue(0 < result.error_vs_sequential < 10)
            self.assertRaisesRegex(parareal.InputError, r"shape \(3,\).* \(2, 2\)", call, start, TIMES, exact, rough, tolerance=np.ones(3))
            self.assertRaisesRegex(parareal.InputError, "must be positive", call, start, TIMES, exact, rough, tolerance=[1, -1])

    def test_dicts_and_tuples_keep_their_form(self):
        pair = collections.namedtuple("pair", "field mean")

        def each(advance):
            def both(u, t0, t1):
                new = {"trace": advance(u["trace"], t0, t1), "flow": (advance(u["flow"].field, t0, t1), advance(u["flow"].mean, t0, t1))}
                return parareal.emit(t1, new) or new if advance is exact else new

            return both

        start = {"flow": pair(np.ones((2, 2)), 1j), "trace": np.full(3, 1e-12)}
        for call in CALLS:
            result = call(start, TIMES, each(exact), each(rough), tolerance={"flow": 1e-9, "trace": 1e-21})
            for state in (result.state, result.y[-1]):
                np.testing.assert_allclose([state["flow"].field[1, 1], state["flow"].mean / 1j, state["trace"][2] * 1e12], np.exp(-4), rtol=1e-6)
        self.assertRaisesRegex(TypeError, "keys", parareal.solve, start, TIMES, lambda u, t0, t1: {"flow": u["flow"]}, each(rough))
        self.assertRaisesRegex(parareal.InputError, "keys", parareal.solve, start, TIMES, each(exact), each(rough), tolerance=[1, 2])
        self.assertIsInstance(parareal.solve((np.ones(2), 1), TIMES, lambda u, t0, t1: u, lambda u, t0, t1: u).state, tuple)

    def test_a_tuple_of_equal_shapes_is_an_array_with_a_tolerance_for_each_part(self):
        def coarse(u, t0, t1):
            return exact(u[0], t0, t1), rough(u[1], t0, t1)

        result = parareal.solve((np.ones(2), np.array([1e-12, 0])), TIMES, exact, coarse, tolerance=(1e-6, 1e-20))
        np.testing.assert_allclose(result.state, np.exp(-4) * np.array([[1, 1], [1e-12, 0]]), rtol=1e-5)


class Conveniences(unittest.TestCase):
    def test_verify_finds_the_true_error(self):
        errors = []
        result = parareal.solve(1.0, TIMES, emitting(lambda u, t: u), rough, verify=True, observer=lambda u, t: errors.append(abs(u - np.exp(-t))))
        self.assertAlmostEqual(result.error_vs_sequential, max(errors), delta=1e-15)
        self.assertEqual((result.sequential.basis, result.rank, result.t.size), ("measured", 0, 16))

    def test_a_notebook_shows_notes_as_text(self):
        result = parareal.solve(1.0, TIMES, exact, rough)
        result.warnings.append("<script>")
        self.assertRegex(result._repr_html_(), "converged after.*&lt;script&gt;")

    def test_progress_is_shown_only_if_wanted(self):
        for progress in (True, None):
            with contextlib.redirect_stderr(io.StringIO()) as errors:
                parareal.solve(1.0, TIMES, exact, rough, progress=progress)
            self.assertEqual("iteration 1, update" in errors.getvalue(), bool(progress))

    @unittest.skipUnless(SIMULATES, "this build has no SimGrid")
    def test_eager_does_not_lose_without_polls_and_wins_with_them(self):
        waves = 2e-3 * (2 * np.pi * np.arange(33)) ** 2

        def allen_cahn(steps, polls):
            def advance(u, t0, t1):
                for step in range(1, steps + 1):
                    u = np.fft.irfft(np.fft.rfft(u + (t1 - t0) / steps * u * (1 - u * u)) / (1 + (t1 - t0) / steps * waves))
                    if polls and not parareal.poll(step / steps):
                        break
                return u

            return advance

        def eager_over_pipelined(polls, **noise):
            job = (0.3 * np.sin(np.arange(64) * np.pi / 32) + 0.05, np.linspace(0, 8, 65), allen_cahn(20, polls), allen_cahn(1, False))
            eager, pipelined = (parareal.simulate(*job, schedule=name, cost_fine=10, cost_coarse=0.1, **noise) for name in ("eager", "pipelined"))
            np.testing.assert_allclose(eager.state, pipelined.state, atol=1e-5)
            return eager.seconds / pipelined.seconds

        self.assertLess(eager_over_pipelined(False), 1.03)
        self.assertLess(eager_over_pipelined(False, jitter=0.02), 1.03)
        self.assertLess(eager_over_pipelined(True, stall=(0.02, 60)), 0.9)

    @unittest.skipUnless(SIMULATES, "this build has no SimGrid")
    def test_an_adaptive_solver_is_charged_the_steps_that_it_counts(self):
        def advance(u, t0, t1, tolerance):
            parareal.count_steps(tolerance ** -0.25 * (t1 ** 2 - t0 ** 2))
            return u * np.exp((t0 - t1) * (1 + tolerance))

        result = parareal.simulate(1.0, [0, 4], parareal.Adaptive(advance, 1e-12), ranks=16, cost_step=2, verify=True)
        self.assertAlmostEqual(result.sequential.seconds / (2 * 1000 * 16), 1, delta=0.05)
        self.assertTrue(result.speedup > 4 and result.times[1] > 0.7 and result.error_vs_sequential < 10 * result.tolerance)
        silent = parareal.Adaptive(lambda u, t0, t1, tolerance: u, 1e-9)
        for options in ({}, {"keep_times": True}, {"schedule": "sequential"}):
            self.assertRaisesRegex(parareal.InputError, "count_steps", parareal.simulate, 1.0, TIMES, silent, cost_step=1, **options)
