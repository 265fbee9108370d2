"""--restarts on one machine, and in the simulator. slurm_losses.py loses real nodes."""

import json
import os
import signal
import time
import unittest

from processes import ProcessTest, descendants, is_running, ranks_below
from support import COMMAND, COSTS, MPIEXEC, PARALLEL, SIMULATES, SMALL

JOB = (*SMALL, "--slices", 12, "--cost-fine", 0.05, "--cost-coarse", 0.0005, "--verify", "--json", "-")
HOSTS = """<platform version="4.1"><zone id="z" routing="Full">
<cluster id="c" prefix="n" suffix="" radical="1-4" core="2" speed="1Gf" bw="1GBps" lat="1us" loopback_bw="8GBps" loopback_lat="0us"/>
{}</zone></platform>"""
OUTAGE = '<trace id="{0}" periodicity="1e9">\n{1} 0\n</trace><trace_connect kind="HOST_AVAIL" trace="{0}" element="{0}"/>'


class Real(ProcessTest):
    def start(self, *options, ranks=3):
        process = self.spawn(COMMAND, "solve", *JOB, "--ranks", ranks, "--checkpoint", "saved", *options)
        self.wait_for(lambda: len(list(self.folder.glob("saved/*.ckpt"))) == 12 and len(ranks_below(process.pid)) == ranks)
        return process

    def hit(self, process, number):
        family = descendants(process.pid)
        os.kill(ranks_below(process.pid)[-1], number)
        self.wait_for(lambda: not any(map(is_running, family)))

    def record_of(self, process):
        output, errors = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 0, errors)
        record = json.loads(output)
        self.assertLess(record["error_vs_sequential"], 1e-5)
        return record

    def test_a_killed_rank(self):
        for ranks in (1, 3):
            self.execute("rm", "-rf", "saved")
            process = self.start("--restarts", 2, "--schedule", "sync", ranks=ranks)
            self.hit(process, signal.SIGKILL)
            record = self.record_of(process)
            loss, = record["losses"]
            self.assertEqual((record["restarts"], record["ranks"], loss["hosts"], record["options"]["resume"]), (1, ranks, [], False))
            self.assertLess(record["iterations"], self.json("solve", *SMALL, "--slices", 12, "--schedule", "sync")["iterations"])
            self.assertAlmostEqual(record["seconds"], max(rank["finished"] for rank in record["timelines"]))
            self.assertGreater(record["timelines"][0]["events"][0][1], loss["at"] + loss["pause_seconds"] - 1e-6)
            self.assertRegex(record["warnings"][0], "lost .*rank")

    def test_a_killed_rank_on_a_ladder(self):
        process = self.start("--restarts", 1, "--coarse", "ladder", "--window", 12, "--tolerance", 1e-12)
        self.hit(process, signal.SIGKILL)
        record = self.record_of(process)
        self.assertEqual(record["restarts"], 1)
        self.assertLess(record["error_vs_sequential"], 1e-11)

    def test_a_rank_that_hangs(self):
        process = self.start("--restarts", 1, "--lost-after", 2)
        self.hit(process, signal.SIGSTOP)
        self.assertIn("silent", self.record_of(process)["losses"][0]["what"])

    def test_a_suspended_job_loses_nothing(self):
        process = self.start("--restarts", 1, "--lost-after", 2)
        self.signal_all(process, signal.SIGSTOP)
        time.sleep(3)
        self.signal_all(process, signal.SIGCONT)
        self.assertEqual(self.record_of(process)["restarts"], 0)

    def test_the_last_restart(self):
        process = self.start("--restarts", 1)
        self.hit(process, signal.SIGKILL)
        self.wait_for(lambda: ranks_below(process.pid))
        self.hit(process, signal.SIGKILL)
        self.assertRegex(process.communicate(timeout=60)[1], "--restarts 1 allows no more; go on from saved with --resume")
        self.assertEqual(process.returncode, 1)

    def test_what_would_only_repeat_is_not_retried(self):
        self.write("count.sh", f'echo >>starts; exec {MPIEXEC} "$@"')
        self.write("broken.sh", "echo >>starts; echo no such queue >&2; exit 9")
        self.write("A", "%%MatrixMarket matrix array real general\n1 1\n499.9")
        self.write("out/.results", "1\nstates.csv\n")  # This makes the link count as an earlier result, which may be replaced.
        (self.folder / "out/states.csv").symlink_to("/dev/full")
        for pattern, code, starts, script, *options in (("NaN", 1, 1, "count", "--system", "A", "--initial", 1), ("absent", 2, 1, "count", "--mesh", "absent"),
                                                        ("No space", 1, 1, "count", "--problem", "lorenz", "--output", "out"), ("no such queue", 1, 3, "broken")):
            self.write("starts", "")
            done = self.parareal("solve", *options, "--ranks", 2, "--checkpoint", "saved", "--overwrite", "--restarts", 50, "--mpiexec", f"sh {script}.sh", code=code)
            self.assertIn(pattern, done.stderr)
            self.assertEqual((self.folder / "starts").read_text().count("\n"), starts)
        self.refused("--restarts needs --checkpoint", "solve", "--restarts", 1)

    def test_a_loss_before_the_start_keeps_an_earlier_checkpoint_safe(self):
        self.parareal("solve", "--problem", "lorenz", "--checkpoint", "saved")
        self.write("once.sh", f'mkdir tried 2>/dev/null && exit 1; exec {MPIEXEC} "$@"')
        job = ("solve", "--problem", "brusselator", "--checkpoint", "saved", "--restarts", 1, "--mpiexec", "sh once.sh")
        self.refused("already holds a checkpoint", *job)
        (self.folder / "tried").rmdir()
        self.assertEqual(self.json(*job, "--overwrite")["restarts"], 1)


@unittest.skipUnless(SIMULATES, "this build has no SimGrid")
class Simulated(ProcessTest):
    def job(self, **outages):
        platform = self.write("p.xml", HOSTS.format("".join(OUTAGE.format(*each) for each in outages.items())))
        return (*SMALL, *COSTS, "--slices", 24, "--platform", platform)

    def test_a_loss_costs_the_unsaved_work_the_pause_and_a_smaller_machine(self):
        sync = ("--schedule", "sync", "--restarts", 1, "--restart-cost", 30, "--checkpoint-cost", 0)
        smaller = self.json("simulate", *self.job(), "--ranks", 6, *sync)
        never = self.json("simulate", *self.job(n2=80), "--ranks", 8, *sync, "--checkpoint-interval", 1e6)
        often = self.json("simulate", *self.job(n2=200), "--ranks", 8, *sync, "--checkpoint-interval", 0)
        self.assert_close(never["seconds"], 80 + 30 + smaller["seconds"], 1e-3)
        loss, = often["losses"]
        self.assertEqual((loss["at"], loss["hosts"], loss["ranks_left"], loss["pause_seconds"], loss["iterations"]), (200, ["n2"], 6, 30, 4))
        self.assertLess(loss["unsaved_seconds"], 3 * 14)
        self.assertEqual(often["iterations"], smaller["iterations"] - 4)
        self.assert_close(often["seconds"], 230 + smaller["seconds"] * often["iterations"] / smaller["iterations"], 0.05)
        self.assertEqual({rank["host"] for rank in often["timelines"]}, {"n1", "n3", "n4"})

    def test_every_schedule_ends_near_the_sequential_solution(self):
        for schedule in ("sequential", *PARALLEL):
            for options in ((), ("--numerics", "full", "--window", 10, "--slow-rank", "7=2")):
                record = self.json("simulate", *self.job(n1=50, n3=50, n4=130), "--ranks", 8, "--schedule", schedule, "--restarts", 2, "--verify", *options)
                self.assertLess(record["error_vs_sequential"], 1e-5)
                self.assertEqual([sorted(loss["hosts"]) for loss in record["losses"]], [["n1", "n3"], ["n4"]])

    def test_a_ladder_goes_on_with_narrower_windows(self):
        for schedule in ("pipelined", "multilevel"):
            record = self.json("simulate", *self.job(n1=80), "--ranks", 8, "--schedule", schedule, "--restarts", 1, "--verify", "--coarse", "ladder")
            self.assertLess(record["error_vs_sequential"], 1e-5)
            self.assertEqual((len(record["losses"]), record["ladder"]["window"]), (1, 6))

    def test_limits_and_spare_hosts(self):
        self.refused("turns off host 'n1'.*--restarts", "simulate", *self.job(n1=50), "--ranks", 8)
        self.refused("n2 at 90 s, and --restarts 1 allows no more", "simulate", *self.job(n1=50, n2=90), "--ranks", 8, "--restarts", 1, code=1)
        self.refused("no node is left", "simulate", *self.job(n1=50), "--ranks", 2, "--restarts", 1, code=1)
        self.refused("needs --restarts", "simulate", "--restart-cost", 5)
        record = self.json("simulate", *self.job(n1=50), "--ranks", 2, "--restarts", 1, "--hostfile", self.write("hosts", "n1:2\nn4:2"))
        self.assertEqual([rank["host"] for rank in record["timelines"]], ["n4", "n4"])

    def test_a_real_runs_config_changes_nothing_without_restarts(self):
        config = self.write("job.ini", "checkpoint = saved\ncheckpoint-interval = 0\nresume = yes")
        plain, configured = (self.json("simulate", *self.job(), "--ranks", 8, *more) for more in ((), ("--config", config)))
        self.assertEqual((configured["timelines"], configured["options"]), (plain["timelines"], plain["options"]))
        self.assertFalse((self.folder / "saved").exists())

    def test_a_sweep_chooses_the_interval(self):
        for cost, best in ((0, 0), (10, 1e6)):
            groups = self.json("sweep", *self.job(n2=400), "--ranks", 8, "--schedule", "pipelined", "--restarts", 1, "--checkpoint-cost", cost,
                               "--checkpoint-interval", "0,1e6")["groups"]
            self.assertEqual([(group["checkpoint_interval"], group["restarts"], group["ranks"]) for group in groups], [(0, 1, 8), (1e6, 1, 8)])
            faster, slower = sorted(groups, key=lambda group: group["seconds"])
            self.assertEqual(faster["checkpoint_interval"], best)
            self.assertGreater(slower["seconds"], 1.2 * faster["seconds"])
