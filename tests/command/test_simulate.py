import json
import re

from support import BUILD, COSTS, MPIEXEC, PARALLEL, ROOT, SMALL, CommandTest, needs_simulator

setUpModule = needs_simulator


class Simulate(CommandTest):
    def test_every_schedule_ends_near_the_sequential_solution(self):
        for ranks, numerics in ((16, "full"), (90, "reduced")):
            for schedule in PARALLEL:
                for scheme in ("backward-euler", "trapezoidal"):
                    with self.subTest(ranks=ranks, schedule=schedule, scheme=scheme):
                        record = self.json("simulate", *SMALL, *COSTS, "--ranks", ranks, "--schedule", schedule, "--fine", scheme,
                                           "--numerics", numerics, "--verify")
                        self.assertLess(record["error_vs_sequential"], 1e-5)
                        self.assertLess(record.get("detection_seconds", 0), 2 * 14)

    def test_sync_is_the_same_as_on_real_ranks(self):
        options = (*SMALL, "--ranks", 3, "--slices", 16, "--schedule", "sync")
        real, simulated = self.json("solve", *options), self.json("simulate", *options, "--numerics", "full")
        self.assertEqual(simulated["iterations"], real["iterations"])
        self.assertFalse(simulated["cost"]["imposed"])
        for key, value in real["final"].items():
            self.assert_close(simulated["final"][key], value, 1e-13)

    def test_reduced_numerics_match_full_ones(self):
        for config in ("table1.ini", "table2.ini"):
            full, reduced = (self.json("simulate", "--config", ROOT / "configs" / config, "--nodes", 3000, "--ranks", 24,
                                       "--schedule", "sync", "--numerics", kind) for kind in ("full", "reduced"))
            self.assertEqual((reduced["numerics"], reduced["iterations"]), ("reduced", full["iterations"]))
            self.assert_close(reduced["seconds"], full["seconds"], 1e-6)
            for update, expected in zip(reduced["updates"], full["updates"]):
                self.assert_close(update, expected, 0.02)

    def test_the_user_is_told_when_full_numerics_run(self):
        self.assertIn("nonlinear", self.parareal("simulate", "--problem", "brusselator").stderr)

    def test_virtual_times_repeat_and_follow_the_seed(self):
        runs = [self.json("simulate", *SMALL, *COSTS, "--jitter", 0.3, "--stall", "0.1,20", "--seed", seed)["timelines"] for seed in (1, 1, 2)]
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])

    def test_both_builds_draw_the_same_stalls(self):
        options = ("--problem", "brusselator", "--ranks", 3, "--slices", 9, "--schedule", "sync", "--stall", "0.3,0.001",
                   "--cost-fine", 0.001, "--cost-coarse", 0.0001, "--seed", 5)
        stalls = [[[event[0] for event in rank["events"] if event[0] in ("stalled", "fine")] for rank in self.json(command, *options)["timelines"]]
                  for command in ("solve", "simulate")]
        self.assertEqual(stalls[0], stalls[1])
        self.assertIn("stalled", stalls[0][2])

    def test_async_waits_for_slow_ranks_and_late_messages(self):
        self.parareal("platform", "--nodes", 16, "--latency", "40s", "--output", "late.xml")
        for options in (("--platform", "late.xml"), ("--slow-rank", "3=25")):
            for schedule in ("async", "eager"):
                self.assertLess(self.json("simulate", *SMALL, *COSTS, *options, "--schedule", schedule, "--verify")["error_vs_sequential"], 1e-5)

    def test_eager_wins_under_noise_and_does_not_lose_without(self):
        def ratio(*disturbance, key="seconds"):
            pipelined, eager = self.json("sweep", "--nodes", 2000, *COSTS, "--tolerance", 1e-5, "--ranks", 64,
                                         "--schedule", "pipelined,eager", *disturbance)["groups"]
            return pipelined[key] / eager[key]

        self.assertGreater(ratio(), 1 / 1.03)
        self.assertGreater(ratio(key="fine_solves"), 1 / 0.75)
        self.assertGreater(ratio("--jitter", 0.2, "--seeds", 10), 1.15)
        self.assertGreater(ratio("--slow-rank", "2=2"), 1.1)
        self.assertGreater(ratio("--stall", "0.02,60", "--seeds", 10), 1.5)

    def test_trace(self):
        record = self.json("simulate", *SMALL, *COSTS, "--ranks", 4, "--schedule", "sync", "--trace", "trace.json")
        events = json.loads((self.folder / "trace.json").read_text())["traceEvents"]
        self.assert_close(sum(event["dur"] for event in events if event["name"] == "fine"), 14e6 * record["fine_solves"], 1e-6)

    def test_a_program_that_goes_wrong_exits_non_zero(self):
        program = ("simulate", "--program", BUILD / "tests" / "misbehaving", "--ranks", 4, "--")
        for how, pattern in (("deadlock", "deadlock"), ("abort", "MPI_Abort"), ("nan", r"slice 2 \(t = 2 to 3\)"), ("nothing", "without finishing")):
            self.refused(pattern, *program, how, code=1)
        self.refused("parareal_add_program", "simulate", "--program", "absent")

    def test_a_program_catches_errors_as_on_real_ranks(self):
        program = BUILD / "tests" / "misbehaving"
        for how, patterns in (("catch", ("caught mine: slice 2", "caught mine: the tolerance")), ("late", ("caught: .*MPI_Finalize",))):
            for done in (self.parareal("simulate", "--program", program, "--ranks", 3, "--", how), self.execute(MPIEXEC, "-n", 3, program, how)):
                self.assertEqual([len(re.findall(pattern, done.stdout)) for pattern in patterns], [3] * len(patterns), done.stdout)
