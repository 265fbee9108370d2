"""A run that says "converged" is right, or says that it may not be."""

import math

from support import COSTS, SMALL, CommandTest, needs_hypre, needs_simulator


def matrix(*columns):
    return f"%%MatrixMarket matrix array real general\n{len(columns[0])} {len(columns)}\n" + "".join(f"{value!r}\n" for column in columns for value in column)


class Accuracy(CommandTest):
    def test_a_component_that_grows_from_below_the_tolerance(self):
        job = ("--system", self.write("A.mtx", matrix((-0.1, 0), (0, 0.9))), "--initial", self.write("u.txt", "1\n1e-8\n"), "--t-end", 20, "--slices", 40)
        exact = 1e-8 / (1 - 0.9 * 0.005) ** 4000
        for more in (("--ranks", 2), ("--ranks", 2, "--schedule", "eager"), ("--schedule", "multilevel"), ("--auto",), ("--checkpoint", "saved"),
                     ("--checkpoint", "saved", "--resume")):
            record = self.json("solve", *job, *more)
            self.assertAlmostEqual(record["final"]["max"], exact, delta=1e-5, msg=more)
            self.assertLess(record["error_estimate"], 1e-5)

    def test_chaos_across_windows_gets_a_warning(self):
        record = self.json("solve", "--problem", "lorenz", "--t-end", 40, "--slices", 2000, "--window", 50, "--fine-steps", 10, "--fine", "sdirk2",
                           "--coarse", "sdirk2", "--verify")
        self.assertGreater(min(record["error_vs_sequential"], record["error_estimate"]), 1)
        self.assertRegex(" ".join(record["warnings"]), "amplifies errors.*--verify found an error")

    def test_the_estimate_follows_the_error_and_costs_nothing_where_errors_decay(self):
        needs_simulator()
        for schedule in ("sync", "pipelined", "eager", "async", "multilevel"):
            record = self.json("simulate", *SMALL, *COSTS, "--ranks", 64, "--schedule", schedule, "--verify")
            self.assertLess(abs(math.log10(record["error_estimate"] / record["error_vs_sequential"])), 1.5, schedule)
            self.assertFalse([warning for warning in record["warnings"] if "amplifies" in warning or "component" in warning])

    def test_the_iterative_solver_bounds_its_error_with_a_nearly_singular_mass(self):
        job = ("solve", "--mass", self.write("M.mtx", matrix((1, 1 - 1e-8), (1 - 1e-8, 1))), "--stiffness", self.write("K.mtx", matrix((1e-8, 0), (0, 1e-8))),
               "--initial", self.write("u.txt", "1\n-1\n"), "--solver", "iterative", "--verify")
        record = self.json(*job)
        self.assertAlmostEqual(record["final"]["max"], 1.002 ** -1600, delta=1e-5)
        self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_the_iterative_solver_bounds_an_error_that_multigrid_does_not_show(self):
        for small in (1e-8, 1e-10, 1e-11):
            record = self.json("solve", "--mass", self.write("M.mtx", matrix((small, 0), (0, small))), "--initial", self.write("u.txt", "1\n-1\n"),
                               "--stiffness", self.write("K.mtx", matrix((1, 1 - small), (1 - small, 1))), "--solver", "iterative")
            # Rounding changes the small eigenvalue itself by about 1e-16 / small.
            self.assertAlmostEqual(record["final"]["max"], 1.002 ** -1600, delta=1e-5 + 1e-15 / small)

    def test_growth_after_a_first_guess_that_overflowed(self):
        self.write("m.ele", "1 3 0\n1 1 2 3\n")
        mesh = self.write("m.node", "3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n")
        record = self.json("solve", "--mesh", mesh, "--source", "all=u*(1-u)", "--initial", 1e-9, "--t-end", 21, "--slices", 42,
                           "--fine-steps", 10, "--verify")
        self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_verify_sees_the_error_of_the_iterative_solver(self):
        job = ("solve", *SMALL, "--schedule", "sequential", "--tolerance", 0.01, "--slices", 2, "--fine-steps", 5)
        iterative, direct = self.json(*job, "--solver", "iterative", "--verify"), self.json(*job, "--solver", "direct")
        self.assertGreaterEqual(iterative["error_vs_sequential"], abs(iterative["final"]["mean"] - direct["final"]["mean"]))
        self.assertGreater(iterative["error_vs_sequential"], 1e-9)

    def test_multigrid_whose_coarsening_stalls(self):
        needs_hypre()
        # Positive couplings give multigrid no strong connections to coarsen along.
        entries = [f"{i} {i} 1.1e6" for i in range(1, 101)] + [f"{i + 1} {i} {1e6 if i % 2 else 5e4}" for i in range(1, 100)]
        job = ("solve", "--stiffness", self.write("K.mtx", "%%MatrixMarket matrix coordinate real symmetric\n100 100 199\n" + "\n".join(entries)),
               "--initial", self.write("u.txt", "\n".join(str(math.sin(i * i)) for i in range(100))), "--slices", 4, "--fine-steps", 2)
        self.assertLess(self.json(*job, "--solver", "iterative", "--verify")["error_vs_sequential"], 1e-6)
