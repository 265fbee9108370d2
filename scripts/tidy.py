"""Runs clang-tidy once on every source file of a build: python3 scripts/tidy.py BUILD_DIRECTORY [FILE...]"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def main(build: str, wanted: list[str]) -> int:
    # The kernel is compiled for MPI and for SMPI. Checking each file once is enough.
    commands = {entry["file"]: entry for entry in reversed(json.loads(Path(build, "compile_commands.json").read_text()))
                if not entry["file"].endswith(".f90")}
    files = [str(Path(name).resolve()) for name in wanted] or list(commands)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(folder, "compile_commands.json").write_text(json.dumps(list(commands.values())))

        def passes(file: str) -> bool:
            done = subprocess.run(["clang-tidy", "-p", folder, "--quiet", "--extra-arg=-w", file],
                                  capture_output=True, text=True, check=False)
            if done.returncode != 0:
                print(done.stdout + done.stderr, flush=True)
            return done.returncode == 0

        failures = list(pool.map(passes, files)).count(False)
    print(f"clang-tidy: {len(files)} files, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
