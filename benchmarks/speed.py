"""Prints the speed figures of docs/measurements.md: python3 benchmarks/speed.py [step] [reference] [vectors] [size] [sharing] [simulation]"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from common import BUILD, COMMAND, PAPER_COSTS, parareal

LEVELS = ("avx512", "avx2")
WIDTHS = (1, 2, 4, 8, 16, 24, 32)
REFERENCE = ("solve", "--slices", 64, "--tolerance", 1e-5)
RUNS = {"sequential": "--schedule sequential", "pipelined": "--ranks 2", "eager": "--ranks 2 --schedule eager",
        "accelerated": "--ranks 2 --accelerate", "fitted": "--ranks 2 --coarse fitted", "auto": "--ranks 2 --auto"}
Result = dict[str, Any]


def program(name: str, argument: object, level: str = LEVELS[0], ranks: int = 0) -> Result:
    launcher = ["mpiexec", "-n", str(ranks)] if ranks else []
    settings = {"PARAREAL_SIMD": level, "OPENBLAS_NUM_THREADS": "1", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_rmaps_base_oversubscribe": "1",
                "OMPI_MCA_hwloc_base_binding_policy": "none"}
    return json.loads(subprocess.check_output([*launcher, BUILD / "benchmarks" / f"benchmark_{name}", str(argument)],
                                              env={**os.environ, **settings}))


def timed(work: Callable[..., Result], *arguments: object, **named: Any) -> tuple[float, Result]:
    begin = time.perf_counter()
    result = work(*arguments, **named)
    return time.perf_counter() - begin, result


def step() -> None:
    for level in LEVELS:
        got = program("step", 33800, level)
        print(f"{got['simd']}: CHOLMOD's solve {1e3 * got['cholmod_solve']:.2f} ms; peaks {got['peak_flops'] / 1e9:.0f} Gflop/s "
              f"and {got['peak_bandwidth'] / 1e9:.0f} GB/s; {got['nonzeros'] / 1e6:.1f} M non-zeros")
        for width in WIDTHS:
            seconds = got[str(width)]
            print(f"  {width:2} slices: {1e3 * seconds:5.2f} ms, {got['cholmod_solve'] * width / seconds:5.1f} times CHOLMOD per slice, "
                  f"{got['flops'] * width / seconds / got['peak_flops']:.0%} of peak flops, "
                  f"{got['factor_bytes'] / seconds / got['peak_bandwidth']:.0%} of peak bandwidth")


def reference() -> None:
    baseline, plain = timed(program, "reference", "baseline")
    print(f"Whole commands, set-up included. Sequential CHOLMOD: {baseline:.1f} s")

    def line(name: str, seconds: float, sequential: float, more: str = "") -> None:
        print(f"  {name:28}{seconds:6.1f} s, {baseline / seconds:.2f} times the baseline's speed, "
              f"{sequential / seconds:.2f} times our sequential's{more}")

    for level in LEVELS:
        runs = {name: timed(parareal, *REFERENCE, *flags.split(), environment={"PARAREAL_SIMD": level}) for name, flags in RUNS.items()}
        for name, (seconds, record) in runs.items():
            line(f"{name}, {record['host']['simd']}", seconds, runs["sequential"][0],
                 f"; set-up {record['setup_seconds']:.2f} s; maximum off by {abs(record['final']['max'] - plain['max']):.0e}")
        if level == LEVELS[0]:
            line("pipelined, unbatched", timed(program, "reference", "unbatched", ranks=2)[0], runs["sequential"][0])
    print(f"  the kernel's own share: {program('reference', 'batched', ranks=2)['kernel_share']:.2%}")
    with tempfile.TemporaryDirectory() as folder:
        record = parareal(*REFERENCE, "--ranks", 2, "--checkpoint", folder)
    print(f"  checkpoints' share: {max(rank['totals']['checkpoint'] for rank in record['timelines']) / record['seconds']:.2%}")


def vectors() -> None:
    print("The default method on 2 ranks, over sequential stepping as estimated from one slice")
    for level in ("avx2", "baseline"):
        record = parareal(*REFERENCE, "--ranks", 2, environment={"PARAREAL_SIMD": level})
        print(f"  {record['host']['simd']}: {record['seconds']:.1f} s, a speedup of {record['sequential']['seconds'] / record['seconds']:.2f}")


def size() -> None:
    small, large = (program("step", nodes) for nodes in (33800, 338000))
    print("At ten times the nodes, growth of: " + ", ".join(
        f"{name} {large[key] / small[key]:.1f}" for name, key in
        (("non-zeros", "nonzeros"), ("a single step", "1"), ("a step of 32", "32"), ("assembly", "assembly_seconds"))))
    for got, nodes, slices in ((small, 33800, 64), (large, 338000, 64), (small, 33800, 640)):
        record = parareal("solve", "--ranks", 2, "--nodes", nodes, "--slices", slices, "--fine-steps", 2, "--tolerance", 100)
        needed = 2 * got["factor_bytes"] + (8 * slices // 2 + 10 + 64) * 8 * got["unknowns"]
        print(f"  {nodes} nodes, {slices} slices: {record['peak_bytes_per_rank'] / 1e6:.0f} MB per rank, "
              f"{record['peak_bytes_per_rank'] / needed:.2f} times its factors and states")


def sharing() -> None:
    got = program("step", 100000)
    with tempfile.TemporaryDirectory() as folder:
        words = ("solve", "--nodes", 100000, "--ranks", 8, "--slices", 8, "--fine-steps", 2, "--cost-fine", 5, "--cost-coarse", 0.2, "--checkpoint", folder)
        with subprocess.Popen([COMMAND, *map(str, words)], stdout=subprocess.DEVNULL) as process:
            while len(list(Path(folder).glob("*.ckpt"))) < 8 and process.poll() is None:
                time.sleep(0.1)
            launcher, = children_of(process.pid)
            held = sum(1024 * int(re.findall(r"^Pss: +(\d+)", Path(f"/proc/{rank}/smaps_rollup").read_text(), re.M)[0]) for rank in children_of(launcher))
            process.terminate()
    states = 8 * (8 + 10 + 4) * 8 * got["unknowns"]
    print(f"8 ranks hold {held / 1e6:.0f} MB while they iterate: beyond {states / 1e6:.0f} MB of states, "
          f"{(held - states) / (2 * got['factor_bytes']):.2f} times the two factors")


def children_of(process: int) -> list[int]:
    return [int(child) for task in Path(f"/proc/{process}/task").iterdir() for child in (task / "children").read_text().split()]


def simulation() -> None:
    print("Real seconds to simulate the full-size apartment, set-up included")
    runs = [(90, "altix-ice", schedule) for schedule in ("sync", "pipelined", "async", "eager")]
    runs += [(1024, "infiniband-ndr", schedule) for schedule in ("sync", "pipelined", "eager", "multilevel")]
    runs += [(4096, "infiniband-ndr", schedule) for schedule in ("pipelined", "multilevel")]
    for ranks, platform, schedule in [*runs, (180, "altix-ice", "async"), (360, "altix-ice", "async")]:
        seconds, _ = timed(parareal, "simulate", *PAPER_COSTS, "--ranks", ranks, "--platform", platform, "--schedule", schedule)
        print(f"  {ranks:4} ranks, {schedule:10}{seconds:5.1f} s; largest process so far "
              f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    parts = {"simulation": simulation, "step": step, "reference": reference, "vectors": vectors, "size": size, "sharing": sharing}
    for part in sys.argv[1:] or parts:
        parts[part]()
