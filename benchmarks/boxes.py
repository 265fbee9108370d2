"""Simulates the black boxes of box.cpp in full, as the truth that replays and assessments are compared with."""

import json
import os
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import BUILD, parareal

PROGRAM = BUILD / "benchmarks/benchmark_box"
GROUPS = {"tuned": range(12), "others": range(12, 18)}
# The full simulations are kept there, since they take most of the time. Remove the folder after a change to the kernel.
RECORDS = Path(os.environ.get("PARAREAL_RECORDS") or tempfile.mkdtemp())


def record_of(box: int, kind: str, *options: object) -> Path:
    """Returns the file with the record of a full simulation."""
    path = RECORDS / f"{box} {kind} {' '.join(map(str, options))}.json"
    if not path.exists():
        RECORDS.mkdir(exist_ok=True)
        path.write_text(json.dumps(parareal("simulate", "--program", PROGRAM, *options, program_arguments=(box, kind))))
    return path


def simulated(box: int, kind: str, *options: object) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(record_of(box, kind, *options).read_text())
    return record


def for_each(boxes: range, work: Callable[[int], Any]) -> list[Any]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, boxes))
