"""What the other ways in cost, and how well they are predicted: python3 benchmarks/languages.py [overhead] [prediction]

It needs an interpreter with NumPy and SciPy, and FreeFEM.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from common import BUILD, parareal as command

sys.path.insert(0, str(BUILD / "python"))
EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def python_overhead() -> float:
    import parareal
    inside = [0.0]

    def fine(u: Any, t0: float, t1: float) -> Any:
        begin = time.perf_counter()
        while time.perf_counter() < begin + 0.01:
            pass
        inside[0] += time.perf_counter() - begin
        return u

    return parareal.solve(np.ones((100, 100)), np.linspace(0, 1, 101), fine, fine, schedule="sequential").seconds / inside[0] - 1


def own_process(*words: object) -> float:
    return float(subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True).stdout)


def overhead(folder: Path) -> None:
    print("Real: what a sequential run's seconds add to fine solves with 10,000 unknowns, medians of 5")
    for name, words in (("C", [BUILD / "benchmarks/overhead_c"]), ("Fortran", [BUILD / "benchmarks/overhead_fortran"]),
                        ("Python", [sys.executable, __file__, "--python-overhead"])):
        print(f"  {name}: {statistics.median(own_process(*words) for _ in range(5)):.2%} of 10 ms")
    np.savetxt(folder / "start.txt", np.random.default_rng(0).normal(size=10000))
    for kind in ("text", "npy"):
        job = ("--fine-command", "cp {input} {output}", "--initial", folder / "start.txt", "--state-format", kind, "--slices", 100, "--schedule", "sequential")
        print(f"  a program, {kind}: {10 * statistics.median(command('solve', *job)['seconds'] for _ in range(5)):.1f} ms per call, with that of cp")


def python_run(call: str) -> None:
    import parareal

    def propagator(step: float) -> Any:
        return lambda u, t0, t1: solve_ivp(lambda t, y: np.cos(t) - y**3, (t0, t1), u, max_step=step).y[:, -1]

    more = {"ranks": 2} if call == "simulate" else {}
    result = getattr(parareal, call)(np.linspace(0, 1, 50), np.arange(5.0), propagator(5e-5), propagator(1), tolerance=1e-4, **more)
    if result.timelines:
        print(result.seconds)


def prediction(folder: Path) -> None:
    print("Real and simulated seconds on 2 ranks, for 4 slices of at least a second")
    (folder / "start.txt").write_text("0\n" * 81 * 81)
    job: list[object] = ["--initial", folder / "start.txt", "--t-end", 0.4, "--slices", 4, "--ranks", 2, "--tolerance", 1e-2]
    for flag, steps in (("--fine-command", 1500), ("--coarse-command", 1)):
        job += [flag, f"FreeFem++-nw -v 0 '{EXAMPLES / 'freefem.edp'}' {{input}} {{output}} {{start}} {{end}} {steps} 80"]
    simulated, real = (command(name, *job) for name in ("simulate", "solve"))
    print(f"  FreeFEM, F {real['cost']['fine']:.2f} s: {real['seconds']:.2f}, {simulated['seconds']:.2f}: {simulated['seconds'] / real['seconds'] - 1:+.1%}")
    guess = own_process(sys.executable, __file__, "--python-run", "simulate")
    truth = own_process("mpiexec", "-n", 2, sys.executable, __file__, "--python-run", "solve")
    print(f"  SciPy: {truth:.2f}, {guess:.2f}: {guess / truth - 1:+.1%}")


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:2] == ["--python-overhead"]:
        return print(python_overhead())
    if sys.argv[1:2] == ["--python-run"]:
        return python_run(sys.argv[2])
    parts = {"overhead": overhead, "prediction": prediction}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[part](Path(folder))


if __name__ == "__main__":
    main()
