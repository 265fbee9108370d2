"""C, Fortran, Python and programs: that they agree, their examples, and their installed copies."""

import json
import os
import shutil
import unittest

from support import BUILD, MPIEXEC, PYTHON, ROOT, SIMULATES, STEPPER, CommandTest, python_has

FORTRAN = (BUILD / "examples/stencil").exists()
WITH_PACKAGE = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
SAME = """
import numpy as np, parareal
def in_steps(steps):
    def advance(u, t0, t1):
        dt = (t1 - t0) / steps
        for step in range(1, steps + 1):
            u = (u + dt * np.cos(t0 + step * dt)) / (1 + dt * np.arange(1, 7))
        return u
    return advance
result = parareal.{}(np.ones(6), np.linspace(0, 4, 17), in_steps(20), in_steps(1), schedule="sync", tolerance=1e-6)
if result.timelines:
    print(result.iterations, *result.state)
"""
packaging = unittest.skipUnless(BUILD.name == "build", "only the default build is packaged")


class Languages(CommandTest):
    def assert_same(self, output, expected):
        self.assertEqual(len(output.split()), 7, output)
        for value, wanted in zip(output.split(), expected.split()):
            self.assertAlmostEqual(float(value), float(wanted), delta=1e-14)

    def test_all_five_ways_give_the_same_iterations_and_end_state(self):
        expected = self.execute(MPIEXEC, "-n", 3, BUILD / "tests/same_cpp").stdout
        self.assertTrue(3 < int(expected.split()[0]) < 16)
        for name in ("same_c", *(["same_fortran"] if FORTRAN else [])):
            with self.subTest(name):
                self.assert_same(self.execute(MPIEXEC, "-n", 3, BUILD / "tests" / name).stdout, expected)
                if SIMULATES:
                    self.assert_same(self.parareal("simulate", "--program", BUILD / "tests" / name, "--ranks", 4, "--json", "-").stderr
                                     .split("warning:")[0], expected)
        self.write("start.txt", "1\n" * 6)
        record = self.json("solve", "--fine-command", STEPPER.format(20), "--coarse-command", STEPPER.format(1), "--initial", "start.txt",
                           "--t-end", 4, "--schedule", "sync", "--tolerance", 1e-6, "--ranks", 3, "--output", "out")
        self.assert_same(" ".join([str(record["iterations"]), *(self.folder / "out/states.csv").read_text().split()[-1].split(",")[1:]]), expected)
        if python_has("numpy"):
            self.assert_same(self.execute(MPIEXEC, "-n", 3, PYTHON, "-c", SAME.format("solve"), env=WITH_PACKAGE).stdout, expected)
            if SIMULATES:
                self.assert_same(self.execute(PYTHON, "-c", SAME.format("simulate"), env=WITH_PACKAGE).stdout, expected)

    @unittest.skipUnless(FORTRAN and SIMULATES, "this build has no Fortran or no SimGrid")
    def test_a_fortran_error_without_status_keeps_its_message(self):
        self.assertIn("no option 'tolerence'", self.execute(MPIEXEC, "-n", 2, BUILD / "tests/same_fortran", "slip", code=1).stderr)
        self.refused("no option 'tolerence'", "simulate", "--program", BUILD / "tests/same_fortran", "--", "slip", code=1)

    def test_c_and_fortran_get_each_species_right(self):
        for name in ("chemistry_c", *(["chemistry_fortran"] if FORTRAN else [])):
            self.execute(MPIEXEC, "-n", 3, BUILD / "tests" / name)

    def assert_promised(self, source, promise, output):
        self.assertIn(promise, (ROOT / "examples" / source).read_text()[:500])
        self.assertIn(promise, output)

    def test_compiled_examples_print_what_they_promise(self):
        within = ", within 10 x tolerance of the sequential run"
        for name, source, promise in (("minimal_c", "minimal.c", "u(2) = 0.1353"), ("minimal_fortran", "minimal.f90", "u(2) = 0.1353"),
                                      ("cvode", "cvode.c", "a(40) = 0.71583, d(40) = 7.18e-13; all 10 rows agree with the sequential run"),
                                      ("stencil", "stencil.f90", "centre 0.139" + within)):
            with self.subTest(name):
                if not (BUILD / "examples" / name).exists():
                    self.skipTest("its compiler or library is absent")
                self.assert_promised(source, promise, self.execute(MPIEXEC, "-n", 2, BUILD / "examples" / name).stdout)
                if SIMULATES:
                    self.assert_promised(source, promise, self.parareal("simulate", "--program", BUILD / "examples" / name, "--ranks", 8).stdout)
        for source in ("minimal.c", "minimal.f90"):
            self.assertLessEqual(len((ROOT / "examples" / source).read_text().splitlines()), 30)

    @unittest.skipUnless(python_has("scipy, mpi4py") and BUILD.name != "build-mpich", "SciPy or mpi4py is absent")
    def test_scipy(self):
        output = self.execute(MPIEXEC, "-n", 2, PYTHON, ROOT / "examples/scipy_ivp.py", env=WITH_PACKAGE).stdout
        self.assert_promised("scipy_ivp.py", "last tank 0.7, within 10 x tolerance of the sequential run", output)
        # The solution of y' = y² from 0.5 ends at t = 2, which is within one of these slices.
        source = (ROOT / "examples/scipy_ivp.py").read_text().replace("np.append(1 + np.sin(t) / 2, outflow[:-1]) - outflow", "levels ** 2")
        self.write("blow_up.py", source.replace("np.linspace(0, 32, 17)", "np.linspace(0, 3, 8)"))
        self.assertRegex(self.execute(PYTHON, "blow_up.py", env=WITH_PACKAGE, code=1).stderr, "gave up at t = (2|1.99)")

    @unittest.skipUnless(shutil.which("FreeFem++-nw"), "FreeFEM is absent")
    def test_freefem(self):
        done = self.parareal("solve", "--config", "freefem.ini", "--ranks", 2, "--verify", "--json", self.folder / "run.json", cwd=ROOT / "examples")
        self.assert_promised("freefem.edp", "max 0.6", done.stdout)
        record = json.loads((self.folder / "run.json").read_text())
        self.assertLess(record["error_vs_sequential"], 10 * record["tolerance"])
        self.assertLess(record["iterations"], record["slices"])

    @packaging
    def test_the_installed_package_builds_c_and_fortran(self):
        prefix = self.folder / "prefix"
        self.execute("cmake", "--install", BUILD, "--prefix", prefix)
        for language, source, compiler in (("C", "minimal.c", "cc -std=c99 -pedantic -Werror"), *([("Fortran", "minimal.f90", "mpifort")] if FORTRAN else [])):
            with self.subTest(language):
                self.write(f"{language}/CMakeLists.txt", f"cmake_minimum_required(VERSION 3.22)\nproject(mine {language})\n"
                                                         f"find_package(parareal REQUIRED)\nparareal_add_program(mine {source})\n")
                shutil.copy(ROOT / "examples" / source, self.folder / language)
                self.execute("cmake", "-S", language, "-B", f"{language}/out", f"-DCMAKE_PREFIX_PATH={prefix}")
                self.execute("cmake", "--build", f"{language}/out")
                self.execute("sh", "-c", f"{compiler} {language}/{source} $(pkg-config --cflags --libs prefix/lib/pkgconfig/parareal-{language.lower()}.pc) -o plain")
                for program in (f"{language}/out/mine", "./plain"):
                    self.assertIn("0.1353", self.execute(MPIEXEC, "-n", 2, program).stdout)
                if SIMULATES:
                    self.assertIn("0.1353", self.execute(prefix / "bin/parareal", "simulate", "--program", f"{language}/out/mine").stdout)
        self.write("start.txt", "1\n")
        for command in ("solve", *(["simulate"] if SIMULATES else [])):
            self.execute(prefix / "bin/parareal", command, "--fine-command", STEPPER.format(4), "--coarse-command", STEPPER.format(1),
                         "--initial", "start.txt", "--slices", 3)

    @packaging
    @unittest.skipUnless(python_has("numpy, pip, ensurepip"), "NumPy or pip is absent")
    def test_pip_installs_from_git_with_no_network(self):
        """It reuses this build, since another would double the tests' time."""
        if not (ROOT / ".git").exists():
            self.skipTest("this is no git checkout")
        self.execute(PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        self.execute("venv/bin/python", "-m", "pip", "install", "--no-index", "--no-cache-dir", f"git+{ROOT.as_uri()}")
        for call in ("solve", *(["simulate"] if SIMULATES else [])):
            done = self.execute("venv/bin/python", "-c", SAME.format(call) + "print(parareal.__file__); result.write_report('run.html')")
            self.assertIn(str(self.folder), done.stdout)
        self.assertIn("on 2 real ranks", self.execute("venv/bin/parareal", "solve", "--nodes", 200, "--ranks", 2).stdout)
        self.execute("venv/bin/parareal", "solve", "--no-such-option", code=2)
