"""Replays, which simulate a job from its record or its assessment, with no call of its solvers."""

import os
from collections.abc import Sequence
from typing import Any, Optional, Union

import numpy as np

from ._command import ask, scratch_folder, warn_of_all
from ._document import Document, Fields, PathLike
from ._errors import InputError
from ._result import Result

Source = Union[Document, PathLike]
Ranks = Union[None, int, Sequence[int]]


class Sweep(Document):
    """The simulated runs of a sweep, with its recommendation. Printing it shows the table of ranks and the advice."""

    @property
    def table(self) -> list[Fields]:
        """The best run for each number of ranks, with its `seconds`, `speedup` and `core_hours`, and a `_range` of each."""
        return [Fields(row) for row in self.record["recommendation"]["by_ranks"]]

    @property
    def recommended(self) -> Optional[Fields]:
        """The row of `table` to run, or None if no run beats sequential stepping."""
        best = self.record["recommendation"].get("time_to_solution")
        return Fields(best) if best else None

    @property
    def advice(self) -> str:
        """The recommendation in sentences."""
        return "\n".join(each["text"] for each in self.record["recommendations"])


def sweep_from(record: dict[str, Any], summary: str) -> Sweep:
    """Keeps only the advice of the command's summary, which begins with a long table of all runs."""
    return Sweep(record, summary.partition("\n\n")[2])


def checked_source(source: Source) -> Source:
    if not isinstance(source, (Document, str, os.PathLike)):
        raise InputError(f"a replay takes a result, an assessment or the path of either, not {type(source).__name__}")
    if isinstance(source, Result) and not source.timelines:
        raise InputError("only rank 0 has the whole record of a run, so replay it under 'if result.rank == 0'")
    return source


def replay(source: Source, ranks: Ranks = None, platform: Union[None, PathLike, Sequence[PathLike]] = None, **options: Any) -> Any:
    """Simulates the job of a result, an assessment or a JSON file of either on a cluster. It never calls the solver.

    For one run it returns a `Result` with no state, which has `seconds` and `speedup`, and a `_range` of each. If `ranks` or another option
    is a list, it returns a `Sweep`, with a table and advice. The options are those of `parareal simulate --replay` and `parareal sweep`.
    """
    options |= {"replay": checked_source(source), "ranks": ranks, "platform": platform}
    is_sweep = any(options.get(name) is not None for name in ("seeds", "job_script", "csv")) or any(
        isinstance(value, (list, tuple, range, np.ndarray)) for name, value in options.items() if name != "stall")
    with scratch_folder() as folder:
        record, summary = ask(folder, "sweep" if is_sweep else "simulate", options)
    warn_of_all(record)
    return sweep_from(record, summary) if is_sweep else Result(None, record)
