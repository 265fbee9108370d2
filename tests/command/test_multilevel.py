"""The multilevel schedule through the command. tests/mpi/multilevel_test.cpp has its numerics."""

import json
import random
import signal
import time

from processes import ProcessTest
from support import COMMAND, COSTS, SMALL, needs_simulator

MULTILEVEL = ("--schedule", "multilevel")
VARYING = ("--dirichlet", "conditioner=23+2*sin(t)", "--probe", "middle=1,1,1")


class Real(ProcessTest):
    def test_every_kind_of_problem_and_g_ends_at_the_sequential_solution(self):
        self.write("A", "%%MatrixMarket matrix array real general\n2 2\n-1\n0\n0.5\n-3\n")
        for job in (SMALL, (*SMALL, "--coarse", "fitted", "--accelerate"), (*SMALL, "--coarse", "reduced"),
                    (*SMALL, *VARYING, "--coarse", "sdirk2", "--window", 26, "--relaxation", "fcf"),
                    (*SMALL, "--diffusivity", "all=1+u/30", "--fine-steps", 4, "--lumped-mass"), ("--system", "A", "--initial", 1)):
            with self.subTest(job):
                record = self.json("solve", *job, *MULTILEVEL, "--ranks", 3, "--slices", 41, "--coarsening", 3, "--levels", 4, "--verify")
                self.assertLess(record["error_vs_sequential"], 1e-5)
                self.assertEqual((record["levels"], record["warnings"]), (4, []))
                self.assertLess(record["iterations"], 14)

    def test_it_says_where_g_is_no_good(self):
        record = self.json("solve", "--problem", "lorenz", "--t-end", 2, "--slices", 128, "--coarse", "trapezoidal", "--ranks", 2,
                           *MULTILEVEL, "--levels", 5, "--verify")
        self.assertRegex(record["warnings"][0], f"unstable or too inaccurate over \\d+ slices.*--levels to {record['levels']}")
        self.assertLess(record["levels"], 5)
        self.assertLess(record["error_vs_sequential"], 1e-4)

    def test_stopped_and_killed_runs_resume(self):
        draws = random.Random(2)
        job = (*SMALL, "--slices", 24, *MULTILEVEL, "--coarsening", 2, "--levels", 4)
        for case in range(4):
            folder = self.folder / str(case)
            process = self.spawn(COMMAND, "solve", *job, "--ranks", 5, "--cost-fine", 0.01, "--cost-coarse", 0.01, "--checkpoint", folder,
                                 "--checkpoint-interval", 0, "--json", "-")
            self.wait_for((folder / "slice-0000000.ckpt").exists)
            time.sleep(draws.uniform(0, 0.5))
            if case % 2:
                self.kill_all(process)
            else:
                process.send_signal(signal.SIGTERM)
                self.assertTrue(json.loads(process.communicate(timeout=60)[0])["stopped"])
            record = self.json("solve", *job, "--ranks", draws.randint(1, 4), "--checkpoint", folder, "--resume", "--verify")
            self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_slips_are_refused(self):
        self.refused("--levels.*needs --schedule multilevel", "solve", "--levels", 3)
        self.refused("--coarsening.*from 2", "solve", *MULTILEVEL, "--coarsening", 1)
        self.refused("--levels.*from 2", "solve", *MULTILEVEL, "--levels", 1)
        self.refused("--relaxation.*fcf", "solve", *MULTILEVEL, "--relaxation", "v")


class Simulated(ProcessTest):
    def setUp(self):
        needs_simulator()
        super().setUp()

    def test_it_has_the_iterations_and_cycles_of_the_real_run(self):
        for job in ((), (*VARYING, "--window", 40), (*VARYING, "--coarse", "fitted"), ("--relaxation", "fcf")):
            options = (*SMALL, *job, *MULTILEVEL, "--ranks", 4, "--slices", 70, "--levels", 4)
            real, simulated = self.json("solve", *options), self.json("simulate", *options, *COSTS)
            self.assertEqual(simulated["numerics"], "reduced")
            self.assertEqual([real[key] for key in ("iterations", "cycles")], [simulated[key] for key in ("iterations", "cycles")], job)
            self.assert_close(simulated["updates"][0], real["updates"][0], 0.05)

    def test_the_model_is_within_3_percent(self):
        for job in (("--ranks", "16,50,128"), ("--ranks", "7,24", "--slices", 100, "--levels", 4, "--coarsening", 3),
                    ("--ranks", 64, "--relaxation", "fcf", "--slow-rank", "8=3"), ("--ranks", 64, "--platform", "mixed-speed,gigabit-ethernet")):
            for run in self.json("sweep", *SMALL, *COSTS, *MULTILEVEL, *job)["runs"]:
                self.assert_close(run["model_seconds"], run["seconds"], 0.03)

    def test_it_scales_and_auto_knows(self):
        job = ("--nodes", 2000, "--tolerance", 1e-5, "--cost-step", 0.14, "--platform", "infiniband-ndr")
        small, large = (self.json("simulate", *job, *MULTILEVEL, "--ranks", ranks) for ranks in (64, 1024))
        self.assertLess(large["seconds"], 1.3 * small["seconds"])
        self.assertLess(large["seconds"], 0.75 * self.json("simulate", *job, "--ranks", 1024)["seconds"])
        predicted = self.json("predict", *COSTS, "--slices", 1024, "--iterations", large["iterations"])
        self.assert_close(predicted["multilevel"], large["seconds"], 0.035)
        for ranks, schedule in ((16, "pipelined"), (1024, "multilevel")):
            self.assertEqual(self.json("simulate", *job, "--auto", "--ranks", ranks)["options"]["schedule"], schedule)
        stalling = ("--auto", "--coarse", "backward-euler", "--ranks", 200, "--stall", "0.02,60")
        self.assertEqual(self.json("simulate", *job, *stalling)["options"]["schedule"], "eager")

    def test_its_levels_are_in_records_traces_and_reports(self):
        done = self.parareal("simulate", *SMALL, *COSTS, *MULTILEVEL, "--ranks", 64, "--json", "run.json", "--trace", "trace.json")
        self.assertRegex(done.stdout, r"levels +4, with coarsening 4 and F relaxation")
        timelines = json.loads((self.folder / "run.json").read_text())["timelines"]
        levels = [{event[3] for event in timelines[rank]["events"] if len(event) > 3} for rank in (1, 4, 16)]
        self.assertEqual(levels, [set(), {2}, {2, 3}])
        self.assertIn('"coarse, level 3"', (self.folder / "trace.json").read_text())
        self.parareal("report", "run.json", "--output", "report.html")
        self.assertIn("coarse, level 3", (self.folder / "report.html").read_text())
        self.assertIn("multilevel with 4 levels", self.drawn("report.html"))

    def test_sweep_and_validate_take_it_only_when_asked(self):
        self.assertNotIn("multilevel", {run["schedule"] for run in self.json("sweep", *SMALL, *COSTS, "--ranks", 4)["runs"]})
        self.assertEqual(len(self.json("sweep", *SMALL, *COSTS, "--ranks", 8, "--schedule", "sync,multilevel", "--levels", 3)["runs"]), 2)
        case, = self.json("validate", *SMALL, *MULTILEVEL, "--levels", 3, "--repeats", 1)["cases"]
        self.assertEqual(case["real_iterations"], case["simulated_iterations"])
