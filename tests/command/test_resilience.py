"""PARAREAL_KILLS and PARAREAL_REPEATS raise the counts for a long run."""

import json
import os
import random
import re
import resource
import shutil
import signal
import time
from pathlib import Path

from processes import ProcessTest, descendants, is_running
from support import COMMAND, PARALLEL, ROOT, SIMULATES, SMALL

JOB = (*SMALL, "--slices", 24)
SLOW = ("--cost-fine", 0.012, "--cost-coarse", 0.0001)


class Resilience(ProcessTest):
    def start(self, *options):
        return self.spawn(COMMAND, "solve", *JOB, *options)

    def resume(self, folder, *options):
        first = self.folder / folder / "slice-0000000.ckpt"
        saved = first.read_bytes() if first.exists() else None
        record = self.json("solve", *JOB, "--checkpoint", folder, "--resume", "--verify", *options)
        self.assertLess(record["error_vs_sequential"], 1e-5)
        if saved and "damaged: slice 0 " not in " ".join(record["warnings"]):
            self.assertLess(self.work_left(record), 0.99 * self.work_left(self.json("solve", *JOB, *options)))
        return record

    @staticmethod
    def work_left(record):
        """Unlike the solves of an asynchronous run, this repeats: in a fresh run, the first slice's update is the largest."""
        return record["fine_solves"] if record["schedule"] == "sequential" else [*record["updates"], 0][0]

    def test_killed_runs_resume(self):
        draws = random.Random(1)
        for kill in range(int(os.environ.get("PARAREAL_KILLS", 6))):
            folder = self.folder / f"checkpoint-{kill}"
            process = self.start(*SLOW, "--ranks", draws.randint(1, 4), "--schedule", ("sequential", *PARALLEL)[kill % (1 + len(PARALLEL))],
                                 "--checkpoint", folder, *draws.choice([(), ("--checkpoint-interval", 0), ("--window", 10)]))
            self.wait_for(folder.exists if kill % 3 == 2 else (folder / "slice-0000000.ckpt").exists)
            time.sleep(draws.uniform(0, 0.7))
            self.kill_all(process)
            self.resume(folder, "--ranks", draws.randint(1, 4), "--schedule", draws.choice(("sequential", *PARALLEL)))

    def test_the_ranks_of_a_node_share_their_factors_and_leave_none_behind(self):
        def kilobytes(process, kind):
            return int(re.search(kind + r":\s+(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text())[1])

        if shutil.disk_usage("/dev/shm").free < 3e8:
            self.skipTest("/dev/shm has no room")
        job = ("--nodes", 30000, "--slices", 4, "--fine-steps", 2)
        process = self.spawn(COMMAND, "solve", *job, "--ranks", 4, "--cost-fine", 1, "--cost-coarse", 0.01, "--checkpoint", "saved")
        self.wait_for(lambda: len(list((self.folder / "saved").glob("*.ckpt"))) == 4)
        ranks = [each for each in descendants(process.pid) if kilobytes(each, "Pss_Shmem") > 15000]
        self.assertEqual(len(ranks), 4)  # the two factors have over 80 MB
        self.assertTrue(all("(deleted)" in line for line in Path(f"/proc/{ranks[0]}/maps").read_text().splitlines() if "/osc_sm." in line))
        self.kill_all(process)
        done = self.parareal("solve", *job, "--ranks", 4, "--json", "-")
        self.assertEqual((json.loads(done.stdout)["final"], done.stderr), (self.json("solve", *job)["final"], ""))

    def test_a_late_checkpoint_saves_most_of_the_work(self):
        for schedule in ("sync", "pipelined", "eager"):
            options = ("--ranks", 2, "--schedule", schedule)
            fresh = self.json("solve", *JOB, *options)
            self.parareal("solve", *JOB, *options, "--checkpoint", schedule, "--max-iterations", fresh["iterations"] * 3 // 4, code=3)
            self.assertLess(self.resume(schedule, *options)["fine_solves"], fresh["fine_solves"] / 2)

    def test_signals_save_and_stop(self):
        for ranks, stop in ((1, signal.SIGINT), (2, signal.SIGTERM), (3, signal.SIGUSR1)):
            folder = self.folder / stop.name
            process = self.start("--cost-fine", 0.1, "--cost-coarse", 0.001, "--ranks", ranks, "--checkpoint", folder, "--json", "-")
            self.wait_for((folder / "slice-0000000.ckpt").exists)
            process.send_signal(stop)
            self.assertTrue(json.loads(process.communicate()[0])["stopped"])
            self.assertEqual(process.returncode, 3)
            self.resume(folder)

    def test_a_signal_to_every_process_saves_and_stops(self):
        for stop in (signal.SIGTERM, signal.SIGINT):
            folder = self.folder / stop.name
            process = self.start("--cost-fine", 0.1, "--cost-coarse", 0.001, "--ranks", 3, "--checkpoint", folder, "--json", "-")
            self.wait_for(lambda: len(list(folder.glob("*.ckpt"))) == 24)
            self.signal_all(process, stop)
            self.assertTrue(json.loads(process.communicate()[0])["stopped"])
            self.assertEqual(process.returncode, 3)

    def test_a_signal_during_the_launch_stops_the_run(self):
        for delay in (0, 0.03, 0.1):
            process = self.start("--cost-fine", 1000, "--cost-coarse", 0.001, "--ranks", 2, "--checkpoint", f"saved-{delay}")
            self.wait_for(lambda: descendants(process.pid))
            time.sleep(delay)
            process.terminate()
            self.assertIn("STOPPED", process.communicate(timeout=60)[0])

    def test_a_signal_without_a_checkpoint_ends_the_job(self):
        process = self.start("--cost-fine", 1000, "--cost-coarse", 0.001, "--ranks", 2)
        self.wait_for(lambda: descendants(process.pid))
        process.send_signal(signal.SIGINT)
        self.assertIn("interrupted", process.communicate(timeout=60)[1])
        self.assertEqual(process.returncode, 1)

    def test_repeated_signals_keep_the_record(self):
        process = self.start("--cost-fine", 0.1, "--cost-coarse", 0.001, "--checkpoint", "saved", "--json", "record.json")
        self.wait_for((self.folder / "saved").exists)
        while process.poll() is None:
            process.terminate()
            time.sleep(0.002)
        process.communicate()
        self.assertTrue(json.loads((self.folder / "record.json").read_text())["stopped"])

    def test_a_signal_cuts_a_long_imposed_cost_short(self):
        process = self.start("--cost-fine", 1000, "--cost-coarse", 0.001, "--fine-steps", 1, "--ranks", 2, "--checkpoint", "saved",
                             "--output", "out")
        self.wait_for((self.folder / "out/solution-0000.vtu").exists)
        time.sleep(0.3)
        process.terminate()
        self.assertIn("STOPPED", process.communicate(timeout=60)[0])
        self.resume("saved", "--fine-steps", 1, "--output", "out")  # although nothing was saved

    def test_a_resumed_run_replaces_only_its_own_results(self):
        self.parareal("solve", "--problem", "lorenz", "--output", "other")
        before = (self.folder / "other/states.csv").read_text()
        job = ("solve", "--problem", "brusselator", "--checkpoint", "saved")
        self.parareal(*job, "--output", "own", "--max-iterations", 1, code=3)
        self.refused("earlier results", *job, "--resume", "--output", "other")
        self.assertEqual((self.folder / "other/states.csv").read_text(), before)
        record = self.json(*job, "--resume", "--output", "own")
        last_row = (self.folder / "own/states.csv").read_text().splitlines()[-1]
        self.assertEqual(max(map(float, last_row.split(",")[1:])), record["final"]["max"])
        self.parareal(*job, "--t-end", 3, "--overwrite")
        self.refused("earlier results", *job, "--t-end", 3, "--resume", "--output", "own")
        self.refused("a name that --output uses", *job, "--output", "new/", "--json", "new/states.csv")
        self.refused("a name that --checkpoint uses", *job, "--resume", "--json", "saved/slice-0000001.ckpt")
        self.parareal("solve", "--problem", "lorenz", "--output", "own", "--overwrite")
        self.refused("earlier results", *job, "--resume", "--output", "own")

    def test_damaged_and_foreign_checkpoints(self):
        self.parareal("solve", *JOB, "--checkpoint", "saved")
        self.refused("resume", "solve", *JOB, "--checkpoint", "saved")
        self.refused("with --resume, discard it with --overwrite,", "solve", *JOB, "--checkpoint", "saved", "--ranks", 2)
        self.refused("fine steps", "solve", *JOB, "--checkpoint", "saved", "--resume", "--fine-steps", 7)
        self.refused("boundary values", "solve", *JOB, "--checkpoint", "saved", "--resume", "--dirichlet", "1=20")
        files = sorted((self.folder / "saved").glob("*.ckpt"))
        files[0].write_bytes(files[0].read_bytes()[:-100] + bytes(100))
        files[5].write_bytes(b"")
        files[9].unlink()
        self.assertRegex(" ".join(self.resume("saved")["warnings"]), "damaged: slice 0 .*damaged: slice 5 .*missing: slice 9 ")

    def test_a_failed_write_leaves_earlier_files_whole(self):
        for name, job in (("vtk", JOB), ("csv", ("--problem", "brusselator", "--slices", 1000, "--t-end", 2))):
            options = ("solve", *job, "--output", name, "--overwrite")
            self.parareal(*options)
            before = {file: file.read_bytes() for file in (self.folder / name).iterdir()}
            self.refused("cannot write", *options, "--initial", 2, code=1, env={**os.environ, "UCX_TLS": "self", "OMPI_MCA_btl": "self"},
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2 ** 15,) * 2))
            self.assertEqual({file: file.read_bytes() for file in (self.folder / name).iterdir()}, before)
        self.refused("No space", "solve", *JOB, "--json", "/dev/full", code=1)

    def test_results_are_replaced_all_or_not_at_all(self):
        options = ("solve", *JOB, "--output", "out", "--overwrite")
        self.parareal(*options)
        first, later = (self.folder / "out" / f"solution-000{number}.vtu" for number in (0, 5))
        before = first.read_bytes()
        later.unlink()
        later.symlink_to("/dev/full")
        self.refused("No space", *options, "--initial", 2, code=1)
        self.assertEqual(first.read_bytes(), before)
        later.unlink()
        self.write("out/solution-0003.vtu.99.partial", "left by a killed run")
        self.parareal(*options, "--initial", 2)
        self.assertNotEqual(first.read_bytes(), before)
        self.assertEqual(list((self.folder / "out").glob("*.partial")), [])

    def test_a_killed_rank_ends_the_job(self):
        process = self.start("--cost-fine", 0.1, "--cost-coarse", 0.001, "--ranks", 3, "--checkpoint", "saved")
        self.wait_for(lambda: list((self.folder / "saved").glob("*.ckpt")))
        family = descendants(process.pid)
        os.kill(family[-1], signal.SIGKILL)
        self.assertIn("a rank was killed", process.communicate(timeout=60)[1])
        self.assertEqual(process.returncode, 1)
        self.wait_for(lambda: not any(map(is_running, family)))

    def test_repeated_runs_over_shared_memory_and_tcp(self):
        draws = random.Random(2)
        size = 33800
        self.write("large.mtx", f"%%MatrixMarket matrix coordinate real general\n{size} {size} {size}\n" +
                   "".join(f"{i} {i} {1 + i % 17}\n" for i in range(1, size + 1)))
        for repeat in range(int(os.environ.get("PARAREAL_REPEATS", 8))):
            problem = ("--stiffness", "large.mtx", "--initial", 1, "--fine-steps", 4) if repeat % 4 < 2 else ("--problem", "brusselator")
            transport = {"OMPI_MCA_btl": "self,tcp", "UCX_TLS": "self,tcp", "UCX_NET_DEVICES": "lo"} if repeat % 2 else {}
            record = self.json("solve", *problem, "--ranks", draws.randint(2, 8), "--schedule", draws.choice(PARALLEL), "--verify",
                               env={**os.environ, **transport})
            self.assertLess(record["error_vs_sequential"], 1e-5)

    def test_files_of_format_1_still_open(self):
        stored = ROOT / "tests" / "formats" / "1"
        self.execute("cp", "-r", stored / "checkpoint", "checkpoint")
        record = self.json("solve", "--config", stored / "job.ini", "--checkpoint", "checkpoint", "--resume")
        self.assertEqual((record["fine_solves"], record["warnings"]), (0, []))
        self.assert_close(record["final"]["mean"], json.loads((stored / "record.json").read_text())["final"]["mean"], 1e-9)
        self.parareal("report", stored / "record.json", "--output", "report.html")
        if SIMULATES:
            simulated = self.json("simulate", "--config", stored / "job.ini", "--ranks", 2, "--calibration", stored / "calibration.json")
            self.assertEqual(simulated["cost"]["fine"], json.loads((stored / "calibration.json").read_text())["cost"]["fine"])
