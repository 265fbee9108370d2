"""A line that shows a run's progress on a terminal."""

import os
import sys
import time
from pathlib import Path

LAUNCHERS = ("mpiexec", "mpirun", "orterun", "prterun", "srun")


def errors_reach_a_terminal() -> bool:
    """Whether the standard error ends on a terminal. A rank's own is a pipe to its launcher, so the launcher's decides if it runs on this node."""
    if sys.stderr is None or sys.stderr.isatty():
        return sys.stderr is not None
    process = os.getppid()
    try:
        for _ in range(2):  # MPICH puts a proxy between its launcher and the ranks.
            if Path(f"/proc/{process}/comm").read_text().startswith(LAUNCHERS):
                return os.readlink(f"/proc/{process}/fd/2").startswith(("/dev/pts/", "/dev/tty"))
            process = int(Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[1])
    except OSError:
        pass
    return False


class ProgressLine:
    """Rewrites one line of the standard error, at most ten times a second, once a run has lasted for `delay` seconds."""

    def __init__(self, slices: int, delay: float) -> None:
        self._slices = slices
        self._begin = time.monotonic()
        self._due = self._begin + delay
        self._width = 0

    def show(self, slices_done: int, iteration: int, update: float, tolerance: float) -> None:
        now = time.monotonic()
        if 0 < update < tolerance or slices_done == self._slices:  # The run may end now, and another rank may print before this one has returned.
            self.clear()
            return
        if now < self._due:
            return
        self._due = now + 0.1
        done = f", {slices_done} of {self._slices} slices done" if slices_done else ""
        converging = f", iteration {iteration}, update {update / tolerance:.2g} times the tolerance" if update > 0 else ""
        self._write(f"parareal: {now - self._begin:.0f} s{done}{converging}")

    def show_work(self, work: float, budget: float) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + 0.1
            self._write(f"parareal: assessing, {now - self._begin:.0f} s: {work:.1f} of at most {budget:g} fine solves")

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        print(f"\r{text:{self._width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self._width = len(text)
