"""Prints the figures for large meshes in docs/measurements.md: python3 benchmarks/large.py [memory] [setup] [solvers] [choice] [prediction]"""

import statistics
import sys
import tempfile

from common import parareal

SOLVERS = ("direct", "iterative")


def memory() -> None:
    print("1.5 million nodes on 2 ranks, 16 slices of 4 steps of 0.002")
    for space_ranks in (1, 2):
        record = parareal("solve", "--nodes", 1500000, "--ranks", 2, "--space-ranks", space_ranks, "--fine-steps", 4, "--t-end", 0.128, "--tolerance", 0.5)
        print(f"  {space_ranks} in space, {record['options']['solver']}: {record['peak_bytes_per_rank'] / 1e9:.2f} GB per rank, "
              f"set-up {record['setup_seconds']:.0f} s, {record['iterations']} iterations")


def setup() -> None:
    print("One rank, with F and G, on the first slice")
    for nodes in (33800, 338000):
        for solver in SOLVERS:
            record = parareal("solve", "--nodes", nodes, "--slices", 1, "--solver", solver)
            print(f"  {nodes:6} nodes, {solver:9}: set-up {record['setup_seconds']:.2f} s, {record['peak_bytes_per_rank'] / 1e6:.0f} MB, "
                  f"F {record['cost']['fine']:.3g} s")


def solvers() -> None:
    print("Milliseconds for each state and step of F, by batch width, over 32 slices; then for G")
    with tempfile.TemporaryDirectory() as folder:
        for nodes in (3400, 33800, 100000, 338000):
            for solver in SOLVERS:
                cost = parareal("calibrate", "--nodes", nodes, "--ranks", 1, "--slices", 32, "--solver", solver, "--output", f"{folder}/here.xml")["cost"]
                print(f"  {nodes:6} nodes, {solver:9}: " + ", ".join(f"{width}: {10 * cost['batch'][width - 1] / width:.3g}" for width in (1, 2, 4, 8, 16, 32))
                      + f"; G {1e3 * cost['coarse']:.3g}", flush=True)


def choice() -> None:
    print("Seconds for --auto on 2 ranks, set-up included")
    for nodes, slices in ((33800, 4), (33800, 64), (100000, 4), (100000, 64), (338000, 4)):
        job = ("solve", "--auto", "--ranks", 2, "--nodes", nodes, "--slices", slices)
        chosen = parareal(*job)
        other = parareal(*job, "--solver", SOLVERS[chosen["options"]["solver"] == "direct"])
        print(f"  {nodes:6} nodes, {slices:2} slices: " + "; ".join(
            f"{label} {record['options']['solver']}, {record['schedule']}, {record['setup_seconds'] + record['seconds']:.1f} s"
            for label, record in (("chose", chosen), ("against", other))), flush=True)


def prediction() -> None:
    print("The simulation's error in five rounds, each with its own calibration and one real run")
    errors: dict[str, list[float]] = {}
    for _ in range(5):
        for space_ranks, schedules in ((1, "pipelined"), (2, "pipelined,sequential")):
            result = parareal("validate", "--solver", "iterative", "--coarse", "fitted", "--space-ranks", space_ranks, "--schedule", schedules, "--repeats", 1)
            for case in result["cases"]:
                errors.setdefault(f"{2 // space_ranks} in time x {space_ranks} in space, {case['schedule']}", []).append(case["simulated_error"])
    for name, values in errors.items():
        print(f"  {name}: median {statistics.median(values):+.1%}, from {min(values):+.1%} to {max(values):+.1%}")


if __name__ == "__main__":
    parts = {"memory": memory, "setup": setup, "solvers": solvers, "choice": choice, "prediction": prediction}
    for part in sys.argv[1:] or parts:
        parts[part]()
