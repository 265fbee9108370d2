import csv
import json
import os
import subprocess
import time

from meshes import Mesh
from support import COMMAND, COSTS, MPIEXEC, ROOT, SMALL, CommandTest, needs_simulator, words

setUpModule = needs_simulator
QUICK = ("--problem", "brusselator", "--cost-fine", 0.004, "--cost-coarse", 0.0004, "--slices", 6)


class Prediction(CommandTest):
    def test_predict(self):
        options = ("predict", "--slices", 32, "--iterations", 20, *COSTS)
        got = self.json(*options, "--overhead", 1, "--async-iterations", 44, "--measured", 697.28)
        for key, value in {"sequential": 448, "ideal": 287.28, "sync": 697.28, "async": 626.64, "async_gain_bound": 1 + 30 / 14.14,
                           "implied_overhead": 1}.items():
            self.assert_close(got[key], value, 1e-12)
        self.parareal("platform", "--nodes", 32, "--bandwidth", "1MBps", "--latency", "0.1s", "--output", "p.xml")
        self.assert_close(self.json(*options, "--platform", "p.xml", "--payload", 1e6)["overhead"], 1.24, 1e-3)

    def test_the_model_is_within_three_percent_of_the_simulation(self):
        self.parareal("platform", "--nodes", 64, "--bandwidth", "500kBps", "--latency", "10ms", "--output", "slow.xml")
        shared = ("sweep", *SMALL, *COSTS, "--payload", 270000, "--platform", "altix-ice,slow.xml")
        runs = self.json(*shared, "--ranks", "4,16,64")["runs"] + self.json(*shared, "--ranks", 8, "--slices", 50, "--schedule", "sync,pipelined")["runs"]
        for run in runs:
            with self.subTest(run):
                self.assert_close(run["model_seconds"], run["seconds"], 0.03)

    def test_bounds_of_a_diagonal_system(self):
        for name, entries in (("symmetric", "1 0 0 5"), ("general", "1 1e-7 0 5")):
            self.write(name, f"%%MatrixMarket matrix array real general\n2 2\n{entries}\n")
            got = self.json("bounds", "--stiffness", name, "--initial", 1, "--slices", 8)
            self.assert_close(got["coarse_norm"], 1 / 1.2, 1e-5)
            self.assert_close(got["difference_norm"], 1 / 2 - 1.01 ** -100, 1e-5)
            self.assertEqual(got["predicted_iterations"], self.json("solve", "--stiffness", name, "--initial", 1, "--slices", 8, "--schedule", "sync")["iterations"])
        self.assertRegex(self.parareal("bounds", "--nodes", 1500, "--min-cell", 0.001, "--fine", "trapezoidal").stdout, "(?s)undamped.*not pay off")

    def test_sweep_recommends(self):
        sweep = self.json("sweep", *SMALL, *COSTS, "--slices", 64, "--ranks", "2,32,64", "--schedule", "sync,pipelined", "--csv", "runs.csv")
        best = sweep["recommendation"]["time_to_solution"]
        self.assertEqual((best["schedule"], best["ranks"]), ("pipelined", 64))
        self.assertEqual(len(list(csv.DictReader((self.folder / "runs.csv").read_text().splitlines()))), 6)
        self.assertIn("stay sequential", self.parareal("sweep", *SMALL, "--ranks", 4, *COSTS).stdout)

    def test_an_interrupted_sweep_goes_on(self):
        options = ("sweep", *SMALL, *COSTS, "--ranks", 16, "--jitter", 0.1, "--seeds", 10, "--jobs", 1, "--csv", "runs.csv")
        journal = self.folder / "runs.csv.partial"
        with subprocess.Popen(words(COMMAND, *options), cwd=self.folder, env={**os.environ, "TMPDIR": str(self.folder)}) as process:
            while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 3):
                time.sleep(0.005)
            process.terminate()
        journal.write_text(journal.read_text().replace('"basis":"simulated"', '"basis":"kept"') + '\n{"format":1,"ke')
        runs = self.json(*options)["runs"]
        self.assertEqual((len(runs), runs[0]["basis"], runs[-1]["basis"], journal.exists()), (40, "kept", "simulated", False))

    def test_a_sweep_goes_on_although_its_basis_is_timed_anew(self):
        options = ("sweep", *SMALL, "--ranks", 4, "--coarse", "reduced", "--schedule", "pipelined", "--seeds", 30, "--jobs", 1, "--csv", "runs.csv")
        journal = self.folder / "runs.csv.partial"
        with subprocess.Popen(words(COMMAND, *options), cwd=self.folder, env={**os.environ, "TMPDIR": str(self.folder)}) as process:
            while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 2):
                time.sleep(0.005)
            process.terminate()
        journal.write_text(journal.read_text().replace('"basis":"simulated"', '"basis":"kept"'))
        self.assertEqual(self.json(*options)["runs"][0]["basis"], "kept")

    def test_calibrate_checks_the_method_with_imposed_costs_too(self):
        self.refused("fitted is for linear", "calibrate", "--problem", "lorenz", "--coarse", "fitted", *COSTS)

    def test_a_calibration_serves_simulate(self):
        calibration = self.json("calibrate", *SMALL, "--ranks", 2, "--output", "here.xml")
        self.write("here.json", json.dumps(calibration).encode("utf-16"))
        record = self.json("simulate", *SMALL, "--ranks", 2, "--calibration", "here.json")
        self.assertEqual(record["cost"]["fine"], calibration["cost"]["fine"])
        self.assertEqual(self.json("inspect", "here.xml")["cores"], 2)
        self.refused("newer parareal", "simulate", "--calibration", self.write("next.json", json.dumps({**calibration, "format": 2})))

    def test_a_calibration_belongs_to_its_problem(self):
        for name, length in (("a.msh", 1), ("copy.msh", 1), ("b.msh", 2)):
            self.write(name, Mesh().bar(0, length, 4, left="hot").text())
        calibration = self.json("calibrate", "--mesh", "a.msh", "--ranks", 1)
        self.write("c.json", json.dumps(calibration))
        self.write("released.json", json.dumps({key: value for key, value in calibration.items() if key != "fingerprint"}))
        job = ("--ranks", 1, "--slices", 16, "--initial", 5, "--calibration")
        self.assertEqual(self.json("simulate", "--mesh", "copy.msh", *job, "c.json")["warnings"], [])
        for command in ("simulate", "sweep"):
            for other in (("--mesh", "b.msh"), ("--problem", "lorenz")):
                self.refused("another problem .*a.msh", command, *other, *job, "c.json")
        self.assertRegex(self.json("simulate", "--mesh", "b.msh", *job, "c.json", *COSTS)["warnings"][0], "only its network")
        self.assertRegex(self.json("simulate", "--mesh", "a.msh", *job, "released.json")["warnings"][0], "cannot be checked")
        self.refused("another problem", "simulate", *SMALL, *job, "released.json")

    def test_a_damaged_calibration_is_bad_input(self):
        calibration = json.loads((ROOT / "tests/formats/1/calibration.json").read_text())
        for field in ("cost", "platform_xml", "options", "ranks"):
            damaged = self.write("damaged.json", json.dumps({key: value for key, value in calibration.items() if key != field}))
            self.refused(f"missing or wrong in .*damaged.json.*{field}", "simulate", "--calibration", damaged)

    def test_files_that_the_user_has_not_named_are_not_replaced(self):
        for _ in range(2):
            self.parareal("calibrate", *QUICK)
        self.assertEqual(sorted(os.listdir(self.folder)), ["calibrated-2.json", "calibrated-2.xml", "calibrated.json", "calibrated.xml"])
        sweep = ("sweep", *QUICK, "--schedule", "sync", "--output", "out")
        self.parareal(*sweep)
        self.refused("earlier results", *sweep)
        self.parareal(*sweep, "--overwrite")

    def test_validate_compares_and_judges(self):
        result = self.json("validate", *QUICK, "--ranks", "2,3", "--schedule", "sync", "--repeats", 1, "--max-error", 0, code=1)
        self.assertEqual([(case["ranks"], case["real_iterations"]) for case in result["cases"]],
                         [(ranks, case["simulated_iterations"]) for ranks, case in zip((2, 3), result["cases"])])
        for case in result["cases"]:
            self.assert_close(case["model_seconds"], case["simulated_seconds"], 0.1)  # On a busy machine, the measured messages outlast these tiny solves.

    def test_simulated_times_are_near_real_ones_with_imposed_costs(self):
        """The manual claims 3% on an idle machine. Here, other tests keep both cores busy and make the ranks late."""
        job = ("--problem", "brusselator", "--cost-fine", 0.1, "--cost-coarse", 0.01, "--ranks", 4, "--slices", 8)
        for case in self.json("validate", *job, "--schedule", "sync,pipelined", "--repeats", 3)["cases"]:
            self.assert_close(case["simulated_seconds"], case["real_min"], 0.25)

    def test_validate_gives_all_schedules_one_sequential_time(self):
        first, second = self.json("validate", *SMALL, "--schedule", "sync,eager", "--repeats", 1)["cases"]
        self.assert_close(first["real_speedup"] * first["real_seconds"], second["real_speedup"] * second["real_seconds"], 1e-12)

    def test_a_reports_bound_lies_above_its_speedups(self):
        self.parareal("validate", "--nodes", 2000, "--slices", 32, "--schedule", "sync,pipelined,eager", "--repeats", 1, "--report", "report.html")
        data = (self.folder / "report.html").read_text().split('id="data"')[1]
        charts = json.loads(data[data.index(">") + 1:data.index("</script>")])
        self.assertEqual(len(charts["speedups"]), 6)
        self.assertGreaterEqual(*(max(point["speedup"] for point in charts[key]) for key in ("bounds", "speedups")))

    def test_runs_that_do_not_converge_get_no_speedup(self):
        options = (*QUICK, "--ranks", 2, "--schedule", "sync", "--max-iterations", 1)
        self.assertIsNone(self.json("validate", *options, "--repeats", 1, code=3)["cases"][0]["real_speedup"])
        self.assertIsNone(self.json("sweep", *options, code=3)["groups"][0]["speedup"])
        self.write("K", "%%MatrixMarket matrix array real general\n1 1\n-499\n")
        self.assertIsNone(self.json("bounds", "--stiffness", "K", "--initial", 1)["predicted_iterations"])

    def test_records_come_back_from_a_cluster(self):
        self.execute("bash", ROOT / "scripts/validate.slurm", *QUICK, env={**os.environ, "PARAREAL": str(COMMAND), "LAUNCHER": f"{MPIEXEC} -n 2"})
        folder = self.folder / "validation-local"
        result = self.json("validate", "--calibration", folder / "calibration.json", *folder.glob("run-*.json"))
        self.assertEqual([case["real_runs"] for case in result["cases"]], [3] * 4)
        self.assertIn(result["verdict"][:40], (folder / "report.html").read_text())

    def test_the_papers_tables(self):
        result = self.json("paper", "--nodes", 1500)
        rows = result["rows"]
        self.assertEqual(len(rows), 10)
        for row in rows:
            self.assertGreater(row["fitted_sync_seconds"], row["simulated_sync_seconds"])
            self.assertEqual(row["cost_coarse_basis"], "stated" if row["table"] == 1 else "derived")
            self.assert_close(row["message_seconds"], 1500 * 8 / 4e9 + 2e-6, 0.5)
        counts = [row["async_iterations"] for row in result["resembling"]]
        self.assertLess(max(counts), 1.2 * min(counts))  # from 16 to 90 ranks

    def test_the_report_draws_in_a_browser(self):
        name = "<script>alert(1)<.xml"
        self.parareal("platform", "--nodes", 4, "--output", name)
        self.parareal("simulate", *SMALL, *COSTS, "--ranks", 4, "--platform", name, "--json", "run.json")
        self.parareal("validate", *SMALL, "--schedule", "eager", "--repeats", 1, "--json", "validation.json")
        self.parareal("report", "validation.json", "run.json", "--output", "report.html")
        html = (self.folder / "report.html").read_text()
        self.assertNotIn("<script>alert", html)
        self.assertNotRegex(html, "<(script|link|img)[^>]* (src|href)=")
        self.assertIn("simulated_seconds", (self.folder / "report-validation.csv").read_text())
        self.refused("not a run record", "report", self.write("other.json", '{"format": 1}'), "--output", "x.html")
        drawn = self.drawn("report.html")
        self.assertEqual((drawn.count("<svg"), drawn.count("<canvas")), (3, 2))
