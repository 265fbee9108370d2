"""Prints the figures of docs/measurements.md: python3 benchmarks/figures.py [SECTION]...

With no section it prints them all, which takes several hours. It needs the build of ./test.sh, Debian's own interpreter
and an otherwise idle machine.
"""

import os
import subprocess
import sys
from pathlib import Path

from common import BUILD, COMMAND

HERE = Path(__file__).resolve().parent
# The commands for each section of the page, by its anchor. A file of this folder stands for running it.
SECTIONS: dict[str, tuple[str, ...]] = {
    "the-ladder": ("ladder.py simulated", "ladder.py real", "convergence.py boxes"),
    "scipy-and-adaptive-solvers": ("ivp.py", "adaptive.py"),
    "many-ranks": ("multilevel.py scaling",),
    "schedules": ("schedules.py paper wide",),
    "the-error-estimate": ("estimate.py",),
    "assessments": ("assess.py", "adaptive.py assess"),
    "replays": ("replay.py errors", "replay.py speed", "replay.py real"),
    "predictions-against-real-runs": ("ranges.py", "validation.sh model imposed", "as-root validation.sh network"),
    "published-runs": ("parareal validate --published --without-paper",),
    "the-papers-tables": ("parareal paper",),
    "linear-problems": ("speed.py reference vectors", "convergence.py simulated choice cluster"),
    "heat-problems": ("heat.py", "calculix.py"),
    "large-meshes": ("large.py memory setup choice",),
    "other-languages": ("languages.py overhead",),
    "checkpoints-and-lost-nodes": ("resume.py", "as-root ../scripts/slurm-cluster.sh losses.py"),
    "how-long-things-take": ("speed.py simulation",),
}


def words_of(command: str) -> list[str]:
    """Returns the command line to run, with the paths and the interpreter filled in."""
    words = []
    for word in command.removeprefix("as-root ").split():
        words += [sys.executable] if word.endswith(".py") else []
        words.append(str(COMMAND) if word == "parareal" else str(HERE / word) if word.endswith((".py", ".sh")) else word)
    return words


def main(wanted: list[str]) -> int:
    if unknown := [name for name in wanted if name not in SECTIONS]:
        raise SystemExit(f"There is no section {unknown[0]}. The sections are: {', '.join(SECTIONS)}")
    environment = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    failures = 0
    for name in wanted or SECTIONS:
        for command in SECTIONS[name]:
            print(f"\n## {name}: {command}\n", flush=True)
            if command.startswith("as-root ") and os.geteuid() != 0:
                print("This one is left out, because it needs root.")
            elif subprocess.run(words_of(command), env=environment, check=False).returncode != 0:
                failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
