"""--coarse ladder for the built-in problems: its results, its speed, and what the other commands make of it."""

from support import PARALLEL, ROOT, SMALL, CommandTest, needs_hypre, needs_simulator

LADDER = ("--coarse", "ladder")
VARYING = (*SMALL, "--dirichlet", "conditioner=23+sin(3*t)")
NONLINEAR = ("--mesh", ROOT / "examples/plate.msh", "--diffusivity", "all=1+u", "--source", "all=sin(t)+1", "--dirichlet", "left=0", "--initial", 0)


class BuiltInLadder(CommandTest):
    def assert_reaches_the_sequential_solution(self, *job):
        record = self.json("solve", *job, *LADDER, "--slices", 12, "--window", 12, "--verify")
        self.assertLess(record["error_vs_sequential"], 10 * record["tolerance"], job)
        self.assertGreater(record["ladder"]["middle_rounds"], record["iterations"], job)

    def test_every_kind_of_problem_reaches_the_sequential_solution_on_real_ranks(self):
        for problem in (VARYING, (*SMALL, "--fine", "trapezoidal"), (*NONLINEAR, "--fine", "sdirk2"), ("--problem", "brusselator"),
                        ("--problem", "advection-diffusion", "--schedule", "multilevel", "--levels", 3)):
            self.assert_reaches_the_sequential_solution(*problem, "--ranks", 2)

    def test_ranks_in_space_reach_the_sequential_solution(self):
        needs_hypre()
        self.assert_reaches_the_sequential_solution(*SMALL, "--space-ranks", 2, "--ranks", 4)

    def test_the_error_share_implies_the_ladder_and_stays_below_the_error_of_the_steps(self):
        record = self.json("solve", *NONLINEAR, "--error-share", 0.1, "--ranks", 2, "--slices", 8, "--window", 8, "--verify", "--output", "out")
        finer = self.json("solve", *NONLINEAR, "--slices", 8, "--fine-steps", 1600, "--schedule", "sequential", "--error-share", 0.1)
        self.assertEqual(record["options"]["coarse"], "ladder")
        self.assertLess(record["error_vs_sequential"], abs(record["final"]["max"] - finer["final"]["max"]))
        self.refused("--error-share.*needs --coarse ladder", "solve", "--error-share", 0.1, "--coarse", "fitted")
        self.refused("cannot take more than the 100 steps", "solve", *SMALL, *LADDER, "--coarse-steps", 101)
        self.refused("a ladder has three", "bounds", *SMALL, *LADDER)

    def test_the_modes_take_the_rounds_of_the_full_problem(self):
        needs_simulator()
        for schedule in ("pipelined", "multilevel"):
            job = (*VARYING, *LADDER, "--slices", 40, "--ranks", 32, "--cost-step", 0.14, "--schedule", schedule, "--verify")
            reduced, full = (self.json("simulate", *job, "--numerics", numerics) for numerics in ("reduced", "full"))
            self.assertEqual(reduced["numerics"], "reduced")
            self.assertLess(max(reduced["error_vs_sequential"], full["error_vs_sequential"]), 10 * full["tolerance"])
            self.assert_close(reduced["seconds"], full["seconds"], 0.05)

    def test_the_full_size_apartment_reaches_its_simulated_times(self):
        needs_simulator()
        self.parareal("platform", "--hosts", 1024, "--bandwidth", "4GBps", "--latency", "1us", "--output", "flat.xml")
        for ranks, schedule, most in ((64, "pipelined", 56), (1024, "multilevel", 110)):
            record = self.json("simulate", *LADDER, "--tolerance", 1e-5, "--cost-step", 0.14, "--platform", "flat.xml", "--ranks", ranks,
                               "--schedule", schedule)
            self.assertLess(record["seconds"], most)
            self.assertLess(record["error_estimate"], 1e-4)  # --verify would take minutes at this size, so the test above has it.

    def test_the_model_follows_the_simulation(self):
        needs_simulator()
        job = (*SMALL, *LADDER, "--tolerance", 1e-5, "--cost-step", 0.14)
        runs = self.json("sweep", *job, "--slices", 64, "--ranks", "16,64", "--schedule", ",".join(set(PARALLEL) - {"async"}))["runs"]
        for run in runs:
            self.assert_close(run["model_seconds"], run["seconds"], 0.1)
        record = self.json("simulate", *job, "--ranks", 64, "--report", "run.html")
        rounds = ("--iterations", record["iterations"], "--middle-rounds", record["ladder"]["middle_rounds"])
        self.assert_close(self.json("predict", *job, "--slices", 64, *rounds)["pipelined"], record["seconds"], 0.03)
        alone = self.json("predict", *job, "--slices", 8, "--ranks", 1)
        self.assertEqual(alone["pipelined"], alone["sequential"])
        self.assertIn("rough forecast", self.json("predict", *job, "--slices", 64)["warnings"][0])
        self.refused("both --iterations and --middle-rounds", "predict", *job, "--slices", 64, *rounds[:2])
        self.assertRegex((self.folder / "run.html").read_text(), r"(?s)rungs.*1 \+ 2 \+ 3 \+ 4.*middle rung extrapolates")

    def test_auto_takes_the_ladder_on_nonlinear_heat_and_gains_by_it(self):
        needs_simulator()
        job = (*NONLINEAR, "--ranks", 32, "--cost-step", 0.1)
        chosen, plain = self.json("simulate", *job, "--auto"), self.json("simulate", *job, "--accelerate")
        self.assertEqual(chosen["options"]["coarse"], "ladder")
        self.assertNotIn("middle_rounds", self.json("predict", *job, "--slices", 32, "--auto", "--iterations", 3))
        self.assertLess(1.5 * chosen["seconds"], plain["seconds"])

    def test_a_calibration_gives_each_rung_its_own_cost(self):
        needs_simulator()
        job = (*NONLINEAR, *LADDER, "--slices", 4)
        self.parareal("calibrate", *job, "--ranks", 2, "--json", "machine.json")
        rungs = dict(self.json("simulate", *job, "--ranks", 2, "--calibration", "machine.json")["options"]["cost_rungs"])
        self.assertEqual(list(rungs), [1, 2, 3, 4, 10])
        record = self.json("simulate", *job, "--cost-fine", 10, "--cost-coarse", 1, "--ranks", 4)
        self.assert_close(record["timelines"][0]["totals"]["search"], 10 ** 0.5, 1e-3)  # A call costs the square root of its steps.
