"""parareal.solve_ivp. The tests themselves are in tests/scipy, since they need the interpreter that has SciPy."""

import os
import unittest

from support import BUILD, MPIEXEC, PYTHON, ROOT, CommandTest, needs_simulator, python_has

WITH_PACKAGE = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, (BUILD / "python", ROOT / "benchmarks", ROOT / "tests/scipy")))}


@unittest.skipUnless(python_has("scipy"), "SciPy is absent")
class SolveIvp(CommandTest):
    def test_on_one_rank(self):
        self.execute(PYTHON, "-m", "unittest", "ivp_cases.Alone", env=WITH_PACKAGE)

    def test_on_two_real_ranks(self):
        self.execute(MPIEXEC, "-n", 2, PYTHON, "-m", "unittest", "--failfast", "ivp_cases.OnRanks", env=WITH_PACKAGE)

    def test_on_simulated_ranks(self):
        needs_simulator()
        self.execute(PYTHON, "-m", "unittest", "ivp_cases.Simulated", env=WITH_PACKAGE)
