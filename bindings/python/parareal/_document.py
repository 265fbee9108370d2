"""What all results of the package have in common: JSON whose fields are attributes, and its files."""

import html
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Union

from ._errors import error_for
from ._installation import part

PathLike = Union[str, "os.PathLike[str]"]


class Fields(dict[str, Any]):
    """A JSON object whose members are also attributes."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"the record has no field {name!r}")
        return Fields(self[name]) if isinstance(self[name], dict) else self[name]


class Document:
    """A result in the JSON of the command. All fields of its `record` are attributes too, and printing it shows its `summary`."""

    def __init__(self, record: dict[str, Any], summary: str = "", rank: int = 0) -> None:
        self.record, self.summary, self.rank = record, summary, rank

    def __getattr__(self, name: str) -> Any:
        return getattr(Fields(self.__dict__.get("record", {})), name)

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return f"<pre style=\"white-space: pre-wrap\">{html.escape(self.summary)}</pre>"

    def _writes_files(self) -> bool:
        """Whether this is the one rank that writes the result's files."""
        return self.rank == 0

    def write_record(self, path: PathLike, *, on_any_rank: bool = False) -> None:
        """Writes the JSON that the command reads. Only rank 0 does so, unless `on_any_rank` is set."""
        if on_any_rank or self._writes_files():
            Path(path).write_text(json.dumps(self.record, allow_nan=False) + "\n", encoding="utf-8")

    def write_report(self, path: PathLike, *others: "Document") -> None:
        """Writes an HTML report of this result and any others, with its tables as CSV beside it. Only rank 0 does so."""
        if not self._writes_files():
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
    """Returns the environment without what would make the command take itself for one of this job's ranks."""
    return {name: value for name, value in os.environ.items() if not name.startswith(("OMPI_", "PMIX_", "PMI_", "SLURM_STEP", "SLURM_PROCID"))}


def message_in(errors: str) -> str:
    return errors.partition("parareal: ")[2].strip() or errors.strip()
