"""Prints a table of docs/measurements.md: the work that is left after a SIGKILL at three quarters of a run's time."""

import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from common import COMMAND, parareal

CASES = {"real": ("--ranks", 2, "--slices", 64),
         "real, short": ("--nodes", 8000, "--ranks", 2, "--slices", 64),
         "real with imposed costs": ("--nodes", 500, "--ranks", 8, "--slices", 16, "--cost-fine", 0.2, "--cost-coarse", 0.002)}
TRIALS = 3


def family(process: int) -> list[int]:
    children = [int(word) for file in Path(f"/proc/{process}/task").glob("*/children") for word in file.read_text().split()]
    return [process, *(each for child in children for each in family(child))]


def share_left(job: tuple[object, ...]) -> float:
    fresh = parareal(*job)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "saved")
        with subprocess.Popen([COMMAND, *map(str, job), "--checkpoint", folder], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not folder.exists():  # it is made when the set-up is done
                time.sleep(0.002)
            time.sleep(0.75 * fresh["seconds"])
            if process.poll() is not None:
                raise SystemExit("the run ended before the kill; is the machine idle?")
            for victim in family(process.pid):
                os.kill(victim, signal.SIGKILL)
        resumed = parareal(*job, "--checkpoint", folder, "--resume", "--verify")
    if resumed["error_vs_sequential"] > 10 * resumed["options"]["tolerance"]:
        raise SystemExit(f"the resumed run is off by {resumed['error_vs_sequential']}")
    return resumed["fine_solves"] / fresh["fine_solves"]


if __name__ == "__main__":
    for basis, options in CASES.items():
        for schedule in ("sequential", "sync", "pipelined", "async", "eager"):
            shares = sorted(share_left(("solve", *options, "--schedule", schedule)) for _ in range(TRIALS))
            print(f"{basis}, {schedule}: {shares[0]:.0%} to {shares[-1]:.0%}", flush=True)
