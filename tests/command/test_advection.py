"""The problem that docs/architecture.md adds with one file and one row works in every command."""

import cmath
import math

from support import COSTS, CommandTest, needs_simulator

PROBLEM = ("--problem", "advection-diffusion", "--slices", 8, "--t-end", 0.8, "--fine", "sdirk2", "--coarse", "sdirk2", "--coarse-steps", 4)
BRIEF = ("--cost-fine", 0.004, "--cost-coarse", 0.0002)


def exact(x, t):
    return math.exp(-0.02 * (2 * math.pi) ** 2 * t) * math.sin(2 * math.pi * (x - t))


class AdvectionDiffusion(CommandTest):
    def test_solve_follows_the_analytic_solution(self):
        self.json("solve", *PROBLEM, "--ranks", 2, "--output", "out")
        time, *state = map(float, (self.folder / "out/states.csv").read_text().splitlines()[-1].split(","))
        self.assertEqual((time, len(state)), (0.8, 200))
        # Central differences slow the wave by (2 π h)² / 6 of its speed, which shifts it by 4.4e-4 of its first height.
        self.assertLess(max(abs(value - exact(i / 200, time)) for i, value in enumerate(state)), 5e-4)
        rate = 0.02 * (400 * math.sin(math.pi / 200)) ** 2 + 200j * math.sin(math.pi / 100)
        self.assertLess(max(abs(value - cmath.exp(2j * math.pi * i / 200 - rate * time).imag) for i, value in enumerate(state)), 1e-5)

    def test_it_takes_the_options_of_any_linear_problem(self):
        for more in (("--auto", "--slices", 16), ("--coarse", "fitted", "--accelerate"), ("--schedule", "multilevel", "--checkpoint", "saved")):
            self.assertLess(self.json("solve", *PROBLEM[:2], *more, "--verify")["error_vs_sequential"], 1e-5)
        self.assert_close(self.json("solve", *PROBLEM, "--initial", 3)["final"]["min"], 3, 1e-9)
        self.refused("for symmetric matrices", "solve", *PROBLEM, "--solver", "iterative")
        self.assertIn("advection-diffusion", self.parareal("solve", "--help").stdout)

    def test_the_analyses_agree_with_a_real_run(self):
        real = self.json("solve", *PROBLEM, "--schedule", "sync")
        self.assertLess(real["iterations"], 8)
        self.assertEqual(self.json("bounds", *PROBLEM)["predicted_iterations"], real["iterations"])
        self.assertEqual(self.json("predict", *PROBLEM, "--cost-step", 0.1)["iterations"], real["iterations"])
        self.parareal("solve", *PROBLEM, "--report", "report.html")
        self.assertIn("Convergence theory", (self.folder / "report.html").read_text())

    def test_the_simulations_agree_with_a_real_run(self):
        needs_simulator()
        real = self.json("solve", *PROBLEM, "--schedule", "sync")
        simulated = self.json("simulate", *PROBLEM, *COSTS, "--schedule", "sync")
        self.assertEqual((simulated["iterations"], simulated["final"]), (real["iterations"], real["final"]))
        sweep = self.json("sweep", *PROBLEM, *COSTS, "--ranks", "4,8", "--schedule", "sync")
        self.assertEqual([run["iterations"] for run in sweep["runs"]], [real["iterations"]] * 2)
        self.parareal("calibrate", *PROBLEM, "--ranks", 2, "--output", "machine.xml")
        self.assertFalse(self.json("simulate", *PROBLEM, "--ranks", 2, "--calibration", "machine.json")["cost"]["imposed"])
        case, = self.json("validate", *PROBLEM, *BRIEF, "--ranks", 2, "--schedule", "sync", "--repeats", 1)["cases"]
        self.assertEqual((case["real_iterations"], case["simulated_iterations"]), (real["iterations"],) * 2)
