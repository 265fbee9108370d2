"""Prints how far replays are from full simulations: python3 benchmarks/replay.py [errors | speed | real]"""

import json
import statistics
import sys
import time

from boxes import RECORDS, for_each, record_of, simulated
from common import parareal

SLOW_NETWORK = ("--platform", "gigabit-ethernet", "--payload", "8e6")
# Each case has the solvers that it is tried on, the options of the recorded run, and those of the replay.
CASES = {
    "pipelined, other platform": (("pair", "ladder"), (64, "pipelined"), (64, "pipelined", *SLOW_NETWORK)),
    "sync, other platform": (("pair", "ladder"), (64, "sync"), (64, "sync", "--platform", "mixed-speed", "--jitter", 0.2)),
    "pipelined, other ranks": (("pair",), (64, "pipelined"), (10, "pipelined")),
    "sync, other ranks": (("pair",), (64, "sync"), (10, "sync")),
    "pipelined, other ranks, same window": (("ladder",), (64, "pipelined"), (16, "pipelined", "--window", 64)),
    "sync from pipelined": (("pair", "ladder"), (64, "pipelined"), (64, "sync")),
    "pipelined from sync": (("pair", "ladder"), (64, "sync"), (64, "pipelined")),
    "eager, with jitter": (("pair", "polling", "ladder"), (64, "pipelined"), (64, "eager", "--jitter", 0.2)),
    "eager from eager, other platform": (("polling",), (64, "eager"), (64, "eager", *SLOW_NETWORK)),
    "async": (("polling", "ladder"), (64, "pipelined"), (64, "async")),
    "multilevel": (("pair", "ladder"), (64, "pipelined"), (64, "multilevel")),
    "shorter windows, 16 from 64": (("ladder",), (64, "pipelined"), (16, "pipelined")),
    "longer windows, 64 from 16": (("ladder",), (16, "pipelined"), (64, "pipelined")),
    "longer windows, 64 from 4": (("ladder",), (4, "pipelined"), (64, "pipelined")),
}

HEAT = ("--nodes", 8000, "--slices", 32)
REAL_JOBS = {
    "linear heat, in batches": HEAT,
    "linear heat, on the ladder": (*HEAT, "--coarse", "ladder"),
    "linear heat, with the iterative solver": ("--nodes", 8000, "--slices", 8, "--solver", "iterative"),
    "the Brusselator, accelerated": ("--problem", "brusselator", "--slices", 32, "--fine-steps", 300000, "--accelerate"),
}


def flags(run: tuple[object, ...]) -> tuple[object, ...]:
    return ("--ranks", run[0], "--schedule", run[1], *run[2:])


def compare(box: int, kind: str, recorded: tuple[object, ...], replayed: tuple[object, ...]) -> tuple[float, bool]:
    """Returns a replay's relative error, and whether its range holds the fully simulated time."""
    truth = simulated(box, kind, *flags(replayed))["seconds"]
    replay = parareal("simulate", "--replay", record_of(box, kind, *flags(recorded)), *flags(replayed))
    low, high = replay["seconds_range"]
    return replay["seconds"] / truth - 1, 0.98 * low <= truth <= 1.02 * high


def errors() -> None:
    print("| replay | solvers | median error | worst | within its range |")
    for name, (kinds, recorded, replayed) in CASES.items():
        for kind in kinds:
            results = for_each(range(18), lambda box: compare(box, kind, recorded, replayed))
            off = [error for error, _ in results]
            print(f"| {name} | {kind} | {statistics.median(map(abs, off)):.1%} | {max(off, key=abs):+.1%} | {sum(held for _, held in results)} of 18 |",
                  *(f"{100 * error:+.0f}" for error in off if "-v" in sys.argv), flush=True)


def speed() -> None:
    for kind in ("polling", "ladder"):
        record = record_of(8, kind, *flags((64, "pipelined")))
        begin = time.perf_counter()
        runs = parareal("sweep", "--replay", record, "--ranks", "16,32,64,128,256", "--schedule", "sync,pipelined,eager,async,multilevel",
                        "--platform", "altix-ice,infiniband-ndr")["runs"]
        print(f"{len(runs)} replays of Burgers ({kind}) on 16 to 256 ranks took {time.perf_counter() - begin:.1f} s (real)")


def real() -> None:
    """Checks the simulator against real runs on 2 ranks. This is no prediction, since the costs come from each run itself."""
    print("| job | schedule | real seconds | errors of the replays of 3 runs |")
    RECORDS.mkdir(exist_ok=True)
    for name, job in REAL_JOBS.items():
        for schedule in ("sync", "pipelined", "eager", "async", "multilevel"):
            off = []
            for _ in range(3):
                run = parareal("solve", *job, *flags((2, schedule)))
                (RECORDS / "real.json").write_text(json.dumps(run))
                off.append(parareal("simulate", "--replay", RECORDS / "real.json")["seconds"] / run["seconds"] - 1)
            print(f"| {name} | {schedule} | {run['seconds']:.1f} |", ", ".join(f"{error:+.1%}" for error in off), "|", flush=True)


if __name__ == "__main__":
    {"errors": errors, "speed": speed, "real": real}[next((word for word in sys.argv[1:] if word != "-v"), "errors")]()
