"""The same problem in other units gives the same answer."""

import math
import random

from support import COSTS, PARALLEL, SIMULATES, SMALL, CommandTest

SCALES = (1e-15, 1e-9, 1e-4, 1e-2, 1e3, 1e6, 1e20)


def matrix(rows):
    return f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows[0])}\n" + "".join(f"{row[j]!r}\n" for j in range(len(rows[0])) for row in rows)


def apartment(scale):
    return (*SMALL, "--slices", 32, "--initial", 30 * scale, "--dirichlet", f"conditioner={23 * scale}")


class Scale(CommandTest):
    def spring(self, scale):
        """x'' + x' + 25 x = 25 scale, from rest."""
        self.write("A", matrix([[0, 1], [-25, -1]]))
        self.write("B", matrix([[0], [25]]))
        return ("--system", "A", "--input", "B", "--input-values", scale, "--t-end", 2, "--slices", 32, "--fine", "trapezoidal")

    def test_a_forced_spring_in_any_units(self):
        omega = math.sqrt(24.75)
        x = 1 - math.exp(-1) * (math.cos(2 * omega) + math.sin(2 * omega) / (2 * omega))
        usual = self.json("solve", *self.spring(1))["iterations"]
        for index, scale in enumerate(SCALES):
            with self.subTest(scale):
                record = self.json("solve", *self.spring(scale))
                self.assert_close(record["final"]["max"], x * scale, 1e-4)
                self.assertAlmostEqual(record["iterations"], usual, delta=3)
                self.assertEqual(record["warnings"], [])
                other = self.json("solve", *self.spring(scale), "--ranks", 3, "--schedule", PARALLEL[index % len(PARALLEL)], "--window", 20, "--verify")
                self.assertLess(other["error_vs_sequential"], 1e-4 * scale)

    def test_solve_simulate_and_bounds_agree_in_any_units(self):
        usual = self.json("solve", *apartment(1), "--schedule", "sync")
        self.assertEqual(usual["tolerance"], 1e-6)
        for scale in SCALES:
            with self.subTest(scale):
                records = [self.json("solve", *apartment(scale), "--schedule", "sync")]
                if SIMULATES:
                    records.append(self.json("simulate", *apartment(scale), "--schedule", "sync", *COSTS))
                    self.assertEqual(records[1]["numerics"], "reduced")
                for record in records:
                    self.assert_close(record["final"]["mean"], scale * usual["final"]["mean"], 1e-5)
                    self.assertAlmostEqual(record["iterations"], usual["iterations"], delta=3)
                    self.assertEqual((record["iterations"], record["warnings"]), (records[0]["iterations"], []))
                self.assertEqual(self.json("bounds", *apartment(scale))["predicted_iterations"], records[0]["iterations"])

    def test_usual_sizes_keep_the_absolute_tolerance(self):
        for job in (SMALL, (*SMALL, "--initial", 0, "--dirichlet", "1=0", "--source", "all=0.5"), (*SMALL, "--initial", 990),
                    ("--problem", "lorenz", "--t-end", 1)):
            left, given = (self.json("solve", *job, "--ranks", 2, *more) for more in ((), ("--tolerance", 1e-6)))
            self.assertEqual([left[key] for key in ("updates", "fine_solves", "final")], [given[key] for key in ("updates", "fine_solves", "final")])

    def test_a_small_change_of_a_large_value_is_resolved(self):
        record = self.json("solve", *SMALL, "--initial", 101325, "--dirichlet", "1=101326", "--verify")
        self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_growth_from_a_tiny_seed(self):
        self.write("A", matrix([[5]]))
        record = self.json("solve", "--system", "A", "--initial", 1e-9, "--t-end", 4.5, "--slices", 90, "--fine", "trapezoidal", "--ranks", 2)
        self.assert_close(record["final"]["max"], 1e-9 * math.exp(22.5), 1e-4)

    def test_a_given_tolerance_is_obeyed_with_a_warning(self):
        commands = [("solve",), ("bounds",), *([("simulate", *COSTS), ("sweep", *COSTS, "--schedule", "sync")] if SIMULATES else [])]
        for job, pattern in ((apartment(1e-9) + ("--tolerance", 1e-6), "not far below the solution's size.*--tolerance"),
                             ((*SMALL, "--initial", 23.001, "--tolerance", 1e-4), "not far below the solution's whole change"),
                             ((*SMALL, "--initial", 23.000001), "whole change.*give a smaller --tolerance"),
                             ((*SMALL, "--relative-tolerance", 0.1), "size.*--relative-tolerance"),
                             (apartment(1e20) + ("--tolerance", 1e-6), "below the rounding error")):
            for command, *more in commands:
                with self.subTest(command=command, pattern=pattern):
                    self.assertRegex(" ".join(self.json(command, *job, *more)["warnings"]), pattern)
        self.assertEqual(self.json("solve", *apartment(1e-9), "--tolerance", 1e-6)["iterations"], 1)
        self.assertEqual(self.json("solve", *SMALL, "--initial", 23)["warnings"], [])

    def test_either_tolerance_stops_the_run(self):
        def run(*options):
            return self.json("solve", *SMALL, "--schedule", "sync", *options)

        for options, tolerance in ((("--relative-tolerance", 1e-5), 3e-4), (("--relative-tolerance", 1e-10), 3e-9),
                                   (("--relative-tolerance", 1e-10, "--tolerance", 1e-6), 1e-6), (("--relative-tolerance", 1e-5, "--tolerance", 1e-9), 3e-4)):
            record = run(*options)
            self.assert_close(record["tolerance"], tolerance, 0.01)
            self.assertEqual(record["updates"], run("--tolerance", tolerance)["updates"])
        self.refused("--relative-tolerance: .*below 1", "solve", "--relative-tolerance", 5)

    def test_each_unknown_and_equation_may_have_its_own_unit(self):
        draws = random.Random(3)
        for case in range(12):
            size = draws.randint(2, 8)
            rows = [[2.0 if i == j else draws.uniform(-1, 1) if abs(i - j) == 1 and (i > j or case % 2) else 0.0 for j in range(size)] for i in range(size)]

            def end_state(units, weights):
                self.write("M", matrix([[weights[i] * units[j] * (i == j) for j in range(size)] for i in range(size)]))
                self.write("K", matrix([[weights[i] * units[j] * rows[i][j] for j in range(size)] for i in range(size)]))
                self.write("u", "\n".join(repr(1 / unit) for unit in units))
                self.parareal("solve", "--mass", "M", "--stiffness", "K", "--initial", "u", "--schedule", "sequential", "--slices", 2,
                              "--output", "out", "--overwrite")
                last = (self.folder / "out/states.csv").read_text().split()[-1].split(",")[1:]
                return [float(value) * unit for value, unit in zip(last, units)]

            units = [10.0 ** (15 * i if case < 2 else draws.randint(-15, 15)) for i in range(size)]
            weights = [1 / unit if case < 6 else 10.0 ** draws.randint(-15, 15) for unit in units]
            for value, expected in zip(end_state(units, weights), end_state([1.0] * size, [1.0] * size)):
                self.assertAlmostEqual(value, expected, delta=1e-10, msg=case)

    def test_singular_in_any_units(self):
        self.write("Z", matrix([[1, 1e15], [3e-15, 3]]))
        self.refused("singular", "solve", "--mass", "Z", "--stiffness", "Z")
        self.write("K", matrix([[1, 1e15], [-1e-15, 1]]))
        self.assertNotIn("enormously", self.parareal("bounds", "--stiffness", "K", "--initial", 1).stdout)
