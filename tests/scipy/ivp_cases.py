"""Compares parareal.solve_ivp with SciPy's and with closed forms. tests/command/test_scipy.py starts each class on its ranks."""

import statistics
import unittest

import numpy as np
import scipy.integrate
from ivp import error_ratio
from ivp_problems import TUNED

import parareal

TIGHT = {"rtol": 1e-9, "atol": 1e-12}


def spring(t, y, stiffness=1):
    return [y[1], -stiffness * y[0]]


def event(function, **attributes):
    function.__dict__.update(attributes)
    return function


class Alone(unittest.TestCase):
    def test_it_is_simply_scipy(self):
        ours, theirs = (solve(spring, (0, 9), [1, 0], **TIGHT) for solve in (parareal.solve_ivp, scipy.integrate.solve_ivp))
        self.assertIs(type(ours), type(theirs))
        np.testing.assert_array_equal(ours.y, theirs.y)
        self.assertEqual((ours.nfev, ours.parareal.ranks), (theirs.nfev, 1))
        self.assertIn("only one rank", ours.parareal.notes[0])

    def test_it_names_what_it_cannot_honour(self):
        for words, arguments in (("'rtoll'", {"rtoll": 1e-9}), ("slices", {"slices": 0}), ("ranks", {"simulate": {}}),
                                 ("'cost_fine'", {"simulate": {"ranks": 4, "cost_fine": 1}}), ("cost_call", {"simulate": {"ranks": 4, "cost_call": 0}})):
            self.assertRaisesRegex(parareal.InputError, words, parareal.solve_ivp, spring, (0, 1), [1, 0], **arguments)


class OnRanks(unittest.TestCase):
    """Two ranks cannot gain, so SciPy would solve each of these alone. Asking for slices makes them go through Parareal."""

    def both(self, *arguments, parallel=True, **options):
        ours = parareal.solve_ivp(*arguments, slices=8, **TIGHT | options)
        theirs = scipy.integrate.solve_ivp(*arguments, **TIGHT | options)
        self.assertEqual(ours.parareal.schedule, "pipelined" if parallel else "sequential", ours.parareal.notes)
        self.assertEqual(set(ours), {*theirs, "parareal"})
        self.assertEqual((ours.status, ours.success, ours.message, ours.sol is None), (theirs.status, theirs.success, theirs.message, theirs.sol is None))
        return ours, theirs

    def test_standard_problems_are_as_accurate_as_with_scipy(self):
        solutions = [parareal.solve_ivp(**case, t_eval=np.linspace(*case["t_span"], 1000), slices=8) for case in TUNED.values()]
        for (name, case), solution in list(zip(TUNED.items(), solutions))[solutions[0].parareal.rank::2]:
            self.assertEqual((solution.parareal.slices, solution.parareal.ranks, solution.t.size), (8, 2, 1000), name)
            self.assertLess(error_ratio(case, solution), 10, name)

    def test_every_method_forward_and_backward(self):
        for method in ("RK23", "RK45", "DOP853", "Radau", "BDF", "LSODA", scipy.integrate.RK45):
            for end in (3, -3):
                ours, _ = self.both(spring, (0, end), [1, 0], method, args=(4,), dense_output=True, first_step=1e-3)
                self.assertTrue((np.diff(ours.t) * end > 0).all() and ours.t[0] == 0 and ours.t[-1] == end)
                np.testing.assert_allclose(ours.y[0], np.cos(2 * ours.t), atol=2e-7)
                np.testing.assert_allclose(ours.sol(np.linspace(0, end, 99))[0], np.cos(2 * np.linspace(0, end, 99)), atol=2e-7)

    def test_jacobians_vectors_and_complex_states(self):
        rates = np.array([1.0, 1000])
        for options in ({"jac": lambda t, y: -np.diag(rates)}, {"jac": -np.diag(rates)}, {"jac_sparsity": np.eye(2)}, {"atol": [1e-12, 1e-20]},
                        {"vectorized": True}, {"method": "LSODA", "lband": 0, "uband": 0}, {"method": "BDF", "y0": [1j, 1e-8]}):
            fun = (lambda t, y: -rates[:, None] * y) if "vectorized" in options else (lambda t, y: -rates * y)
            options = {"method": "Radau", "y0": [1, 1e-8], "t_eval": [0.001, 0.5, 3]} | options
            ours, _ = self.both(fun, (0, 5), **options)
            np.testing.assert_allclose(ours.y, np.array(options["y0"])[:, None] * np.exp(-np.outer(rates, [0.001, 0.5, 3])), rtol=1e-6, atol=1e-11)

    def test_events_are_found_and_a_terminal_one_ends_the_run(self):
        events = [event(lambda t, y: y[0], direction=-1), event(lambda t, y: y[0] - 2), event(lambda t, y: t - 20.5, terminal=True)]
        for t_eval in (None, np.arange(101)):
            ours, theirs = self.both(spring, (0, 100), [1, 0], events=events, t_eval=t_eval, dense_output=True)
            np.testing.assert_allclose(ours.t_events[0], np.pi * np.array([0.5, 2.5, 4.5, 6.5]), atol=1e-7)
            self.assertEqual([found.shape for found in ours.y_events], [found.shape for found in theirs.y_events])
            np.testing.assert_allclose([ours.t[-1], ours.sol.t_max], [theirs.t[-1], 20.5])

    def test_a_terminal_event_that_the_sweep_steps_over(self):
        ours, theirs = self.both(spring, (0, 30), [0, 1], events=event(lambda t, y: y[0] - 0.998, terminal=True))
        self.assertGreater(ours.parareal.times[-1], 2)
        np.testing.assert_allclose([ours.t[-1], ours.t_events[0][0]], np.arcsin(0.998), atol=1e-6)

    def test_an_event_between_two_slices_is_found_once(self):
        plain = parareal.solve_ivp(spring, (0, 3), [1, 0], slices=8, dense_output=True, **TIGHT)
        seam = plain.parareal.times[5]
        level = plain.sol(seam + np.array([-1e-15, 1e-15]))[0].mean()  # It lies within the jump from one slice to the next.
        ours, _ = self.both(spring, (0, 3), [1, 0], events=[lambda t, y: t - seam, lambda t, y: y[0] - level], dense_output=True)
        np.testing.assert_allclose(ours.t_events, [[seam], [seam]])
        np.testing.assert_array_equal(ours.parareal.state, ours.y[:, -1])

    def test_failures_are_those_of_scipy(self):
        ours, theirs = self.both(lambda t, y: y ** 2, (0, 3), [0.5], parallel=False)
        self.assertEqual((ours.success, ours.t[-1]), (False, theirs.t[-1]))
        self.assertRaisesRegex(ValueError, "not within `t_span`", parareal.solve_ivp, spring, (0, 1), [1, 0], t_eval=[2], slices=8, **TIGHT)
        self.assertRaises(KeyError, parareal.solve_ivp, lambda t, y: {}[t], (0, 1), [1], slices=8, **TIGHT)

    def test_it_leaves_a_run_on_few_ranks_to_scipy(self):
        ours = parareal.solve_ivp(spring, (0, 9), [1, 0], **TIGHT)
        np.testing.assert_array_equal(ours.y, scipy.integrate.solve_ivp(spring, (0, 9), [1, 0], **TIGHT).y)
        self.assertIn("fewer than 8 ranks", ours.parareal.notes[0])


class Simulated(unittest.TestCase):
    def test_a_large_state_under_another_schedule(self):
        rates = np.linspace(1, 2, 300) * 1j
        ours = parareal.solve_ivp(lambda t, y: rates * y, (0, 30), np.ones(300, complex), simulate={"ranks": 16, "cost_call": 1, "schedule": "eager"}, **TIGHT)
        np.testing.assert_allclose(ours.y, np.exp(np.outer(rates, ours.t)), atol=1e-7)
        self.assertGreater(ours.parareal.speedup, 1)

    def test_the_speedup_in_calls_of_fun(self):
        speedups = []
        for name, case in TUNED.items():
            calls = []
            scipy.integrate.solve_ivp(**case | {"fun": lambda *arguments: calls.append(0) or case["fun"](*arguments)})
            run = parareal.solve_ivp(**case, simulate={"ranks": 64, "cost_call": 0.5}).parareal
            self.assertEqual(run.sequential.seconds, len(calls) / 2, name)
            speedups.append(run.speedup)
        self.assertGreater(min(speedups), 0.85)
        self.assertGreater(statistics.geometric_mean(speedups), 3.5)
