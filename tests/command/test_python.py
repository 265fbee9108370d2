"""The Python package. tests/languages/test_package.py has the tests that one interpreter can make."""

import json
import os
import signal
import unittest

from processes import ProcessTest, descendants, is_running
from support import BUILD, MPIEXEC, PYTHON, ROOT, SIMULATES, needs_open_mpi, python_has

WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
START = """
import pathlib, subprocess, time, unittest, numpy as np, parareal
def exact(u, t0, t1): return u * np.exp(t0 - t1)
def rough(u, t0, t1): return u / (1 + t1 - t0)
times = np.linspace(0, 4, 17)
"""


@unittest.skipUnless(python_has("numpy"), "NumPy is absent")
class Python(ProcessTest):
    def test_in_a_plain_interpreter(self):
        self.execute(PYTHON, "-m", "unittest", "discover", "-s", ROOT / "tests/languages", env=WITH_PACKAGE)

    def test_its_record_has_the_commands_fields(self):
        self.execute(MPIEXEC, "-n", 2, PYTHON, "-c", START + "parareal.solve(1, times, exact, rough).write_record('run.json')", env=WITH_PACKAGE)
        record, usual = json.loads((self.folder / "run.json").read_text()), self.json("solve", "--problem", "lorenz", "--t-end", 0.1)
        self.assertEqual(set(usual) - set(record), {"command", "peak_bytes_per_rank"})
        self.assertEqual((record["ranks"], set(record["timelines"][1])), (2, set(usual["timelines"][0])))

    @unittest.skipUnless(python_has("mpi4py"), "mpi4py is absent")
    def test_mpi4py_communicators_and_an_exception_on_one_rank(self):
        needs_open_mpi()
        self.execute(MPIEXEC, "-n", 4, PYTHON, "-c", START + """
from mpi4py import MPI
world = MPI.COMM_WORLD
half, pair = world.Split(world.rank % 2), world.Split(world.rank // 2)
result = parareal.solve(1.0 + world.rank % 2, times, exact, rough, half)
assert result.ranks == 2 and abs(result.state - (1 + world.rank % 2) * np.exp(-4)) < 1e-5
assert len(set(world.allgather(parareal.solve(world.rank % 2, times, exact, rough, half, space=pair, schedule="sync").iterations))) == 1
between = half.Create_intercomm(0, world, 1 - world.rank % 2)
for words, given in (("intercomm", {"comm": between}), ("intercomm", {"comm": MPI.COMM_SELF, "space": between}), ("not Group", {"comm": world.group})):
    unittest.TestCase().assertRaisesRegex(parareal.InputError, words, parareal.solve, 1, times, exact, rough, **given)
def bad(u, t0, t1): return {}["key"] if t0 == 3.5 else exact(u, t0, t1)
try:
    parareal.solve(1, times, bad, rough, world)
    raise SystemExit("no error")
except KeyError:
    assert world.rank == 3
except parareal.RunError as error:
    assert world.rank < 3 and "slice 14" in str(error) and "in bad" in str(error), error
""", env=WITH_PACKAGE)

    def test_a_run_leaves_the_environment_of_child_processes_as_it_was(self):
        self.execute(PYTHON, "-c", START + f"""
def variables(): return sorted(subprocess.check_output(["env", "-0"]).split(b"\\0"))
before = variables()
parareal.solve(1, times[:2], lambda *given: (subprocess.run(["{MPIEXEC}", "-n", "1", "true"], check=True), exact(*given))[1], rough)
assert variables() == before
""", env=WITH_PACKAGE)

    def test_ctrl_c_ends_a_run_and_keeps_its_checkpoint(self):
        for call in ("solve", *(["simulate"] if SIMULATES else [])):
            slow = f"def slow(u, t0, t1):\n    if t0 > 1: pathlib.Path('{call}').touch(); time.sleep(60)\n    return exact(u, t0, t1)\n"
            process = self.spawn("env", f"PYTHONPATH={BUILD / 'python'}", PYTHON, "-c",
                                 f"{START}{slow}parareal.{call}(1, times, slow, rough, schedule='sequential', checkpoint='saved')")
            self.wait_for((self.folder / call).exists)
            others = descendants(process.pid)
            process.send_signal(signal.SIGINT)
            process.communicate(timeout=20)
            self.assertEqual(process.returncode, -signal.SIGINT)
            self.wait_for(lambda: not any(map(is_running, others)))
        self.assertEqual(len(list((self.folder / "saved").glob("*.ckpt"))), 5)
