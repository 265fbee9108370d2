"""Verdicts and predictions claim no more than they know."""

import csv
import json
import re

from support import BUILD, SMALL, CommandTest, needs_simulator


class Claims(CommandTest):
    def verdict_on(self, record):
        self.parareal("report", self.write("run.json", json.dumps(record)), "--output", "run.html")
        return re.search(r'class="verdict">(.*?)<', (self.folder / "run.html").read_text())[1]

    def test_a_resumed_run_has_no_speedup(self):
        job = ("solve", "--problem", "brusselator", "--checkpoint", "saved")
        self.parareal(*job)
        self.assertIn("It was resumed", self.verdict_on(self.json(*job, "--resume", "--verify")))
        row, = csv.DictReader((self.folder / "run-runs.csv").read_text().splitlines())
        self.assertEqual(row["speedup"], "")

    def test_the_verdict_counts_the_set_up(self):
        record = {**self.json("solve", "--problem", "brusselator"), "seconds": 1.0, "sequential": {"seconds": 3.0, "basis": "measured"}}
        self.assertRegex(self.verdict_on({**record, "setup_seconds": 0.01}), r"^Parareal pays off.* 3\.00 .*\(measured\)\.$")
        self.assertRegex(self.verdict_on({**record, "setup_seconds": 4.0}), r"^The set-up decides.*4 s of set-up.* from 0\.60 to 1\.40")

    def test_an_iterative_calibration_holds_for_its_own_steps_and_materials(self):
        needs_simulator()
        job = (*SMALL, "--solver", "iterative", "--ranks", 1, "--slices", 2)
        self.parareal("calibrate", *job, "--fine-steps", 4, "--output", "here.xml")
        for doubtful, *more in ((False, "--fine-steps", 8), (True, "--fine-steps", 4, "--t-end", 400), (True, "--fine-steps", 4, "--diffusivity", "all=1000")):
            warnings = self.json("simulate", *job, *more, "--calibration", "here.json")["warnings"]
            self.assertEqual(any("its costs may be off" in warning for warning in warnings), doubtful, more)

    def test_a_factor_on_the_bandwidth_holds_under_any_name(self):
        needs_simulator()
        for name, value in (("network/bandwidth-factor", "0.1"), ("smpi/bw-factor", "0:0.1")):
            self.write("slow.xml", f'<platform version="4.1"><config><prop id="network/model" value="SMPI"/><prop id="{name}" value="{value}"/></config>'
                                   '<cluster id="c" prefix="n" suffix="" radical="0-1" speed="1Gf" bw="100MBps" lat="10us"/></platform>')
            record = self.json("simulate", "--problem", "brusselator", "--ranks", 2, "--cost-fine", 0.001, "--cost-coarse", 0.0001, "--payload", "1e8",
                               "--platform", "slow.xml")
            self.assert_close(record["seconds"], 1e8 / 1e7, 0.06)

    def test_a_simulated_solver_that_calls_mpi_is_charged_its_own_work(self):
        needs_simulator()
        record = self.json("simulate", "--program", BUILD / "tests/talkative", "--ranks", 8)
        self.assert_close(record["cost"]["fine"], 0.02, 0.25)  # It uses this much processor time, and SimGrid's calls take a little.
