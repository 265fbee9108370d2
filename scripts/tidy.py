"""Runs clang-tidy once on every source file of a build: python3 scripts/tidy.py BUILD_DIRECTORY [FILE...]"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def sources_of(unit: str) -> list[str]:
    """The build joins the files of some targets into one."""
    return re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]


def main(build: str, wanted: list[str]) -> int:
    commands = {entry["file"]: entry for entry in reversed(json.loads(Path(build, "compile_commands.json").read_text()))
                if not entry["file"].endswith(".f90")}
    paths = {str(Path(name).resolve()) for name in wanted}
    files = [unit for unit in commands if not paths or paths.intersection(sources_of(unit))]
    files.sort(key=lambda unit: -len(sources_of(unit)))
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(folder, "compile_commands.json").write_text(json.dumps(list(commands.values())))
        settings = Path(__file__).resolve().parent.parent / ".clang-tidy"

        def passes(file: str) -> bool:
            done = subprocess.run(["clang-tidy", "-p", folder, f"--config-file={settings}", "--quiet", "--extra-arg=-w", file],
                                  capture_output=True, text=True, check=False)
            if done.returncode != 0:
                print(done.stdout + done.stderr, flush=True)
            return done.returncode == 0

        failures = list(pool.map(passes, files)).count(False)
    print(f"clang-tidy: {len({source for unit in files for source in sources_of(unit)})} files, {failures} units with findings")
    return 1 if failures or not files else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
