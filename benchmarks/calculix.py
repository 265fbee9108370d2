"""Compares a nonlinear 3-D run with CalculiX's, on the same mesh and steps: python3 benchmarks/calculix.py [CELLS_PER_EDGE]

A steel-like cube of 0.1 m, whose conductivity falls as it warms, has a fire on two faces for ten minutes.
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import parareal

STEPS, SECONDS = 20, 600
Node = tuple[int, ...]
FACES = ((0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0))  # as CalculiX numbers them


def cube(cells: int) -> tuple[dict[Node, int], list[list[Node]]]:
    nodes = {node: number for number, node in enumerate(itertools.product(range(cells + 1), repeat=3), 1)}
    tetrahedra = []
    for corner, axes in itertools.product(itertools.product(range(cells), repeat=3), itertools.permutations(range(3))):
        path = [tuple(corner[axis] + (axis in axes[:count]) for axis in range(3)) for count in range(4)]
        tetrahedra.append(path if (axes[1] - axes[0]) % 3 == 1 else [path[1], path[0], *path[2:]])
    return nodes, tetrahedra


def write_inputs(folder: Path, cells: int) -> list[Node]:
    """Returns the nodes to compare."""
    nodes, tetrahedra = cube(cells)
    places = [(number, *(round(0.1 * index / cells, 12) for index in node)) for node, number in nodes.items()]
    elements = [(number, *(nodes[node] for node in corners)) for number, corners in enumerate(tetrahedra, 1)]
    hot = [(number, side, [nodes[corners[i]] for i in face]) for number, corners in enumerate(tetrahedra, 1) for side, face in enumerate(FACES, 1)
           if any(all(corners[i][axis] == 0 for i in face) for axis in (0, 1))]

    def lines(rows: list[tuple[object, ...]], separator: str) -> str:
        return "\n".join(separator.join(map(str, row)) for row in rows)

    (folder / "cube.mesh").write_text(f"""MeshVersionFormatted 2\nDimension 3
Vertices {len(places)}\n{lines([(*row[1:], 0) for row in places], " ")}
Triangles {len(hot)}\n{lines([(*face, 1) for _, _, face in hot], " ")}
Tetrahedra {len(elements)}\n{lines([(*row[1:], 1) for row in elements], " ")}\nEnd\n""")
    watched = list(itertools.product((0, cells // 2, cells), repeat=3))
    (folder / "cube.inp").write_text(f"""*NODE,NSET=NALL\n{lines(places, ",")}\n*ELEMENT,TYPE=C3D4,ELSET=EALL\n{lines(elements, ",")}
*NSET,NSET=WATCHED\n{lines([(nodes[node],) for node in watched], ",")}
*PHYSICAL CONSTANTS,ABSOLUTE ZERO=-273.15,STEFAN BOLTZMANN=5.670374419E-8
*MATERIAL,NAME=STEEL\n*CONDUCTIVITY\n54,0\n21,1000\n*DENSITY\n7850\n*SPECIFIC HEAT\n600\n*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL
*INITIAL CONDITIONS,TYPE=TEMPERATURE\nNALL,20
*STEP,INC=1000\n*HEAT TRANSFER,DIRECT\n{SECONDS / STEPS},{SECONDS}
*FILM\n{lines([(number, f"F{side}", 900, 25) for number, side, _ in hot], ",")}
*RADIATE\n{lines([(number, f"R{side}", 900, 0.7) for number, side, _ in hot], ",")}
*NODE PRINT,NSET=WATCHED,FREQUENCY={STEPS}\nNT\n*END STEP\n""")
    return watched


def main(cells: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        watched = write_inputs(folder, cells)
        begin = time.perf_counter()
        subprocess.run(["ccx", "cube"], cwd=folder, stdout=subprocess.DEVNULL, check=True, env={**os.environ, "OMP_NUM_THREADS": "2"})
        middle = time.perf_counter()
        record = parareal("solve", "--mesh", folder / "cube.mesh", "--conductivity", "all=54-0.033*u", "--capacity", "all=7850*600", "--initial", 20,
                          "--robin", "1=25,900", "--radiation", "1=0.7,900", "--temperature-unit", "celsius", "--t-end", SECONDS, "--slices", 1,
                          "--fine-steps", STEPS, "--schedule", "sequential",
                          *(word for node in watched for word in ("--probe", f"{node}=" + ",".join(str(0.1 * index / cells) for index in node))))
        end = time.perf_counter()
        theirs = [float(line.split()[1]) for line in (folder / "cube.dat").read_text().strip().splitlines()[-len(watched):]]
    difference = max(abs(ours / other - 1) for ours, other in zip(record["probes"].values(), theirs))
    print(f"{record['unknowns']} nodes, {STEPS} steps (real): CalculiX {middle - begin:.2f} s on two threads, parareal {end - middle:.2f} s on one, "
          f"{(middle - begin) / (end - middle):.1f} times faster")
    print(f"from {min(theirs):.0f} to {max(theirs):.0f} °C at {len(theirs)} nodes; the largest difference is {difference:.3%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 24)
