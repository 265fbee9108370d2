"""Contention, the ranges of predictions, and the comparison with published runs."""

import json
import statistics

from support import COSTS, SMALL, CommandTest, needs_simulator

setUpModule = needs_simulator
RUN = ("--iterations", 3, "--slices", 8, "--ranks", 8, "--payload", 8, *COSTS, "--platform", "gigabit-ethernet")
CONTENTION = ("--contention", "4=1.2,12=1.6")


class Contention(CommandTest):
    def test_it_slows_the_simulation_and_the_model_by_the_ranks_on_a_node(self):
        alone = self.json("simulate", *RUN)
        for options, factor in (((), 1.4), (("--ranks-per-node", 4), 1.2), (("--placement", "spread"), 1)):
            record = self.json("simulate", *RUN, *CONTENTION, *options)
            self.assert_close(record["seconds"], factor * alone["seconds"], 1e-3)
            self.assertEqual(record["sequential"], alone["sequential"])
            self.assert_close(self.json("predict", *RUN, *CONTENTION, *options)["pipelined"], record["seconds"], 1e-3)
        self.assert_close(self.json("simulate", *SMALL, *RUN[2:], *CONTENTION, "--schedule", "sequential")["seconds"], 8 * 14, 1e-3)
        self.assert_close(self.json("predict", *RUN, *CONTENTION)["async"], 1.4 * self.json("predict", *RUN)["async"], 1e-3)
        self.refused("must be 1", "simulate", *RUN, "--contention", "1=2")
        self.refused("decimal points", "simulate", *RUN, "--contention", "4=1,2")

    def test_a_sweep_advises_on_the_ranks_per_node(self):
        sweep = ("sweep", *RUN, "--schedule", "pipelined", "--ranks-per-node", "2,4,8", "--job-script", "job.slurm")
        self.assertEqual(self.json(*sweep)["recommendation"]["time_to_solution"]["ranks_per_node"], 8)
        advice = self.json(*sweep, "--contention", "4=1,8=1.5")["recommendation"]
        self.assertRegex(advice["text"], "at 4 per node.*With 8 ranks per node, it takes 50% longer, but needs 1 node and not 2")
        self.assertIn("--ntasks-per-node=4", (self.folder / "job.slurm").read_text())


class Ranges(CommandTest):
    def test_a_calibration_gives_its_contention_its_curve_and_a_range_that_follows_its_drift(self):
        calibration = self.json("calibrate", *SMALL, "--slices", 2, "--output", "machine.xml")
        self.assertEqual([cores for cores, _ in calibration["cost"]["contention"]], [1, 2])
        largest = calibration["messages"]["within_node"][-1]
        (message,) = self.json("inspect", "machine.xml", "--message-bytes", largest["bytes"])["messages"]
        self.assert_close(message["seconds"], largest["seconds"], 0.01)
        widths = []
        for drift in (0, 0.2):
            calibration["cost"] |= {"drift": drift, "contention": [[1, 1], [2, 1.25]], "fine_noise": 0}
            self.write("machine.json", json.dumps(calibration))
            record = self.json("simulate", *SMALL, "--slices", 2, "--ranks", 1, "--schedule", "sequential", "--calibration", "machine.json")
            self.assert_close(record["seconds"], 2 * calibration["cost"]["fine"] / 1.25, 0.01)
            low, high = record["seconds_range"]
            self.assertTrue(low < record["seconds"] < high)
            widths.append(high / low)
        self.assertTrue(widths[0] < 1.3 and 1.9 < widths[1] < 2.1, widths)
        self.check_replays_of_contention()

    def check_replays_of_contention(self):
        """The calibration's costs are for two busy cores, and the user's factors and costs are for one."""
        on_cluster = ("--calibration", "machine.json", "--platform", "gigabit-ethernet", "--schedule", "pipelined")
        self.assertIn("up to 2 busy cores", " ".join(self.json("simulate", *SMALL, "--slices", 4, "--ranks", 4, *on_cluster)["warnings"]))
        record = self.json("simulate", *SMALL, "--slices", 2, "--ranks", 2, *on_cluster)
        replay = ("simulate", "--replay", self.write("record.json", json.dumps(record)), "--platform", "gigabit-ethernet")
        for options in ((), ("--contention", "2=1.25")):
            again = self.json(*replay, *options)
            self.assert_close(again["seconds"], record["seconds"], 0.02)
            self.assert_close(again["sequential"]["seconds"], record["sequential"]["seconds"], 1e-6)
        self.assert_close(self.json(*replay, *COSTS)["sequential"]["seconds"], 2 * 14, 1e-6)

    def test_a_validation_splits_its_error_and_says_that_runs_are_short(self):
        result = self.json("validate", *SMALL, "--slices", 2, "--schedule", "sync", "--repeats", 2, "--report", "report.html")
        (case,) = result["cases"]
        self.assertAlmostEqual(case["cost_error"] + case["simulator_error"], case["simulated_error"])
        self.assertTrue(case["too_short"] and case["seconds_range"][0] < case["simulated_seconds"] < case["seconds_range"][1])
        self.assertRegex(result["verdict"], "from the costs.*The cost model is within.*too short to measure")
        self.assertIn("from the simulator", (self.folder / "report.html").read_text())


class Published(CommandTest):
    def test_the_published_runs_are_predicted(self):
        self.parareal("validate", "--published", "--nodes", 200, "--json", "published.json")
        result = json.loads((self.folder / "published.json").read_text())
        daint, dora = ([abs(case["simulated_error"]) for case in result["cases"] if name in case["machine"]] for name in ("Daint", "Dora"))
        self.assertEqual((len(daint), len(dora)), (18, 4))
        self.assertTrue(max(daint) < 0.04 and statistics.median(daint) < 0.01 and max(dora) < 0.05, (daint, dora))
        for message in result["published"]["messages"]:
            self.assert_close(message["simulated_seconds"], message["real_seconds"], 0.1 if message["bytes"] != 256 else 0.5)  # That size is an outlier.
        self.refused("--report", "validate", "--published", "--without-paper", "--json", "same", "--report", "same")
        self.refused("takes no --ranks", "validate", "--published", "--ranks", 2)
        self.parareal("report", "published.json", "--output", "published.html")
        self.assertRegex(self.drawn("published.html"), "(?s)not InfiniBand.*<h2>Dora</h2>.*<h2>Messages on CSD3</h2>.*Table 2")
