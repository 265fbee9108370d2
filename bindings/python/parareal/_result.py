"""The result of a real or simulated run."""

import html
import math
import warnings
from typing import Any, Optional

import numpy as np

from ._document import Document
from ._errors import PararealWarning
from ._state import Numbers, State


class Result(Document):
    """The end `state`, this process's `rank`, and the times `t` and values `y` of the emitted rows.

    All fields of the run record are attributes too. docs/reference/records.md lists them.
    """

    converged: bool
    iterations: int
    fine_solves: int
    updates: list[float]
    seconds: float
    warnings: list[str]

    def __init__(self, state: State, record: dict[str, Any], rank: int = 0, t: Optional[Numbers] = None, y: Any = None) -> None:
        super().__init__(record, rank=rank)
        self.state = state
        self.t, self.y = (np.empty(0), np.empty(0)) if t is None else (t, y)

    def __repr__(self) -> str:
        gain = "only a part of the run" if math.isnan(self.speedup) else f"speedup {self.speedup:.3g}"
        low, high = self.record.get("speedup_range", (0, 0))
        gain += (f" ({low:.3g} to {high:.3g})" if high > low else "") + (", by extrapolation" if self.record.get("replay", {}).get("extrapolated") else "")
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

    def _writes_files(self) -> bool:
        return bool(self.timelines)  # Only rank 0 has the whole record.


def warn_of(result: Result) -> None:
    unfinished = [] if result.converged else ["the run was stopped" if result.stopped else "the run has not converged within max_iterations"]
    for warning in [*result.warnings, *unfinished] if result.timelines else []:
        warnings.warn(warning, PararealWarning, stacklevel=3)
