"""The iterative solver and --space-ranks, against the direct solver's sequential solution."""

import array
import csv
import json
import math
import os
import shutil
import signal
import subprocess
import unittest

from meshes import strip
from processes import ProcessTest, ranks_below
from support import COMMAND, DATA, ROOT, SIMULATES, SMALL, CommandTest, has_hypre, needs_open_mpi

HYPRE = unittest.skipUnless(has_hypre(), "this build has no hypre")
ITERATIVE = ("--solver", "iterative")
HALVES = ("--ranks", 2, "--space-ranks", 2)
SEQUENTIAL = ("--schedule", "sequential")
WAYS = [(*ITERATIVE, *SEQUENTIAL), (*ITERATIVE, "--ranks", 2, "--schedule", "eager")]
if has_hypre():
    WAYS += [(*HALVES, "--schedule", "sync", "--accelerate"), ("--ranks", 4, "--space-ranks", 2, "--schedule", "multilevel", "--coarsening", 2, "--levels", 3),
             ("--ranks", 6, "--space-ranks", 3)]
RAIL = DATA / "matrix/rail_371/rail_371_c60"
PROBLEMS = {
    "apartment": (*SMALL, "--slices", 8, "--fine-steps", 10, "--probe", "a=1,2.5,2", "--probe", "b=9,7,1"),
    "weather": ("--config", ROOT / "examples/wall-corner.ini", "--t-end", "4d", "--slices", 8, "--fine-steps", 6, "--fine", "sdirk2"),
    "fire": ("--config", ROOT / "examples/column.ini", "--t-end", "10min", "--slices", 4, "--fine-steps", 3),
    "rail": ("--mass", f"{RAIL}.E", "--system", f"{RAIL}.A", "--input", f"{RAIL}.B", "--input-values", "1,1,1,1,1,1,sin(t/300)", "--slices", 8,
             "--t-end", 1200, "--fine", "trapezoidal", "--fine-steps", 10, "--tolerance", 1e-8)}
TABLE = [word for ranks, fine in ((1, 64), (2, 33), (4, 18), (8, 12), (16, 11), (32, 13)) for word in ("--cost-space", f"{ranks}={fine},{fine / 100}")]


def matrix(rows):
    return f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows)}\n" + "".join(f"{value!r}\n" for column in zip(*rows) for value in column)


def field_in(path):
    """A snapshot's first array."""
    data = path.read_bytes().split(b'encoding="raw">\n_', 1)[1]
    return array.array("d", data[8:8 + array.array("Q", data[:8])[0]])


class LargeTest(ProcessTest):
    def values_in(self, folder):
        """Every number that a run wrote: all slice ends, and the probes after each step."""
        values = []
        for path in sorted((self.folder / folder).glob("*.csv")):
            values += [float(value) for row in list(csv.reader(path.read_text().splitlines()))[1:] for value in row]
        for path in sorted((self.folder / folder).glob("*.vtu")):
            values += field_in(path)
        return values

    def assert_same_results(self, record, folder, expected):
        values = self.values_in(folder)
        self.assertEqual(len(values), len(expected))
        self.assertLess(max(abs(a - b) for a, b in zip(values, expected)), 10 * record["tolerance"])

    def direct_results(self, job):
        self.parareal("solve", *job, *SEQUENTIAL, "--solver", "direct", "--output", "direct", "--overwrite")
        return self.values_in("direct")

    def strip(self, cells):
        return ("--mesh", self.write("strip.msh", strip(1, cells).text()))


class Answers(LargeTest):
    def test_every_solver_and_split(self):
        for name, job in PROBLEMS.items():
            if name == "rail" and not DATA.exists():
                continue
            expected = self.direct_results(job)
            for way in WAYS:
                with self.subTest(name=name, way=way):
                    record = self.json("solve", *job, *way, "--output", "out", "--overwrite")
                    self.assertEqual(record["options"]["solver"], "iterative")
                    self.assert_same_results(record, "out", expected)
            shutil.rmtree(self.folder / "out")
            shutil.rmtree(self.folder / "direct")

    @HYPRE
    def test_on_hosts_with_a_network_between_them(self):
        needs_open_mpi()
        if os.geteuid() != 0 or subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode != 0:
            self.skipTest("this needs root and network namespaces")
        job = (*SMALL, "--slices", 4, "--fine-steps", 3, "--probe", "a=1,2.5,2")
        environment = {name: value for name, value in os.environ.items() if not name.endswith("tcp_if_include")}
        done = self.execute(ROOT / "scripts/namespace-cluster.sh", "10gbit", "solve", *job, "--ranks", 4, "--space-ranks", 2, "--output", "out", "--json", "-",
                            env={**environment, "PARAREAL": str(COMMAND)})
        self.assert_same_results(json.loads(done.stdout), "out", self.direct_results(job))

    def test_any_units(self):
        for scale in (1e-200, 1e-9, 1e6, 1e200):
            job = (*SMALL, "--slices", 8, "--fine-steps", 10, "--initial", 30 * scale, "--dirichlet", f"conditioner={23 * scale}")
            direct, iterative = (self.json("solve", *job, *way) for way in ((), HALVES if has_hypre() else ITERATIVE))
            self.assertEqual(iterative["iterations"], direct["iterations"])
            self.assertAlmostEqual(iterative["final"]["mean"], direct["final"]["mean"], delta=direct["tolerance"])

    def test_the_inner_tolerance_follows_the_users(self):
        job = ("solve", "--nodes", 2000, "--min-cell", 0.01, "--slices", 4, *SEQUENTIAL)
        exact = self.json(*job)["final"]["mean"]
        loose, tight = (abs(self.json(*job, *ITERATIVE, "--tolerance", tolerance)["final"]["mean"] - exact) for tolerance in (1e-1, 1e-9))
        self.assertTrue(tight < 1e-10 < loose < 1e-2, (tight, loose))
        self.assertRegex(self.json("solve", *SMALL, *SEQUENTIAL, *ITERATIVE, "--tolerance", 10)["warnings"][0], "not far below")

    def test_every_kind_of_g(self):
        for method in (("--coarse", "fitted"), ("--coarse", "reduced"), ("--auto",)):
            direct, iterative = (self.json("solve", *SMALL, "--ranks", 2, "--slices", 32, *method, "--verify", *way) for way in ((), ITERATIVE))
            self.assertLess(iterative["error_vs_sequential"], 1e-5)
            self.assertTrue(method == ("--auto",) or iterative["iterations"] == direct["iterations"])

    @HYPRE
    def test_materials_that_jump(self):
        for conductivity, middle in (("u<50 ? 1 : 2", 62.5), ("exp(u/10)", 10 * math.log((1 + math.exp(10)) / 2))):  # by Kirchhoff's transform
            record = self.json("solve", *self.strip(100), "--scale", 0.1, "--conductivity", f"all={conductivity}", "--capacity", "all=1", "--dirichlet", "left=100",
                               "--dirichlet", "right=0", "--t-end", 1, "--slices", 2, "--fine-steps", 10, "--probe", "p=0.05,0", *HALVES, *SEQUENTIAL)
            self.assert_close(record["probes"]["p"], middle, 0.002)

    @HYPRE
    def test_verifying_and_estimating_the_step_error_in_parts(self):
        job = ("solve", *SMALL, "--slices", 8, "--fine-steps", 10, "--verify", "--estimate-error", "--tolerance", 1e-3, "--schedule", "sync")
        whole, parts = self.json(*job), self.json(*job, *HALVES)
        self.assertEqual((parts["ranks"], parts["space_ranks"], len(parts["timelines"]), parts["unknowns"]), (2, 2, 1, whole["unknowns"]))
        for key in ("error_vs_sequential", "time_step_error"):
            self.assert_close(parts[key], whole[key], 0.2)


class Failures(LargeTest):
    def test_what_cannot_be_is_refused(self):
        self.write("K", matrix([[1, 1], [0, 1]]))
        for pattern, *options in (("must divide the 3 ranks", "--ranks", 3, "--space-ranks", 2), ("pipelined or multilevel.*not eager", *HALVES, "--schedule", "eager"),
                                  ("contradicts --solver direct", *HALVES, "--solver", "direct"), ("contradicts --coarse reduced", *HALVES, "--coarse", "reduced"),
                                  ("only to meshes and matrices", "--problem", "lorenz", *ITERATIVE), ("not for the Lorenz", "--problem", "lorenz", *HALVES),
                                  ("symmetric", "--stiffness", "K", *ITERATIVE), ("no entry for --space-ranks 2", *HALVES, "--cost-space", "1=2,1"),
                                  ("RANKS=FINE,COARSE", "--cost-space", "1=2"), ("2 ranks in time", "--ranks", 4, "--space-ranks", 2, "--slow-rank", "2=3")):
            self.refused(pattern, "solve", *options)

    def test_a_solve_that_fails_says_so(self):
        self.write("K", matrix([[1, 5000], [5000, 1]]))
        self.write("u", "1\n0\n")
        for way in (ITERATIVE, HALVES)[:1 + has_hypre()]:
            self.refused("not positive definite; try --solver direct", "solve", "--stiffness", "K", "--initial", "u", *SEQUENTIAL, *way, code=1)
            self.refused("diagonal is not positive", "solve", "--system", self.write("A", matrix([[1, 0], [0, 1e4]])), *way)

    @HYPRE
    def test_a_fault_in_one_part_ends_all_ranks(self):
        job = ("solve", *self.strip(20), "--t-end", 2, "--slices", 4, "--fine-steps", 10, "--ranks", 4, "--space-ranks", 2)
        self.refused("--diffusivity on 'all' is .* but it must be positive", *job, "--diffusivity", "all=x > 0.9 ? 1.25-u : 1", "--source", "all=1")
        self.refused(r"does not converge.*worst at \((0.9|1,)", *job, "--diffusivity", "all=1e-6", "--source", "all=x > 0.9 ? u^2 : 0", "--initial", 1, code=1)
        self.refused(r"--source on 'all'", *job, "--diffusivity", "all=1+u^2", "--source", "all=x > 0.9 && abs(t-0.0146447) < 1e-4 ? sqrt(-x*t) : 0", "--fine", "sdirk2")

    def test_memory_decides_the_solver_before_the_long_work(self):
        little = {**os.environ, "SLURM_MEM_PER_NODE": "400", "SLURM_CPUS_ON_NODE": "1"}
        job = ("solve", "--nodes", 110000, "--slices", 1, "--fine-steps", 2)
        self.refused("this mesh needs an estimated 0.[6-9].*--solver iterative", *job, "--solver", "direct", env=little)
        self.refused("this mesh needs an estimated [1-9]", "solve", "--nodes", 1500000, env=little)
        done = self.parareal(*job, "--json", "-", env=little)
        record = json.loads(done.stdout)
        self.assertEqual(record["options"]["solver"], "iterative")
        self.assertRegex(done.stderr, r"setting up, \d+ s: assembling")
        self.assertNotIn("ordering", done.stderr)
        self.assertEqual(self.json("solve", *SMALL, env=little)["options"]["solver"], "direct")


@HYPRE
class Checkpoints(LargeTest):
    def test_another_split_resumes(self):
        for name in ("apartment", "fire"):
            job = (*PROBLEMS[name], "--schedule", "sync", "--checkpoint", name, "--resume")
            expected = self.direct_results(PROBLEMS[name])
            fresh = self.json("solve", *PROBLEMS[name], "--schedule", "sync")["updates"]
            for done, split in enumerate((HALVES, ("--ranks", 3, "--space-ranks", 3), ("--ranks", 2))[:len(fresh) - 1]):
                record = self.json("solve", *job, *split, "--max-iterations", 1, code=3)
                self.assert_close(record["updates"][0], fresh[done], 0.01)
                self.assertEqual([each for each in record["warnings"] if "recomput" in each or "guess" in each], [])
            self.assert_same_results(self.json("solve", *job, "--ranks", 4, "--space-ranks", 2, "--output", f"{name}-out"), f"{name}-out", expected)
            shutil.rmtree(self.folder / "direct")

    def test_parts_that_do_not_belong_together(self):
        job = ("solve", *PROBLEMS["apartment"], "--verify")
        for folder in ("one", "other"):
            self.json(*job, *HALVES, "--checkpoint", folder)
        shutil.copy(self.folder / "other/slice-0000002.part-1.ckpt", self.folder / "one")
        (self.folder / "one/slice-0000005.part-1.ckpt").unlink()
        record = self.json(*job, "--checkpoint", "one", "--resume")
        self.assertRegex(" ".join(record["warnings"]), "missing.*slice 5.*different solves.*slice 2")
        self.assertLess(record["error_vs_sequential"], 1e-5)
        self.refused("another problem", *job, *HALVES, "--initial", 31, "--checkpoint", "other", "--resume")
        self.json(*job, "--checkpoint", "other", "--overwrite")
        self.assertEqual(list(self.folder.glob("other/*part*")), [])

    def test_a_tighter_tolerance_solves_again(self):
        job = (*PROBLEMS["apartment"], "--checkpoint", "saved", *SEQUENTIAL, *ITERATIVE, "--resume")
        self.json("solve", *job, "--tolerance", 0.05)
        record = self.json("solve", *job, "--tolerance", 1e-9, "--output", "out")
        self.assertRegex(" ".join(record["warnings"]), "looser tolerance")
        self.assert_same_results(record, "out", self.direct_results(PROBLEMS["apartment"]))
        self.assertEqual(self.json("solve", *job)["fine_solves"], 0)

    def test_stored_parts_with_places_still_open(self):
        shutil.copytree(ROOT / "tests/formats/3", self.folder, dirs_exist_ok=True)
        record = self.json("solve", "--config", "job.ini", "--checkpoint", "checkpoint", "--resume")
        self.assertEqual((record["fine_solves"], record["warnings"]), (0, []))
        self.assert_close(record["final"]["max"], self.json("solve", "--config", "job.ini")["final"]["max"], 1e-6)

    def test_a_killed_rank(self):
        process = self.spawn(COMMAND, "solve", *PROBLEMS["apartment"], "--cost-fine", 0.05, "--cost-coarse", 0.001, "--ranks", 4, "--space-ranks", 2,
                             "--checkpoint", "saved", "--restarts", 1, "--output", "out", "--json", "-")
        self.wait_for(lambda: len(list(self.folder.glob("saved/*.ckpt"))) == 16)
        os.kill(ranks_below(process.pid)[-1], signal.SIGKILL)
        record = json.loads(process.communicate(timeout=120)[0])
        self.assertEqual((record["restarts"], record["ranks"], record["space_ranks"]), (1, 4, 2))
        self.assert_same_results(record, "out", self.direct_results(PROBLEMS["apartment"]))


@unittest.skipUnless(SIMULATES, "this build has no SimGrid")
class Predictions(CommandTest):
    def test_a_split_is_charged_its_costs_and_sends_its_parts(self):
        self.parareal("platform", "--hosts", 32, "--bandwidth", "8Mbps", "--latency", "1us", "--output", "slow.xml")
        job = ("simulate", *SMALL, "--slices", 8, "--platform", "slow.xml", "--probe", "a=1,1,1")
        for more in (("--schedule", "sync"), ("--schedule", "multilevel", "--accelerate"), ("--numerics", "full", "--verify")):
            split = self.json(*job, *more, *TABLE, "--space-ranks", 4, "--payload", 4000000)
            alone = self.json(*job, *more, "--cost-fine", 18, "--cost-coarse", 0.18, "--payload", 1000000)  # what each part amounts to
            self.assertEqual((split["ranks"], split["platform"]["hosts_used"], split["iterations"], split["final"], split["probes"]),
                             (32, 32, alone["iterations"], alone["final"], alone["probes"]))
            self.assert_close(split["seconds"], alone["seconds"], 0.005)
        self.assertGreater(self.json(*job, *TABLE, "--space-ranks", 4, "--payload", 40000000)["seconds"], 1.3 * split["seconds"])

    def test_a_group_is_as_slow_and_as_mortal_as_its_worst_host(self):
        hosts = ('<platform version="4.1"><zone id="z" routing="Full"><cluster id="c" prefix="n" suffix="" radical="1-8" speed="1Gf" bw="1GBps" lat="1us"/>'
                 '<trace id="t" periodicity="1e9">50 0</trace><trace_connect kind="HOST_AVAIL" trace="t" element="n4"/></zone></platform>')
        record = self.json("simulate", *SMALL, *TABLE, "--slices", 8, "--ranks", 8, "--space-ranks", 2, "--platform", self.write("p.xml", hosts),
                           "--restarts", 1, "--verify")
        self.assertEqual((record["ranks"], [each["host"] for each in record["timelines"]]), (6, ["n1", "n3", "n6"]))
        self.assertLess(record["error_vs_sequential"], 1e-5)
        done = self.parareal("sweep", *SMALL, *TABLE, "--slices", 8, "--ranks", 8, "--space-ranks", "2,8,16", "--platform", "p.xml", "--restarts", 1,
                             "--schedule", "pipelined", "--slow-rank", "none", "--slow-rank", "1=2", "--json", "-")
        self.assertRegex(done.stderr, r"(?s)16 is left out.*sequential on 8 ranks \(1 in time × 8 in space\) fails: lost node n4")
        self.assertEqual([(each["disturbance"], each["space_ranks"], each["converged"]) for each in json.loads(done.stdout)["groups"]],
                         [("quiet", 2, True), ("quiet", 8, False), ("slow-rank 1=2", 2, True), ("quiet", 2, True), ("quiet", 8, False)])
        for ranks, speed in ((8, 1), (256, 0.5)):
            record = self.json("simulate", *SMALL, "--cost-fine", 1, "--cost-coarse", 0.1, *SEQUENTIAL, "--slices", 4, "--space-ranks", ranks, "--ranks", ranks,
                               "--platform", "mixed-speed")
            self.assert_close(record["seconds"], 4 / speed, 0.001)

    def test_the_sweep_recommends_a_split(self):
        job = ("sweep", *SMALL, "--ranks", 32, "--space-ranks", "1,2,4,8,16,32", *TABLE, "--platform", "infiniband-ndr")
        sweep = self.json(*job, "--slices", 16, "--coarse", "fitted", "--report", "split.html")
        best, alone = (sweep["recommendation"][key] for key in ("time_to_solution", "space_alone"))
        self.assertEqual((alone["space_ranks"], alone["ranks"], alone["schedule"]), (16, 16, "sequential"))
        self.assert_close(alone["seconds"], 16 * 11, 0.001)
        self.assertEqual(best["seconds"], min(group["seconds"] for group in sweep["groups"]))
        self.assertTrue(1 < best["space_ranks"] < 32 and best["seconds"] < alone["seconds"])
        self.assert_close(best["speedup"], 16 * 64 / best["seconds"], 1e-9)
        self.assertRegex(sweep["recommendation"]["text"], r"in time × \d+ in space.*Space alone is at its best on 16 ranks")
        self.assertIn("ranks in time do not pay", self.json(*job, "--slices", 4, "--tolerance", 1e-9)["recommendation"]["text"])
        self.refused("--cost-fine.*one number of space ranks", "sweep", "--space-ranks", "1,2", "--cost-fine", 1, "--cost-coarse", 0.1)
        self.assertIn("Space against time", self.drawn("split.html"))

    @HYPRE
    def test_costs_are_measured_by_space_ranks(self):
        job = (*SMALL, "--slices", 4, "--fine-steps", 5)
        self.parareal("calibrate", *job, "--space-ranks", "2,1", "--output", "here.xml")
        costs = json.loads((self.folder / "here.json").read_text())["space_costs"]
        self.assertEqual([(each["space_ranks"], each["solver"]) for each in costs], [(1, "direct"), (2, "iterative")])
        record = self.json("simulate", *job, *HALVES, "--calibration", "here.json")
        self.assertEqual(record["options"]["solver"], "iterative")
        self.assert_close(record["cost"]["fine"], costs[1]["fine"], 1e-9)
        calibration = json.loads((self.folder / "here.json").read_text())
        calibration["space_costs"][0].update(fine_noise=0)
        calibration["space_costs"][1].update(fine=2, batch=[2], fine_noise=0, profile=[3, 1])
        record = self.json("simulate", *job, *HALVES, *SEQUENTIAL, "--calibration", self.write("edited.json", json.dumps(calibration)))
        self.assertEqual([round(end - begin, 3) for kind, begin, end in record["timelines"][0]["events"] if kind == "fine"], [6, 2, 2, 2])
        self.assert_close(record["sequential"]["seconds"], 12, 1e-9)
        self.refused("costs for --space-ranks 1,2, but not for 4", "simulate", *job, "--space-ranks", 4, "--calibration", "here.json")
        self.refused("measured with the direct solver", "simulate", *job, *ITERATIVE, "--calibration", "here.json")
        self.refused("cannot be measured", "simulate", *job, "--space-ranks", 400, "--platform", "infiniband-ndr")
        self.assertGreater(self.json("simulate", *job, *ITERATIVE)["cost"]["coarse"], 0)
        calibration["space_costs"][0].update(fine=4, batch=[4], fine_noise=0.2)
        sweep = self.json("sweep", *job, "--ranks", 2, "--space-ranks", "1,2", "--calibration", self.write("edited.json", json.dumps(calibration)))
        self.assertEqual([each["time_to_solution"]["space_ranks"] for each in sweep["recommendations"]], [2])
        cases = self.json("validate", *job, "--space-ranks", "1,2", "--calibration", "here.json", "--repeats", 1)["cases"]
        self.assertEqual([(each["schedule"], each["space_ranks"]) for each in cases], [("sync", 1), ("pipelined", 1), ("multilevel", 1), ("sequential", 2)])
