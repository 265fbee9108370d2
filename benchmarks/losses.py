"""Prints a table of docs/measurements.md: what a lost rank or node costs, and how well the simulator predicts it.

As root: scripts/slurm-cluster.sh python3 benchmarks/losses.py
"""

import json
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from common import COMMAND, parareal

JOB = ("--nodes", 500, "--slices", 24, "--ranks", 8, "--cost-fine", 0.4, "--cost-coarse", 0.002, "--restarts", 1, "--verify")
OTHER_JOB = ("--nodes", 200, "--slices", 8, "--ranks", 8, "--cost-fine", 0.3, "--cost-coarse", 0.01, "--restarts", 1, "--verify")
VICTIM = "n2"
PLATFORM = """<platform version="4.1"><zone id="z" routing="Full">
<cluster id="c" prefix="n" suffix="" radical="1-4" core="2" speed="1Gf" bw="1GBps" lat="50us" loopback_bw="8GBps" loopback_lat="0us"/>
<trace id="outage" periodicity="1e9">{at} 0</trace><trace_connect kind="HOST_AVAIL" trace="outage" element="{host}"/>
</zone></platform>"""


def output_of(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def lose(how: str) -> None:
    if how == "rank":
        ranks = [each for each in output_of("ip", "netns", "pids", VICTIM).split() if "\0rank\0" in Path(f"/proc/{each}/cmdline").read_text()]
        os.kill(int(ranks[0]), signal.SIGKILL)
    else:
        output_of("node-power", how, VICTIM)


def revive() -> None:
    output_of("scontrol", "update", f"nodename={VICTIM}", "state=down", "reason=lost")
    output_of("node-power", "on", VICTIM)
    output_of("scontrol", "update", f"nodename={VICTIM}", "state=resume")
    while output_of("sinfo", "--noheader", "--responding", "--states=idle", "--format=%D") != "4":
        time.sleep(0.2)


def real(job: tuple[object, ...], how: str | None = None, at: float = 0) -> dict[str, Any]:
    """`how` is "rank", or what node-power does to a node."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "saved")
        command = ("salloc", "--quiet", "--no-kill", "-N", 4, "-n", 8, COMMAND, "solve", *job, "--checkpoint", folder, "--json", "-")
        with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            while process.poll() is None and not folder.exists():  # it is made when the set-up is done
                time.sleep(0.002)
            if how:
                time.sleep(at)
                lose(how)
            output, errors = process.communicate()
    if how not in (None, "rank"):
        revive()
    if process.returncode != 0:
        raise SystemExit(errors)
    record = json.loads(output)
    if record["restarts"] != bool(how) or record["error_vs_sequential"] > 10 * record["options"]["tolerance"]:
        raise SystemExit(f"{record['restarts']} restarts, and off by {record['error_vs_sequential']}")
    return record


def simulated(job: tuple[object, ...], at: float, pause: float) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as platform:
        platform.write(PLATFORM.format(at=at, host=VICTIM))
        platform.flush()
        return parareal("simulate", *job, "--platform", platform.name, "--restart-cost", pause)["seconds"]


if __name__ == "__main__":
    # The simulation gets its pause from another job, and nothing from the run that it predicts.
    pauses = {how: real(OTHER_JOB, how, 1)["losses"][0]["pause_seconds"] for how in ("rank", "off", "cut")}
    print("pauses of another job:", ", ".join(f"{how} {seconds:.1f} s" for how, seconds in pauses.items()), flush=True)
    for schedule in ("sync", "pipelined", "async", "eager"):
        job = (*JOB, "--schedule", schedule)
        whole = real(job)["seconds"]
        ratios = [f"{real(job, 'rank', share * whole)['seconds'] / whole:.2f}" for share in (0.3, 0.7)]
        print(f"{schedule}: {whole:.1f} s undisturbed; {' and '.join(ratios)} times that with a lost rank", flush=True)
        for how, share in (("off", 0.3), ("cut", 0.7)):
            seconds, predicted = real(job, how, share * whole)["seconds"], simulated(job, share * whole, pauses[how])
            print(f"  node {how} at {share:.0%}: {seconds:.1f} s real, {predicted:.1f} s simulated, {predicted / seconds - 1:+.1%}", flush=True)
