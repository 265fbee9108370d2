"""Runs the parareal command for the benchmarks."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

BUILD = Path(os.environ.get("PARAREAL_BUILD", Path(__file__).resolve().parent.parent / "build"))
COMMAND = BUILD / "bin" / "parareal"
PAPER_COSTS = ("--cost-fine", 14, "--cost-coarse", 0.14)


def parareal(*arguments: object, environment: dict[str, str] | None = None, program_arguments: tuple[object, ...] = ()) -> dict[str, Any]:
    """Returns the command's JSON."""
    words = [*arguments, "--json", "-", *(("--", *program_arguments) if program_arguments else ())]
    done = subprocess.run([str(COMMAND), *map(str, words)], capture_output=True, text=True,
                          env={**os.environ, **(environment or {})}, check=False)
    if done.returncode != 0:
        raise SystemExit(f"parareal {' '.join(map(str, arguments))} failed:\n{done.stderr}")
    return json.loads(done.stdout)
