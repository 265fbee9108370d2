"""Prints the figures for large meshes in docs/measurements.md: python3 benchmarks/large.py [memory] [setup] [solvers] [choice] [accuracy]"""

import array
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import COMMAND, parareal

SOLVERS = ("direct", "iterative")
ROOT = Path(__file__).resolve().parent.parent
RAIL = ROOT.parent / "shared/data/matrix/rail_371/rail_371_c60"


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


def slice_ends(folder: Path) -> list[float]:
    values = [float(value) for path in folder.glob("states.csv") for row in path.read_text().split()[1:] for value in row.split(",")]
    for path in sorted(folder.glob("*.vtu")):
        data = path.read_bytes().split(b'encoding="raw">\n_', 1)[1]
        values += array.array("d", data[8:8 + array.array("Q", data[:8])[0]])
    return values


def accuracy() -> None:
    """The last way needs root. Its runs are shorter, since four ranks on two cores wait long for each message."""
    print("The largest error of a slice end against the direct sequential solution, in tolerances")
    rail = ("--mass", f"{RAIL}.E", "--system", f"{RAIL}.A", "--input", f"{RAIL}.B", "--input-values", "1,1,1,1,1,1,1", "--fine", "trapezoidal")
    problems = {"apartment": (1e-6, ("--nodes", 8000), (), ("--slices", 4, "--fine-steps", 10)),
                "weather": (1e-3, ("--config", ROOT / "examples/wall-corner.ini"), (), ("--t-end", "1d", "--slices", 4, "--fine-steps", 6)),
                "fire": (1e-2, ("--config", ROOT / "examples/column.ini"), (), ("--t-end", "4min", "--slices", 4, "--fine-steps", 2)),
                "rail": (1e-8, rail, ("--t-end", 4500, "--slices", 30, "--fine-steps", 50), ("--t-end", 120, "--slices", 4, "--fine-steps", 10))}
    ways = {"iterative": ([COMMAND], "--ranks 2 --solver iterative"), "2 in space": ([COMMAND], "--ranks 2 --space-ranks 2 --schedule sync"),
            "2 x 2 on four hosts": ([ROOT / "scripts/namespace-cluster.sh", "10gbit"], "--ranks 4 --space-ranks 2 --schedule multilevel")}
    settings = {"PARAREAL": str(COMMAND), "OMPI_MCA_mpi_yield_when_idle": "1"}
    for name, (tolerance, problem, whole, short) in problems.items():
        for way, (starter, flags) in ways.items():
            with tempfile.TemporaryDirectory() as folder:
                job = ("solve", *problem, *(whole if starter == [COMMAND] else short), "--tolerance", tolerance)
                parareal(*job, "--solver", "direct", "--schedule", "sequential", "--output", f"{folder}/direct")
                subprocess.run([*map(str, (*starter, *job)), *flags.split(), "--output", f"{folder}/other"], env={**os.environ, **settings},
                               stdout=subprocess.DEVNULL, check=True)
                pairs = zip(slice_ends(Path(folder, "direct")), slice_ends(Path(folder, "other")), strict=True)
                print(f"  {name}, {way}: {max(abs(a - b) for a, b in pairs) / tolerance:.2g}", flush=True)


if __name__ == "__main__":
    parts = {"memory": memory, "setup": setup, "solvers": solvers, "choice": choice, "accuracy": accuracy}
    for part in sys.argv[1:] or parts:
        parts[part]()
