import csv
import json
import math
import os
import struct
import subprocess
import xml.etree.ElementTree as xml
from pathlib import Path

from support import COMMAND, MPIEXEC, PARALLEL, SMALL, CommandTest

MATRIX = "%%MatrixMarket matrix array real general\n{} {}\n{}\n"


class Solve(CommandTest):
    def test_every_schedule_ends_near_the_sequential_solution(self):
        for ranks in (1, 2, 3, 7):
            for schedule in PARALLEL:
                for scheme in ("backward-euler", "trapezoidal"):
                    with self.subTest(ranks=ranks, schedule=schedule, scheme=scheme):
                        record = self.json("solve", *SMALL, "--ranks", ranks, "--schedule", schedule, "--fine", scheme, "--verify")
                        self.assertLess(record["error_vs_sequential"], 1e-5)
                        self.assertEqual((record["format"], record["backend"], len(record["timelines"])), (1, "mpi", ranks))

    def test_nonlinear_problems_and_windows(self):
        for options in (("--problem", "brusselator"), ("--problem", "lorenz", "--t-end", 0.5), (*SMALL, "--window", 5)):
            self.assertLess(self.json("solve", *options, "--ranks", 2, "--verify")["error_vs_sequential"], 1e-5)

    def test_under_mpirun(self):
        done = self.execute(MPIEXEC, "-n", 3, COMMAND, "solve", *SMALL, "--json", "-")
        self.assertEqual(json.loads(done.stdout)["ranks"], 3)
        for fault in (("--bogus",), ("--slices", 2), ("--mesh", "absent.msh")):
            self.assertEqual(self.execute(MPIEXEC, "-n", 3, COMMAND, "solve", *fault, code=2).stderr.count("parareal:"), 1)

    def test_a_rank_learns_its_number_from_mpi(self):
        wrong = ("env", "OMPI_COMM_WORLD_RANK=1", "SLURM_PROCID=1")
        self.assertEqual(json.loads(self.execute(MPIEXEC, "-n", 2, *wrong, COMMAND, "solve", *SMALL, "--json", "-").stdout)["ranks"], 2)

    def test_under_mpirun_one_rank_does_serial_work_unless_they_differ(self):
        for step, count in ((0, 1), (1, 2)):
            done = self.execute(MPIEXEC, "-n", 2, "sh", "-c", 'exec "$0" platform --hosts $((3 + $1 * ${OMPI_COMM_WORLD_RANK:-$PMI_RANK}))', COMMAND, step)
            self.assertEqual(done.stdout.count("</platform>"), count)

    def test_the_memory_limit_of_a_control_group(self):
        if subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode != 0:
            self.skipTest("this needs root and mount namespaces")
        groups = [line.split(":", 2)[1:] for line in Path("/proc/self/cgroup").read_text().splitlines()]
        limits = [f"{kind}/memory.limit_in_bytes" if kind else "memory.max" for kind, _ in groups if not kind or "memory" in kind]
        self.assertTrue(limits)
        for index, limit in enumerate(limits):  # at the top of a private copy of the hierarchy
            self.write(f"{index}/{limit}", "150000000\n")
            done = self.execute("unshare", "--mount", "sh", "-ec", f'mount --bind {index} /sys/fs/cgroup; exec "$0" solve --nodes 100000', COMMAND, code=2)
            self.assertIn("there are 0.15 GB", done.stderr)

    def test_other_output_may_cut_into_the_answer(self):
        options = ("solve", "--problem", "brusselator", "--ranks", 2)
        for noise in ("a warning from the café".encode(), "🚀 ✅ 欢迎".encode(), bytes(range(160, 256)), b"\x1b[1;32mready\x1b[0m\a"):
            self.write("noise", noise)
            self.write("noisy.sh", f'cat noise; {MPIEXEC} "$@" | fold -b -w 50 | LC_ALL=C sed "r noise"')
            self.assertEqual(self.json(*options, "--mpiexec", "sh noisy.sh")["final"], self.json(*options)["final"])

    def test_an_unconverged_run_still_writes_its_record(self):
        for schedule in PARALLEL:
            record = self.json("solve", *SMALL, "--ranks", 2, "--max-iterations", 2, "--schedule", schedule, code=3)
            self.assertEqual((record["converged"], record["iterations"]), (False, 2))

    def test_bad_usage(self):
        for pattern, *options in (
                ("unknown option '--bogus'", "--bogus"), ("more ranks", "--ranks", 5, "--slices", 4),
                ("--fine-steps: must be a positive", "--fine-steps", 0), ("--coarse-steps", "--coarse-steps", -1),
                ("--mesh contradicts --problem", "--problem", "lorenz", "--mesh", "x"), ("only of simulate", "--platform", "x"),
                ("--t-end", "--t-end", -1), ("decimal comma", "--tolerance", "0,1"), ("needs --checkpoint", "--resume"),
                ("past the limit", "--slices", "1e12"), ("no rank 9", "--slow-rank", "9=2"), ("more than once", "--seed", 1, "--seed", 2),
                (r"'door'; it has 1 \(conditioner\), 2 \(walls\)", *SMALL, "--ranks", 2, "--dirichlet", "door=1"),
                ("needs an estimated .* GB", "--slices", 1000000), ("needs an estimated .* GB", "--nodes", 5e7),
                ("--schedule: unknown schedule 'fast'", "--schedule", "fast"),
                ("cannot", "--output", "/proc/none"), ("directory", "--json", "."),
                ("also --mesh", "--mesh", "a.msh", "--json", "./a.msh"), ("also --trace", "--json", "a", "--trace", "a")):
            with self.subTest(options):
                self.refused(pattern, "solve", *options)

    def test_every_command_has_help(self):
        for command in "solve simulate sweep predict bounds calibrate validate paper report inspect platform".split():
            self.assertIn("Examples:", self.parareal(command, "--help").stdout)
        self.assertRegex(self.parareal("--version").stdout, "(?s)MPI: .*SimGrid: .*SIMD: ")

    def test_vtk_series(self):
        options = ("solve", *SMALL, "--slices", 3, "--output", "out")
        record = self.json(*options)
        series = list(xml.parse(self.folder / "out/solution.pvd").iter("DataSet"))
        self.assertEqual([round(float(entry.get("timestep")), 9) for entry in series], [0, 0.2, 0.4, 0.6])
        header, data = (self.folder / "out" / series[-1].get("file")).read_bytes().split(b'<AppendedData encoding="raw">\n_')
        points = int(xml.fromstring(header + b"</VTKFile>").find(".//Piece").get("NumberOfPoints"))
        self.assert_close(sum(struct.unpack_from(f"{points}d", data, 8)) / points, record["final"]["mean"], 1e-12)
        self.refused("earlier results", *options)
        self.refused("earlier results", *options, "--checkpoint", "new", "--resume")
        self.parareal("solve", *SMALL, "--slices", 2, "--output", "out", "--overwrite")
        self.assertEqual(len(list((self.folder / "out").glob("*.vtu"))), 3)

    def test_outputs_of_a_linear_system(self):
        # 2 u' = -4 u + 3 * 4 and v' = u - v, both from 0
        self.write("M", MATRIX.format(2, 2, "2 0 0 1"))
        self.write("A", MATRIX.format(2, 2, "-4 1 0 -1"))
        self.write("B", MATRIX.format(2, 1, "3 0"))
        self.write("C", MATRIX.format(1, 2, "0 10"))
        self.parareal("solve", "--mass", "M", "--system", "A", "--input", "B", "--input-values", 4, "--output-matrix", "C",
                      "--fine", "trapezoidal", "--ranks", 2, "--output", "out")
        rows = list(csv.DictReader((self.folder / "out/outputs.csv").read_text().splitlines()))
        self.assertEqual(len(rows), 17)
        for row in rows:
            self.assertAlmostEqual(float(row["y1"]), 30 * (1 - math.exp(-float(row["time"]))) ** 2, delta=1e-4)
        self.refused("B:2: mismatched sizes", "solve", "--mass", "B", "--system", "A")
        self.write("Z", MATRIX.format(2, 2, "1 1 1 1"))
        self.refused("singular", "solve", "--mass", "Z", "--stiffness", "Z")

    def test_files_that_are_not_what_they_claim(self):
        self.write("long", "%%MatrixMarket matrix coordinate real general\n50000000 1 0\n")
        self.refused("long:1: mismatched sizes", "solve", "--problem", "lorenz", "--initial", "long")
        self.refused("other.msh:1: this is not a Gmsh", "inspect", self.write("other.msh", "3 1 3\n0 0 1\n"))
        self.refused("lone.ele is missing: a TetGen", "inspect", self.write("lone.node", "3 2 0 0\n"))
        os.truncate(self.write("huge.msh", ""), 2 ** 42)
        self.refused("huge.msh: reading it needs an estimated", "solve", "--mesh", "huge.msh")

    def test_a_nan_names_its_slice(self):
        self.write("A", MATRIX.format(1, 1, "499.9"))
        self.refused(r"slice \d+ \(t = .*NaN", "solve", "--system", "A", "--initial", 1, "--ranks", 3, code=1)

    def test_config_files(self):
        self.write("sub/start.txt", "1\n2\n")
        text = "[run]\r\nproblem = Brusselator\r\ninitial = start.txt\r\nslices = 4\r\nverify = yes\r\nseed = 3\r\nplatform = x"
        expected = self.json("solve", "--problem", "brusselator", "--initial", "sub/start.txt", "--slices", 5)["final"]
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            record = self.json("solve", "--config", self.write("sub/job.ini", text.encode(encoding)), "--slices", 5)
            self.assertEqual((record["final"], record["options"]["seed"], record["options"]["verify"]), (expected, 3, True))
        self.refused("job.ini:2: tolerance: .*decimal comma", "solve", "--config", self.write("job.ini", "\ntolerance = 0,1"))
        self.refused("job.ini:1: unknown option", "solve", "--config", self.write("job.ini", "slice = 3"))

    def test_stalling_updates_get_a_warning(self):
        done = self.parareal("solve", "--nodes", 1500, "--min-cell", 0.001, "--fine", "trapezoidal", "--schedule", "sync")
        self.assertEqual(done.stderr.count("trapezoidal rule"), 1)

    def test_async_warns_only_of_a_real_stall(self):
        job = ("solve", "--nodes", 500, "--slices", 32, "--ranks", 2, "--schedule", "async")
        self.assertNotIn("stalled", self.parareal(*job).stderr)
        self.assertIn("stalled", self.parareal(*job, "--fine", "trapezoidal", "--fine-steps", 2, "--t-end", 3200).stderr)

    def test_growing_updates_get_a_warning(self):
        done = self.parareal("solve", "--problem", "lorenz", "--t-end", 20, "--slices", 2000, "--schedule", "sync")
        self.assertIn("the updates grew", done.stderr)
