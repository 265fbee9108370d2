"""Checks that the code follows the structure in docs/architecture.md: python3 scripts/check_layers.py [ROOT]

Every #include must follow the order of the folders, so they can have no cycle. Only jobs/equations may tell the kinds
of problem apart, and only jobs/planning may make decisions.
"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each may include only itself and those after it. A file belongs to the longest that its path begins with.
ORDER = (
    "cli", "analysis", "simulator/smpi", "simulator/replay", "simulator/clusters",
    "simulator", "jobs/launch", "jobs/running/ranks", "jobs/running", "jobs/results",
    "jobs/planning", "jobs/equations", "jobs/equations/programs", "jobs/request", "system",
    "numerics/distributed", "numerics/reduction", "numerics/problems", "numerics/schemes", "numerics/formulas", "numerics/sparse",
    "numerics/io", "numerics/mesh", "model", "bindings",
    "runtime/driver", "runtime/study", "runtime/schedules", "runtime/kernel", "runtime/iteration", "runtime/support", "runtime/parareal",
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
# The headers of jobs/equations that name no kind of problem. The others are for that folder alone.
EQUATIONS_INTERFACE = tuple(f"jobs/equations/{name}.hpp" for name in ("equations", "traits", "recipe", "problems"))
# Code that only some folders of the command may have: a pattern, what it does, and those folders.
RESERVED = (
    (r"\bproblem\.(name\s*[!=]=|(nodes|mesh|heat|stiffness|system|commands)\b)|dynamic_cast<[^>]*Equations",
     "ask what kind of problem it has", ("jobs/equations", "jobs/request")),
    (r"(\boptions\.(schedule|accelerate|costs)|\w(?<!method)\.(solver|coarse_kind|basis_cost)|\bplan_?\.(coarse|numerics))"
     r"[\w.]*\s*[-+*/|]?=[^=]", "assign the solver, the coarse solver, the schedule or the costs", ("jobs/planning",)),
)
COMMAND = ("cli", "analysis", "simulator", "jobs")
SOURCES = (".cpp", ".hpp", ".h", ".c")


def layer_of(path: str) -> str | None:
    return max((layer for layer in ORDER if path.startswith(layer + "/")), default=None)


def is_in(file: str, places: tuple[str, ...]) -> bool:
    return any(file == place or file.startswith(place + "/") for place in places)


def fault_of(file: str, header: str) -> str | None:
    """Why this file may not include this header, which is named from the root if it is the project's."""
    for start, places in CONFINED.items():
        if header.startswith(start) and not is_in(file, places):
            return f"only {', '.join(places)} may include {header}"
    if header.startswith("jobs/equations/") and header not in EQUATIONS_INTERFACE and not is_in(file, ("jobs/equations",)):
        return f"only jobs/equations may include {header}"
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
                for pattern, deed, places in RESERVED if is_in(file, COMMAND) else ():
                    if re.search(pattern, line.split("//")[0]) and not is_in(file, places):
                        yield f"{file}:{number}: only {places[0]} may {deed}"


def main(root: Path) -> int:
    faults = list(faults_in(root))
    print(*faults, f"layers: {len(faults)} faults", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent))
