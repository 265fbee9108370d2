"""The examples, the random cases, and the library as another project uses it."""

import os
import re
import shutil
import unittest

from support import BUILD, COSTS, MPIEXEC, ROOT, SIMULATES, CommandTest

PROJECT = """cmake_minimum_required(VERSION 3.22)
project(mine CXX)
{}
parareal_add_program(mine mine.cpp)
"""
simulating = unittest.skipUnless(SIMULATES, "this build has no SimGrid")
packaging = unittest.skipUnless(BUILD.name == "build", "only the default build is packaged")


class Library(CommandTest):
    def test_examples_print_what_they_promise(self):
        for name, ranks, promise in (("minimal", 2, "u(2) = 0.1353"), ("odeint", 2, "u(8) = 0.967857"),
                                     ("space_time", 4, "amplitude 0.37"), ("own_simulation", 2, "u(10) = -0.692")):
            self.assertIn(promise, (ROOT / "examples" / f"{name}.cpp").read_text())
            self.assertIn(promise, self.execute(MPIEXEC, "-n", ranks, BUILD / "examples" / name).stdout)
            if SIMULATES:
                self.assertIn(promise, self.parareal("simulate", "--program", BUILD / "examples" / name, "--ranks", ranks).stdout)
        self.assertLessEqual(len((ROOT / "examples/minimal.cpp").read_text().splitlines()), 30)

    @simulating
    def test_a_simulated_program_yields_the_same_record(self):
        record = self.json("simulate", "--program", BUILD / "examples/own_simulation", "--ranks", 32, "--schedule", "pipelined", *COSTS)
        self.assertLessEqual(set(self.json("simulate", "--problem", "brusselator")), set(record))
        self.assert_close(record["seconds"], 32 * 0.14 + record["iterations"] * 14.14, 0.01)

    @simulating
    def test_random_cases_in_simulation(self):
        cases = 50  # SimGrid slows down as one process goes on
        for index in range(int(os.environ.get("PARAREAL_CASES", 200)) // cases):
            self.parareal("platform", "--nodes", 6, "--cores", 2, "--latency", ("1us", "10ms", "0.3s", "3s")[index % 4], "--output", "p.xml")
            done = self.parareal("simulate", "--program", BUILD / "tests/properties", "--platform", "p.xml", "--ranks", 12, "--", index * cases, cases, 1)
            self.assertIn("largest error", done.stdout)
            print(done.stdout.splitlines()[0], flush=True)

    def test_random_cases_on_real_ranks(self):
        self.assertIn("largest error", self.execute(MPIEXEC, "-n", 4, BUILD / "tests/properties", 0, 15, 1e-4).stdout)

    def build_and_run(self, dependency, *options):
        self.write("mine/CMakeLists.txt", PROJECT.format(dependency))
        shutil.copy(ROOT / "examples/minimal.cpp", self.folder / "mine/mine.cpp")
        self.execute("cmake", "-S", "mine", "-B", "out", "-G", "Ninja", *options)
        self.execute("cmake", "--build", "out", "--parallel", 2)
        self.assertIn("0.1353", self.execute(MPIEXEC, "-n", 2, "out/mine").stdout)

    def run_path(self, file):
        """The folders in which a program or library looks for its libraries."""
        return set(":".join(re.findall(r"R(?:UN)?PATH +(.*)", self.execute("objdump", "-p", file).stdout)).split(":")) - {""}

    @packaging
    def test_the_installed_package(self):
        prefix = self.folder / "prefix"
        self.execute("cmake", "--install", BUILD, "--prefix", prefix)
        for path in ("bin/parareal", *(file.relative_to(prefix) for file in prefix.glob("lib/parareal/*"))):
            needed = {folder for folder in self.run_path(BUILD / path) if not folder.startswith(str(BUILD))}
            self.assertLessEqual(needed, self.run_path(prefix / path), path)
        self.build_and_run("find_package(parareal REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.execute(prefix / "bin/parareal", "solve", "--nodes", 300, "--ranks", 2)
        if SIMULATES:
            self.execute(prefix / "bin/parareal", "simulate", "--nodes", 300)
            self.assertIn("0.1353", self.execute(prefix / "bin/parareal", "simulate", "--program", "out/mine").stdout)
        self.execute("sh", "-c", "c++ mine/mine.cpp $(pkg-config --cflags --libs prefix/lib/pkgconfig/parareal.pc) -o plain")
        self.assertIn("0.1353", self.execute(MPIEXEC, "-n", 2, "./plain").stdout)
        self.execute("sh", "-c", "c++ mine/mine.cpp $(pkg-config --cflags --libs prefix/lib/pkgconfig/parareal-shared.pc) -o shared")
        self.assertIn("0.1353", self.execute(MPIEXEC, "-n", 2, "./shared").stdout)
        self.assertEqual(["libparareal.so" in self.execute("ldd", name).stdout for name in ("./plain", "./shared")], [False, True])

    @packaging
    def test_fetching_from_git(self):
        if not (ROOT / ".git").exists():
            self.skipTest("this is no git checkout")
        head = self.execute("git", "-C", ROOT, "rev-parse", "HEAD").stdout.strip()
        self.build_and_run(f'include(FetchContent)\nFetchContent_Declare(parareal GIT_REPOSITORY "{ROOT}" GIT_TAG {head})\n'
                           "FetchContent_MakeAvailable(parareal)", "-DPARAREAL_SIMULATOR=OFF")  # The second kernel would double the time.

    @packaging
    def test_misuse_gives_one_readable_error(self):
        for state, parameters, message in (("std::string()", "std::string&, double, double", "state type is not supported"),
                                           ("1.0", "double&", "must be callable as"), ("1.0", "double, double, double", "as State&")):
            self.write("bad.cpp", f"#include <parareal/parareal.hpp>\nint main() {{ auto f = []({parameters}) {{}};\n"
                                  f"(void)parareal::solve(MPI_COMM_WORLD, {state}, {{0, 1}}, f, f); }}")
            errors = self.execute("mpicxx", "-std=c++20", "-fsyntax-only", "-I", ROOT / "runtime", "bad.cpp", code=1).stderr
            self.assertEqual(errors.count("error:"), 1, errors)
            self.assertIn(message, errors)
