"""Runs the built command as a user would, each test in a folder of its own."""

import atexit
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PARAREAL_BUILD", ROOT / "build"))
DATA = Path(os.environ.get("PARAREAL_DATA", ROOT.parent / "shared" / "data")).resolve()
MPIEXEC = os.environ.get("PARAREAL_MPIEXEC", "mpiexec")
COMMAND = BUILD / "bin" / "parareal"
PARALLEL = tuple(re.findall(r'\{Schedule::\w+, "(\w+)", (?!serial)', (ROOT / "runtime/parareal/schedule.hpp").read_text()))
assert "pipelined" in PARALLEL
SMALL = ("--nodes", 500)
COSTS = ("--cost-fine", 14, "--cost-coarse", 0.14)
SIMULATES = (BUILD / "lib" / "parareal" / "probe").exists()
# The problem of tests/languages/same.cpp, as a program with this many steps.
STEPPER = ("awk -v out={{output}} -v a={{start}} -v b={{end}} -v n={} '{{dt=(b-a)/n; u=$1; for(s=1;s<=n;s++) u=(u+dt*cos(a+s*dt))/(1+dt*NR); "
           "printf \"%.17g\\n\", u > out}}' {{input}}")
SANITIZED_PYTHON = os.environ.get("PARAREAL_SANITIZED_PYTHON")
# Debian's Python packages belong to its own interpreter, which may not be the first on the PATH.
PYTHON = SANITIZED_PYTHON or shutil.which("python3", path=f"/usr/bin:{os.environ['PATH']}")
measures_memory = unittest.skipIf(SANITIZED_PYTHON, "the address sanitizer holds on to freed memory")
# Open MPI 5 leaves a folder behind if it is killed, and then refuses to start under the same process id again.
MPI_FOLDERS = tempfile.TemporaryDirectory(prefix="mpi-", ignore_cleanup_errors=True)
atexit.register(MPI_FOLDERS.cleanup)
os.environ["PRTE_MCA_prte_tmpdir_base"] = MPI_FOLDERS.name


def python_has(modules):
    found = f"import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, {modules.split(', ')})))"
    return subprocess.run([PYTHON, "-c", found]).returncode == 0


def needs_simulator():
    if not SIMULATES:
        raise unittest.SkipTest("this build has no SimGrid")


def needs_open_mpi():
    if "Open MPI" not in subprocess.run([COMMAND, "--version"], capture_output=True, text=True).stdout:
        raise unittest.SkipTest("this test is for Open MPI")


def has_hypre():
    return "hypre: not" not in subprocess.run([COMMAND, "--version"], capture_output=True, text=True).stdout


def needs_hypre():
    if not has_hypre():
        raise unittest.SkipTest("this build has no hypre")


def words(*arguments):
    return [str(argument) for argument in arguments]


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="parareal té st ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def execute(self, *command, code=0, **options):
        options.setdefault("cwd", self.folder)
        options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(words(*command), capture_output=True, text=True, errors="replace", timeout=600, **options)
        if code is not None:
            self.assertEqual(done.returncode, code, f"{words(*command)}\n{done.stdout}\n{done.stderr}")
        return done

    def parareal(self, *arguments, **options):
        return self.execute(COMMAND, *arguments, **options)

    def json(self, command, *arguments, **options):
        return json.loads(self.parareal(command, "--json", "-", *arguments, **options).stdout)

    def refused(self, pattern, *arguments, code=2, **options):
        done = self.parareal(*arguments, code=code, **options)
        errors = [line for line in done.stderr.splitlines() if not line.startswith(("warning:", "setting up"))]
        self.assertEqual(len(errors), 1, done.stderr)
        self.assertRegex(errors[0], pattern)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def drawn(self, report):
        """The page as a browser shows it, with its charts."""
        if not shutil.which("chromium"):
            self.skipTest("Chromium is absent")
        page = self.execute("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
                            "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={self.folder}/profile",
                            "--virtual-time-budget=20000", "--dump-dom", (self.folder / report).as_uri()).stdout
        drawn = page[:page.index('id="data"')]
        self.assertIn('data-charts="drawn"', drawn)
        return drawn

    def assert_close(self, value, expected, share):
        self.assertAlmostEqual(value, expected, delta=share * abs(expected))
