"""The fitted and the reduced G, acceleration and --auto. PARAREAL_CASES raises the count of random cases."""

import json
import math
import os
import random
import statistics

from support import BUILD, COSTS, MPIEXEC, PARALLEL, ROOT, SMALL, CommandTest, needs_simulator

FITTED, REDUCED, ACCELERATE, AUTO = ("--coarse", "fitted"), ("--coarse", "reduced"), ("--accelerate",), ("--auto",)
METHODS = (ACCELERATE, FITTED, REDUCED, AUTO)
REFERENCE = ("--slices", 64, "--tolerance", 1e-5)
STEP = ("--cost-step", 0.14)
DRIVEN = ("--dirichlet", "conditioner=23+2*sin(t)", "--robin", "walls=1,25+cos(3*t)")
COLUMN = ("--config", ROOT / "examples/column.ini")


def speedup(record):
    return record["sequential"]["seconds"] / record["seconds"]


class Case(CommandTest):
    def matrix(self, name, entries):
        size = max(max(place) for place in entries) + 1
        lines = [f"{i + 1} {j + 1} {value!r}" for (i, j), value in entries.items()]
        return self.write(name, f"%%MatrixMarket matrix coordinate real general\n{size} {size} {len(lines)}\n" + "\n".join(lines) + "\n")

    def chain(self, links, drift=0):
        """Diffusion along a line with these conductances, held at 0 at both ends."""
        entries = {(i, i): links[i] + links[i + 1] + drift for i in range(len(links) - 1)}
        for i in range(1, len(links) - 1):
            entries[i - 1, i], entries[i, i - 1] = -links[i], -links[i] - drift
        return "--stiffness", self.matrix("K.mtx", entries)


class Real(Case):
    def test_each_method_saves_iterations_and_keeps_the_answer(self):
        for loads in ((), DRIVEN):
            plain = self.json("solve", *SMALL, *REFERENCE, *loads)["iterations"]
            for method, most in ((ACCELERATE, plain - 1), (FITTED, 4), (REDUCED, 1)):
                with self.subTest(loads=loads, method=method):
                    record = self.json("solve", *SMALL, *REFERENCE, *loads, *method, "--ranks", 3, "--verify")
                    self.assertLessEqual(record["iterations"], most)
                    self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_the_modes_of_a_line_decay_as_they_must(self):
        size = 200
        self.write("u.txt", "\n".join(repr(math.sin(math.pi * (i + 1) / (size + 1))) for i in range(size)))
        rate = 4000 * math.sin(math.pi / 2 / (size + 1)) ** 2
        for method in METHODS:
            record = self.json("solve", *self.chain([1000] * (size + 1)), "--initial", "u.txt", "--t-end", 8, "--tolerance", 1e-9, *method)
            self.assert_close(record["final"]["max"], math.sin(math.pi * 100 / 201) / (1 + rate * 8 / 1600) ** 1600, 1e-7)

    def test_black_boxes(self):
        rows = [json.loads(line) for line in self.execute(MPIEXEC, "-n", 1, BUILD / "benchmarks/benchmark_acceleration").stdout.splitlines()]
        self.assertGreater(len(rows), 16)
        self.assertLess(statistics.geometric_mean(row["accelerated"] / row["plain"] for row in rows), 0.8)
        for row in rows:
            self.assertLessEqual(row["accelerated"], row["plain"] + 1, row)
            self.assertLess(row["error"], 10, row)

    def test_a_method_that_does_not_apply_says_why(self):
        self.refused("fitted is for linear.*--accelerate", "solve", "--problem", "lorenz", *FITTED)
        self.refused("reduced is for symmetric linear", "solve", *COLUMN, *REDUCED)
        self.refused("not symmetric.*--coarse fitted", "solve", *self.chain([1] * 9, drift=1), "--initial", 1, *REDUCED, "--ranks", 2)
        self.refused("--coarse-steps.*reduced", "solve", *REDUCED, "--coarse-steps", 2)
        self.refused("--coarse-steps", "solve", *FITTED, "--coarse-steps", 9)
        self.refused("--cost-fine contradicts --cost-step", "solve", *STEP, *COSTS)

    def test_checkpoints_resume_across_methods(self):
        options = ("solve", *SMALL, *REFERENCE, "--probe", "p=1,1,1", "--ranks", 2, "--resume", "--verify")
        for index, (before, after) in enumerate(zip(METHODS, (*METHODS[1:], ACCELERATE))):
            self.parareal(*options, *before, "--checkpoint", index, "--max-iterations", 1, code=None)
            record = self.json(*options, *after, "--checkpoint", index)
            self.assertLess(record["error_vs_sequential"], 1e-4)
            self.assertEqual(record["warnings"], [])

    def test_auto_says_what_it_chose_and_keeps_what_was_given(self):
        options = ("solve", "--nodes", 3000, *REFERENCE, "--ranks", 2)
        record = self.json(*options, *AUTO)
        self.assertEqual((record["options"]["coarse"], record["iterations"]), ("reduced", 1))
        self.assertRegex(record["auto_reason"], "--coarse reduced.*linear and symmetric")
        self.assertGreater(record["seconds"], record["basis_seconds"])
        given = self.json(*options, *AUTO, *FITTED, "--schedule", "sync")
        self.assertEqual((given["options"]["coarse"], given["schedule"]), ("fitted", "sync"))
        self.assertIn("--auto may be", self.parareal(*options).stdout)
        self.assertNotIn("--auto", self.parareal(*options, *REDUCED).stdout)

    def test_auto_steps_sequentially_where_nothing_pays(self):
        for problem in (("--problem", "lorenz"), (*SMALL, "--slices", 2, "--fine-steps", 2)):
            record = self.json("solve", *problem, *AUTO, "--ranks", 2)
            self.assertEqual(record["schedule"], "sequential")
            self.assertIn("would not pay", record["auto_reason"])

    def test_a_growing_solution(self):
        options = ("solve", "--stiffness", self.matrix("K.mtx", {(0, 0): -3.0}), "--initial", 1e-4)
        self.assertIn("amplifies", self.json(*options, *FITTED, "--tolerance", 1e-6)["warnings"][0])
        record = self.json(*options, *FITTED, "--relative-tolerance", 1e-7)
        self.assertEqual(record["warnings"], [])
        self.assert_close(record["final"]["max"], 1e-4 / (1 - 3 * 0.002) ** 1600, 1e-6)
        self.assertLess(self.json(*options, *AUTO)["iterations"], 8)

    def test_a_reduced_basis_at_any_scale(self):
        def end(scale):
            return self.json("solve", *self.chain([10] * 30), "--initial", scale, *REDUCED, "--relative-tolerance", 1e-8)["final"]["max"] / scale
        for scale in (1e-170, 1e170):
            self.assert_close(end(scale), end(1), 1e-7)

    def test_random_linear_problems(self):
        for seed in range(int(os.environ.get("PARAREAL_CASES", 200)) // 10):
            draws = random.Random(seed)
            size, method = draws.choice((1, 3, 40, 500)), (*METHODS, FITTED + ACCELERATE, REDUCED + ACCELERATE)[seed % 6]
            links = [10 ** draws.uniform(-1, draws.choice((0, 4))) for _ in range(size + 1)]
            scale = 10 ** draws.uniform(-9, 9)
            tolerance = scale * 10 ** draws.uniform(-8, -3)
            self.write("u.txt", "\n".join(repr(scale * draws.gauss(0, 1)) for _ in range(size)))
            self.write("B.mtx", f"%%MatrixMarket matrix array real general\n{size} 1\n" + "".join(f"{scale * draws.random()!r}\n" for _ in range(size)))
            options = (*self.chain(links, drift=0 if "reduced" in method else draws.choice((0, 0.3))), "--initial", "u.txt",
                       "--input", "B.mtx", "--input-values", draws.choice(("0", "1", "sin(5*t)", "(mod(t,0.7) > 0.3)")),
                       "--t-end", 10 ** draws.uniform(-1, 2), "--slices", draws.randint(3, 50), "--ranks", draws.randint(1, 3),
                       "--fine", draws.choice(("backward-euler", "trapezoidal", "sdirk2")), "--fine-steps", draws.choice((1, 7, 40)),
                       "--schedule", draws.choice(PARALLEL), *draws.choice(((), (), ("--window", 3))), "--tolerance", tolerance, *method)
            with self.subTest(seed=seed, options=options):
                self.assertLess(self.json("solve", *options, "--verify")["error_vs_sequential"], 10 * tolerance)


class Simulated(Case):
    def setUp(self):
        needs_simulator()
        super().setUp()

    def test_speedups_on_64_ranks(self):
        graded = ("--min-cell", 0.005, "--fine", "trapezoidal")
        for method, least in ((ACCELERATE, 8), (FITTED, 12), (AUTO, 25), (AUTO + graded, 10)):
            self.assertGreater(speedup(self.json("simulate", *REFERENCE, *STEP, *method)), least, method)

    def test_every_command_agrees_with_a_real_run(self):
        for loads in ((), DRIVEN):
            for method in (ACCELERATE, FITTED, REDUCED):
                with self.subTest(loads=loads, method=method):
                    options = (*SMALL, *REFERENCE, *loads, *method)
                    real = self.json("solve", *options)
                    simulated = self.json("simulate", *options, *STEP, "--verify")
                    self.assertEqual(simulated["iterations"], real["iterations"])
                    self.assertEqual(simulated.get("coarse_modes"), real.get("coarse_modes"))
                    self.assertLess(simulated["error_vs_sequential"], 1e-4)
                    self.assertEqual(self.json("bounds", *options)["predicted_iterations"], real["iterations"])
                    self.assert_close(self.json("predict", *options, *STEP)["pipelined"], simulated["seconds"], 0.02)

    def test_masses_that_differ_widely(self):
        draws = random.Random(1)
        self.write("u.txt", "\n".join(repr(draws.random()) for _ in range(400)))
        for ratio in (1e-6, 1e-10, 1e-20):
            links = [0 if i == 200 else 1e4 for i in range(401)]
            mass = self.matrix("M.mtx", {(i, i): 1.0 if i < 200 else ratio for i in range(400)})
            record = self.json("simulate", *self.chain(links), "--mass", mass, "--initial", "u.txt", "--ranks", 8, *COSTS, "--verify")
            self.assertLess(record["error_vs_sequential"], 1e-5, ratio)

    def test_cost_step_counts_solves(self):
        record = self.json("simulate", *SMALL, *STEP, "--fine", "sdirk2", "--fine-steps", 10, "--coarse-steps", 3)
        self.assert_close(record["cost"]["fine"], 20 * 0.14, 1e-6)
        self.assert_close(record["cost"]["coarse"], 3 * 0.14, 1e-6)

    def test_a_sweep_compares_them(self):
        sweep = self.json("sweep", *SMALL, *REFERENCE, *STEP, "--schedule", "pipelined", "--coarse", "backward-euler,fitted,reduced")
        self.assertEqual([group["method"] for group in sweep["groups"]], ["", "--coarse fitted --coarse-steps 3", "--coarse reduced"])
        self.assertRegex(sweep["recommendations"][0]["text"], "--coarse reduced.*linear problems only")
        self.refused("give --cost-step", "sweep", *SMALL, *COSTS, "--coarse", "fitted,reduced")
        chosen = self.json("sweep", *SMALL, *REFERENCE, *STEP, *AUTO, "--ranks", "1,64")
        self.assertEqual([group["schedule"] for group in chosen["groups"]], ["sequential", "multilevel"])

    def test_real_runs_with_imposed_costs_match(self):
        """The manual claims 3% for long solves on an idle machine. Here G takes 4 ms, and other tests make the ranks late by as much."""
        for method in (AUTO, FITTED + ACCELERATE):
            self.parareal("validate", *SMALL, "--ranks", 4, "--slices", 4, "--cost-step", 0.004, "--schedule", "pipelined", *method,
                          "--repeats", 1, "--max-error", 0.5)
