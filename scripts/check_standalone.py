"""Checks that every header compiles on its own, and every source file outside a unity build:
python3 scripts/check_standalone.py BUILD_DIRECTORY [FILE...]

The build joins the files of some targets into one unit, and a header is compiled after whatever its user included
before it. Both hide missing includes.
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import flags_of, sources_of

ROOT = Path(__file__).resolve().parent.parent


def checks_in(build: Path) -> dict[Path, list[str]]:
    """The files that the build never compiles alone, each with the command that would."""
    entries = [entry for entry in json.loads((build / "compile_commands.json").read_text()) if entry["file"].endswith((".cpp", ".cxx"))]
    flags = {Path(source): flags_of(entry["command"]) for entry in reversed(entries) for source in sources_of(entry["file"])}
    checks = {Path(source): flags[Path(source)] for entry in entries if "/Unity/" in entry["file"] for source in sources_of(entry["file"])}
    # A source file that begins with its own header has already shown that the header needs nothing before it.
    proven = {source.with_suffix(".hpp") for source in flags if first_include_of(source).endswith(f'{source.stem}.hpp"')}
    listed = subprocess.run(["git", "ls-files", "*.hpp", "*.h"], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    for header in {ROOT / name for name in listed.splitlines()} - proven:
        nearest = max(flags, key=lambda source: (len(Path(os.path.commonpath([source, header])).parts), len(flags[source])))
        checks[header] = flags[nearest]
    return checks


def first_include_of(source: Path) -> str:
    return next((line for line in source.read_text().splitlines() if line.startswith("#include")), "")


def main(build: Path, wanted: set[Path]) -> int:
    checks = {file: flags for file, flags in checks_in(build).items() if not wanted or file in wanted}

    def compiles(file: Path) -> bool:
        done = subprocess.run([*checks[file], "-fsyntax-only", "-x", "c++", "-"], input=f'#include "{file}"\n', cwd=build,
                              capture_output=True, text=True, check=False)
        if done.returncode != 0:
            print(f"{file} does not compile on its own:\n{done.stderr}", flush=True)
        return done.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(compiles, sorted(checks))).count(False)
    print(f"standalone: {len(checks)} files, {failures} that do not compile")
    return 1 if failures or not checks else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:]}))
