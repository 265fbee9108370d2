"""Prints how far replays are from full simulations: python3 benchmarks/replay.py [errors | speed]"""

import statistics
import sys
import time

from boxes import for_each, record_of, simulated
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
    "async": (("polling", "ladder"), (64, "pipelined"), (64, "async")),
    "multilevel": (("pair", "ladder"), (64, "pipelined"), (64, "multilevel")),
    "shorter windows, 16 from 64": (("ladder",), (64, "pipelined"), (16, "pipelined")),
    "longer windows, 64 from 16": (("ladder",), (16, "pipelined"), (64, "pipelined")),
    "longer windows, 64 from 4": (("ladder",), (4, "pipelined"), (64, "pipelined")),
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


if __name__ == "__main__":
    speed() if "speed" in sys.argv else errors()
