"""Checks that every #include follows the order in docs/architecture.md: python3 scripts/check_layers.py [ROOT]"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each may include only itself and those after it. A file belongs to the first that its path begins with.
ORDER = (
    "cli", "analysis", "simulator/smpi", "simulator", "jobs/launch", "jobs/running/ranks", "jobs", "system",
    "numerics/distributed", "numerics/reduction", "numerics/problems", "numerics/schemes", "numerics/formulas", "numerics/sparse",
    "numerics/io", "numerics/mesh", "model", "bindings",
    "runtime/driver", "runtime/schedules", "runtime/kernel", "runtime/iteration", "runtime/support", "runtime/parareal",
)
PRIVATE = ("runtime/driver", "runtime/schedules", "runtime/kernel")
WITH_MPI = ("cli", "analysis", "simulator/smpi", "jobs/launch", "jobs/running/ranks", "numerics/distributed", "bindings", "runtime")
# The beginning of a header's name, and the only places that may include it.
CONFINED: dict[str, tuple[str, ...]] = {
    **{layer + "/": ("runtime", "simulator/smpi") for layer in PRIVATE},
    **dict.fromkeys(("mpi.h", "runtime/support/backend.hpp", "runtime/support/collective.hpp",
                     "runtime/parareal/communicators.hpp", "runtime/parareal/run.hpp",
                     "runtime/parareal/parareal.hpp"), WITH_MPI),
    **dict.fromkeys(("simgrid/", "smpi/"), ("simulator/smpi",)),
    **dict.fromkeys(("Eigen/", "fmt/", "boost/", "hwy/", "pugixml"), ("cli", "analysis", "simulator", "jobs", "system", "numerics")),
    "numerics/distributed/": ("jobs/launch", "jobs/running/ranks", "numerics/distributed"),
    **dict.fromkeys(("HYPRE", "_hypre", "metis.h"), ("numerics/distributed",)),
    "muParser.h": ("numerics/formulas",),
    "hdf5.h": ("numerics/io",),
    "nlohmann/": ("system/json.hpp", "system/json.cpp"),
}
SOURCES = (".cpp", ".hpp", ".h", ".c")


def layer_of(path: str) -> str | None:
    return next((layer for layer in ORDER if path.startswith(layer + "/")), None)


def fault_of(file: str, header: str) -> str | None:
    """Why this file may not include this header, which is named from the root if it is the project's."""
    for start, places in CONFINED.items():
        if header.startswith(start) and not any(file == place or file.startswith(place + "/") for place in places):
            return f"only {', '.join(places)} may include {header}"
    own, used = layer_of(file), layer_of(header)
    if own is None or used is None:
        return None
    if ORDER.index(used) < ORDER.index(own) or (own == "bindings" and used not in (own, "runtime/parareal")):
        return f"{own} may not use {used}"
    return None


def faults_in(root: Path) -> Iterator[str]:
    for top in sorted({layer.split("/")[0] for layer in ORDER}):
        for path in sorted(each for each in (root / top).rglob("*") if each.suffix in SOURCES):
            file = path.relative_to(root).as_posix()
            if layer_of(file) is None:
                yield f"{file}: its folder has no place in the order"
            for number, line in enumerate(path.read_text().splitlines(), 1):
                if found := re.match(r'\s*#\s*include\s*["<]([^">]+)', line):
                    known = [base / found[1] for base in (path.parent, root, root / "runtime", root / "bindings/c") if (base / found[1]).exists()]
                    if fault := fault_of(file, os.path.relpath(known[0], root) if known else found[1]):
                        yield f"{file}:{number}: {fault}"


def main(root: Path) -> int:
    faults = list(faults_in(root))
    print(*faults, f"layers: {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent))
