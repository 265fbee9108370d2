"""Replays of records, against the full simulations that they stand for."""

import json
import statistics

from support import BUILD, COSTS, ROOT, SMALL, STEPPER, CommandTest, needs_simulator

setUpModule = needs_simulator
APARTMENT = (*SMALL, "--slices", 32, *COSTS)
BOX = ("--program", BUILD / "benchmarks/benchmark_box")
SLOW_NETWORK = ("--platform", "gigabit-ethernet", "--payload", 8e6)


class Replay(CommandTest):
    def error_of(self, job, recorded, replayed, arguments=()):
        """The relative error of a replay's time. Its record has the options `recorded`."""
        name = f"{hash((job, recorded, arguments))}.json".lstrip("-")
        if not (self.folder / name).exists():
            self.parareal("simulate", *job, *recorded, "--json", name, *arguments)
        replay, full = self.json("simulate", "--replay", name, *replayed), self.json("simulate", *job, *replayed, *arguments)
        self.assertFalse(replay["replay"]["extrapolated"])
        return replay["seconds"] / full["seconds"] - 1

    def test_sync_and_pipelined_are_within_2_percent(self):
        for schedule in ("sync", "pipelined"):
            run = ("--schedule", schedule)
            for other in (("--ranks", 5), SLOW_NETWORK, ("--ranks", 16, "--platform", "mixed-speed", "--jitter", 0.3, "--stall", "0.1,20")):
                for method in ((), ("--accelerate",), ("--coarse", "ladder", "--window", 32)):
                    with self.subTest(schedule=schedule, other=other, method=method):
                        self.assertLess(abs(self.error_of((*APARTMENT, *method), run, (*run, *other))), 0.02)

    def test_runs_with_several_passes_or_windows_are_too(self):
        """Stiff van der Pol needs a second pass, and Lorenz a sweep for its error."""
        for box, kind, options in ((0, "ladder", ("--ranks", 64)), (2, "pair", ("--ranks", 8)), (8, "ladder", ("--ranks", 16))):
            self.assertLess(abs(self.error_of(BOX, options, (*options, *SLOW_NETWORK), ("--", box, kind))), 0.02, box)
        # FitzHugh-Nagumo loses time in an attempt that fails.
        self.assertLess(abs(self.error_of(BOX, ("--ranks", 64), ("--ranks", 16, "--window", 64), ("--", 16, "ladder"))), 0.02)

    def test_other_schedules_are_within_15_percent_in_the_median(self):
        jobs = [(APARTMENT, ()), ((*APARTMENT, "--coarse", "ladder"), ()), *(((*BOX, "--ranks", 64), ("--", box, "polling")) for box in (1, 3, 6))]
        for schedule in ("eager", "async", "multilevel"):
            errors = [self.error_of(job, ("--schedule", "pipelined"), ("--schedule", schedule, "--jitter", 0.1), arguments) for job, arguments in jobs]
            self.assertLess(statistics.median(map(abs, errors)), 0.15, (schedule, errors))

    def test_each_slice_keeps_its_own_cost_and_no_solver_is_called(self):
        self.write("u.txt", "1\n1\n")
        steps = STEPPER.format("$5").replace("{input}", '"$1"').replace("{output}", '"$2"').replace("{start}", "$3").replace("{end}", "$4")
        script = self.write("solver.sh", f"#!/bin/sh\necho >> calls\n[ $5 = 1 ] || [ $6 != 5 ] || sleep 0.3\n{steps}\n")
        script.chmod(0o755)
        command = "./solver.sh {{input}} {{output}} {{start}} {{end}} {} {{slice}}"
        real = self.json("solve", "--fine-command", command.format(50), "--coarse-command", command.format(1), "--initial", "u.txt", "--slices", 8,
                         "--ranks", 2, "--tolerance", 1e-2)
        self.write("real.json", json.dumps(real))
        calls = (self.folder / "calls").read_text()
        replay = self.json("simulate", "--replay", "real.json", "--ranks", 8)
        self.assertEqual((self.folder / "calls").read_text(), calls)
        for timeline, logged in zip(replay["timelines"], real["log"]["slices"]):
            self.assert_close(timeline["totals"]["fine"], sum(logged["fine_seconds"]), 1e-6)
        self.assertGreater(replay["timelines"][5]["totals"]["fine"], 0.3)
        self.assertIn("check of the simulator, and not a prediction", self.parareal("simulate", "--replay", "real.json").stdout)

    def test_a_real_run_is_repeated_solve_for_solve(self):
        """A rank that waits while another steps sequentially must not make the replay slower. The costs are the run's own, so noise does no harm."""
        job = ("solve", "--problem", "brusselator", "--slices", 16, "--fine-steps", 100000, "--ranks", 2, "--json", "real.json")
        for options in (("--schedule", "eager", "--accelerate"), ("--coarse", "ladder", "--tolerance", 1e-13)):
            self.parareal(*job, *options)
            real, replay = json.loads((self.folder / "real.json").read_text()), self.json("simulate", "--replay", "real.json")
            self.assertEqual(replay["fine_solves"], real["fine_solves"])
            self.assertLess(replay["seconds"], 1.05 * real["seconds"])
        self.assertGreater(real["ladder"]["sequential_slices"], 0)

    def test_other_slices_and_windows_are_labelled_as_extrapolations(self):
        self.parareal("simulate", *APARTMENT, "--coarse", "ladder", "--json", "run.json")
        for options, words in ((("--slices", 64), "from 32 slices to 64"), (("--ranks", 128), "to 128"), (("--ranks", 8), "windows of 8")):
            replay = self.json("simulate", "--replay", "run.json", *options)
            self.assertTrue(replay["replay"]["extrapolated"])
            self.assertRegex(replay["notes"][0], f"extrapolation .*{words}")
            self.assert_close(replay["sequential"]["seconds"], 32 * 14, 1e-9)
            self.assertLess(replay["seconds_range"][0], 0.8 * replay["seconds_range"][1])
        low, high = replay["seconds_range"]
        self.assertTrue(low < self.json("simulate", *APARTMENT, "--coarse", "ladder", "--ranks", 8)["seconds"] < high)

    def test_given_costs_replace_the_recorded_ones(self):
        self.parareal("simulate", *APARTMENT, "--json", "run.json")
        costs = ("--cost-fine", 100, "--cost-coarse", 7)
        self.assert_close(self.json("simulate", "--replay", "run.json", *costs)["seconds"], self.json("simulate", *SMALL, "--slices", 32, *costs)["seconds"], 1e-3)

    def test_a_calibration_of_another_problem_gives_only_its_network(self):
        own = self.json("simulate", "--problem", "brusselator", "--ranks", 2, "--slices", 8, *COSTS)
        self.write("run.json", json.dumps(own))
        self.parareal("calibrate", *SMALL, "--cost-fine", 0.001, "--cost-coarse", 0.0001, "--json", "machine.json")
        replay = self.json("simulate", "--replay", "run.json", "--calibration", "machine.json")
        self.assert_close(replay["seconds"], own["seconds"], 0.01)
        self.assertIn("only its network", replay["warnings"][0])

    def test_a_slow_rank_stays_slow_on_fewer_ranks(self):
        self.parareal("simulate", *APARTMENT, "--slow-rank", "20=3", "--json", "run.json")
        self.assertEqual(self.json("simulate", "--replay", "run.json", "--ranks", 16)["options"]["slow_rank"], [[15, 3]])

    def test_records_without_a_log_and_those_of_async_and_multilevel(self):
        stored = ROOT / "tests/formats/1/simulated.json"
        replay = self.json("simulate", "--replay", stored)
        self.assert_close(replay["seconds"], json.loads(stored.read_text())["seconds"], 0.02)
        self.assertIn("no log", replay["warnings"][0])
        self.assertTrue(self.json("sweep", "--replay", stored.with_name("record.json"), "--schedule", "eager")["groups"][0]["converged"])
        for schedule in ("async", "multilevel"):
            self.assertLess(abs(self.error_of(APARTMENT, ("--schedule", schedule), ("--schedule", schedule, "--platform", "infiniband-ndr"))), 0.15)
        self.parareal("simulate", *APARTMENT, "--schedule", "async", "--json", "async.json")
        self.refused("from the async schedule", "simulate", "--replay", "async.json", "--schedule", "sync")
        self.assertEqual({run["schedule"] for run in self.json("sweep", "--replay", "async.json", "--ranks", "8,32")["runs"]}, {"async"})

    def test_a_pause_beside_very_short_solves_is_no_damage(self):
        record = self.json("solve", "--problem", "lorenz", "--t-end", 0.05, "--slices", 4, "--fine-steps", 2)
        for each in record["log"]["slices"]:
            each["fine_seconds"] = [1e-6] * len(each["fine_seconds"])
        record["cost"]["fine"] = 0.005  # The record's cost includes the time that the rank waited for a core.
        self.write("paused.json", json.dumps(record))
        self.assertTrue(self.json("simulate", "--replay", "paused.json", "--ranks", 2)["converged"])

    def test_unfit_records_get_a_message(self):
        good = self.json("simulate", *SMALL, "--ranks", 4, *COSTS)
        log = good["log"]
        changes = {"stopped": {"stopped": True}, "did not converge": {"converged": False}, "resumed": {"resumed": True},
                   "sequential run": {"schedule": "sequential"}, "is damaged": {"slices": 5}, "lacks the costs": {"cost": {**good["cost"], "fine": 0}},
                   "log.slices has other slices": {"log": {**log, "slices": log["slices"][1:]}},
                   "fine_seconds is out of range": {"log": {**log, "slices": [{**each, "fine_seconds": [-1]} for each in log["slices"]]}},
                   "log does not fit": {"log": {**log, "slices": [{**each, "stages": []} for each in log["slices"]]}},
                   "its slices, ranks": {"space_ranks": 0},
                   "own solves, costs": {"log": {**log, "slices": [{**each, "fine_seconds": [0]} for each in log["slices"]]}},
                   "lacks the updates": {"log": {**log, "slices": [], "windows": []}, "updates": []}, "needs a newer": {"format": 2}}
        for words, change in changes.items():
            self.write("bad.json", json.dumps(good | change))
            self.refused(words, "simulate", "--replay", "bad.json")
        self.write("cut.json", json.dumps(good)[:900])
        self.refused("cut.json: not a run record", "sweep", "--replay", "cut.json")
        self.refused("not a run record or an assessment", "simulate", "--replay", ROOT / "tests/formats/1/sweep.json")
        self.write("good.json", json.dumps(good))
        self.refused("--tolerance contradicts --replay", "simulate", "--replay", "good.json", "--tolerance", 1e-3)
        self.parareal("simulate", "--replay", "good.json", "--json", "replayed.json")
        self.refused("itself a replay", "simulate", "--replay", "replayed.json")


class GivenIterations(CommandTest):
    def test_each_schedule_takes_them_and_the_papers_formula_holds(self):
        for schedule in ("sync", "eager", "async", "multilevel", "pipelined"):
            record = self.json("simulate", "--iterations", 5, "--ranks", 32, *COSTS, "--schedule", schedule)
            self.assertEqual(record["iterations"], 5, schedule)
        self.assert_close(record["seconds"], 32 * 0.14 + 5 * 14.14, 1e-3)
        self.refused("needs the costs", "simulate", "--iterations", 5)
        self.refused("more than the 4 slices", "simulate", "--iterations", 5, "--ranks", 4, *COSTS)
        self.refused("lower end", "sweep", "--iterations", "6:3", *COSTS)

    def test_a_range_gives_one_answer_with_a_table_a_chart_and_a_script(self):
        job = ("--iterations", "3:6", "--slices", 64, "--ranks", "8,32,64", "--cost-fine", "10min", "--cost-coarse", 6)
        done = self.parareal("sweep", *job, "--schedule", "pipelined", "--json", "sweep.json", "--job-script", "job.slurm", "--report", "answer.html")
        self.assertRegex(done.stdout, r"64 +64 +pipelined +51.9 min \(36.7 to 67\) +12.3 \(9.55 to 17.4\) +55.3 \(39.1 to 71.5\) +recommended")
        sweep = json.loads((self.folder / "sweep.json").read_text())
        self.assertEqual({run["iterations"] for run in sweep["runs"]}, {3, 4, 5, 6})
        for simulated, modelled in zip(sweep["recommendation"]["by_ranks"], self.json("predict", *job)["recommendation"]["by_ranks"], strict=True):
            for end in (0, 1):
                self.assert_close(modelled["seconds_range"][end], simulated["seconds_range"][end], 0.01)
        self.assertIn("#SBATCH --ntasks=64\n#SBATCH --time=01:15:00\n", (self.folder / "job.slurm").read_text())
        self.assertIn("The speedup to expect", self.drawn("answer.html"))

    def test_the_job_script_makes_the_recommended_run(self):
        """Its options keep their blanks and quotes, and it has none of the imposed costs."""
        self.write("it's $HOME.txt", "1\n1\n")
        job = ("--fine-command", STEPPER.format("{steps}"), "--initial", "it's $HOME.txt", "--slices", 4, "--t-end", 1, "--tolerance", 1e-3)
        self.parareal("simulate", *job, "--cost-step", 1, "--json", "run.json")
        best = self.json("sweep", "--replay", "run.json", "--job-script", "job.slurm")["recommendation"]["time_to_solution"]
        self.execute("./job.slurm", "--verify")
        (record,) = (json.loads(path.read_text()) for path in self.folder.glob("parareal-*.json"))
        self.assertEqual((record["ranks"], record["schedule"], record["tolerance"], record["cost"]["imposed"]), (best["ranks"], best["schedule"], 1e-3, False))
        self.assertLess(record["error_vs_sequential"], 3e-3)

    def test_a_job_script_with_other_slices_asks_only_for_what_it_cannot_do(self):
        job = ("--initial", self.write("start.txt", "1\n").name, "--slices", 4, "--t-end", 1)
        sweep = ("sweep", "--replay", "run.json", "--ranks", 8, "--schedule", "pipelined", "--job-script", "job.slurm")
        self.parareal("simulate", *job, "--fine-command", STEPPER.format("{steps}"), "--fine-steps", 200, "--cost-step", 1, "--json", "run.json")
        self.assertNotIn("Before you submit", self.parareal(*sweep).stdout)
        self.assertRegex((self.folder / "job.slurm").read_text(), "(?s)--slices=8.*--fine-steps=100")
        self.parareal("simulate", *job, "--fine-command", STEPPER.format(200), "--coarse-command", STEPPER.format(10), *COSTS, "--json", "run.json")
        self.assertRegex(self.parareal(*sweep).stdout, r"8\s+slices, so their length differs")

    def test_a_job_script_is_not_made_from_a_config_file_that_has_changed(self):
        self.write("job.ini", "problem = brusselator\nslices = 8\ntolerance = 1e-4\n")
        self.parareal("simulate", "--config", "job.ini", *COSTS, "--json", "run.json")
        sweep = ("sweep", "--replay", "run.json", "--ranks", 8, "--schedule", "pipelined", "--job-script", "job.slurm")
        self.parareal(*sweep)
        self.assertIn("--problem=brusselator", (self.folder / "job.slurm").read_text())
        self.write("job.ini", "problem = lorenz\nslices = 8\ntolerance = 1e-4\n")
        self.refused("job.ini has changed", *sweep)
