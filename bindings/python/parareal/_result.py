import html
import json
import math
import os
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from ._errors import PararealWarning, error_for
from ._installation import part
from ._state import Numbers, State

PathLike = Union[str, "os.PathLike[str]"]


class Fields(dict[str, Any]):
    """A JSON object whose members are also attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"the record has no field {name!r}")
        return Fields(self[name]) if isinstance(self[name], dict) else self[name]


class Result:
    """The end `state`, this process's `rank`, and the times `t` and values `y` of the emitted rows.

    All fields of the run record are attributes too. docs/files.md lists them.
    """

    converged: bool
    iterations: int
    fine_solves: int
    updates: list[float]
    seconds: float
    warnings: list[str]

    def __init__(self, state: State, record: dict[str, Any], rank: int = 0, t: Optional[Numbers] = None, y: Any = None) -> None:
        self.state, self.record, self.rank = state, record, rank
        self.t, self.y = (np.empty(0), np.empty(0)) if t is None else (t, y)

    def __getattr__(self, name: str) -> Any:
        return getattr(Fields(self.__dict__.get("record", {})), name)

    def __repr__(self) -> str:
        gain = "only a part of the run" if math.isnan(self.speedup) else f"speedup {self.speedup:.3g}"
        return (f"<{self.schedule} on {self.ranks} {'simulated' if self.backend == 'smpi' else 'real'} ranks: {self.iterations} iterations, "
                f"{'converged' if self.converged else 'NOT CONVERGED'}, {self.seconds:.4g} s, {gain}>")

    def _repr_html_(self) -> str:
        """The table that a notebook shows."""
        unit = " times the tolerances by component" if self.record.get("by_component") else ""
        errors = {"estimated": self.record.get("error_estimate"), "verified": self.record.get("error_vs_sequential")}
        rows = [("run", f"{self.schedule}, {self.slices} slices on {self.ranks} {'simulated' if self.backend == 'smpi' else 'real'} ranks"),
                ("outcome", f"{'converged' if self.converged else 'NOT CONVERGED'} after {self.iterations} iterations"),
                ("time", f"{self.seconds:.4g} s"),
                *([] if math.isnan(self.speedup) else [("speedup", f"{self.speedup:.3g} over sequential stepping, whose time was {self.sequential.basis}")]),
                ("tolerance", "by component" if unit else f"{self.tolerance:.2g}"),
                *((f"{how} distance from sequential stepping", f"{error:.2g}{unit}") for how, error in errors.items() if error is not None),
                *([("emitted rows", f"{self.t.size}, from t = {self.t[0]:g} to {self.t[-1]:g}")] if self.t.size else []),
                *(("note", note) for note in self.notes), *(("warning", warning) for warning in self.warnings)]
        left = 'style="text-align: left"'
        return "<table>" + "".join(f"<tr><th {left}>{name}</th><td {left}>{html.escape(text)}</td></tr>" for name, text in rows) + "</table>"

    @property
    def speedup(self) -> float:
        """The gain over sequential stepping, whose time is estimated from the mean cost of the fine solver.

        It is NaN if the run was stopped or went on from a checkpoint, since `seconds` then covers only a part of the work.
        """
        return math.nan if self.stopped or self.record.get("resumed") else float(self.sequential.seconds / self.seconds)

    @property
    def error_estimate(self) -> Optional[float]:
        """The estimated distance from the sequential solution. It is None if that is too large to estimate, and NaN if the run was stopped."""
        estimate: Optional[float] = self.record.get("error_estimate", math.nan)
        return estimate

    def write_record(self, path: PathLike) -> None:
        """Only rank 0 has the whole record, so on other ranks this does nothing."""
        if self.timelines:
            Path(path).write_text(json.dumps(self.record, allow_nan=False) + "\n", encoding="utf-8")

    def write_report(self, path: PathLike, *others: "Result") -> None:
        """An HTML report of this run and any others, with its tables as CSV beside it. Only rank 0 writes."""
        if not self.timelines:
            return
        with tempfile.TemporaryDirectory() as folder:
            records = [Path(folder, f"{place}.json") for place in range(1 + len(others))]
            for result, record in zip((self, *others), records):
                result.write_record(record)
            done = subprocess.run([part("bin/parareal", "a report"), "report", f"--output={os.fspath(path)}", *records],
                                  env=environment_alone(), capture_output=True, text=True, errors="replace", check=False)
        if done.returncode != 0:
            raise error_for(done.returncode, message_in(done.stderr))


def environment_alone() -> dict[str, str]:
    """Without what would make the command take itself for one of this job's ranks."""
    return {name: value for name, value in os.environ.items() if not name.startswith(("OMPI_", "PMIX_", "PMI_", "SLURM_STEP", "SLURM_PROCID"))}


def message_in(errors: str) -> str:
    return errors.partition("parareal: ")[2].strip() or errors.strip()


def warn_of(result: Result) -> None:
    unfinished = [] if result.converged else ["the run was stopped" if result.stopped else "the run has not converged within max_iterations"]
    for warning in [*result.warnings, *unfinished] if result.timelines else []:
        warnings.warn(warning, PararealWarning, stacklevel=3)
