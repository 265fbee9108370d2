"""Runs clang-tidy once on every source file of a build: python3 scripts/tidy.py BUILD_DIRECTORY [FILE...]

Most of its time goes into the headers of the standard library, Eigen and GoogleTest. So the files that are compiled with the same flags are checked together
as one unit. Files that seem to define the same name go into different units, and a unit that still does not compile is checked in two halves.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def sources_of(unit: str) -> list[str]:
    """The build joins the files of some targets into one."""
    return re.findall(r'#include "(.*)"', Path(unit).read_text()) if "/Unity/" in unit else [unit]


def flags_of(command: str) -> list[str]:
    """The compiler and its flags, without the input and the output."""
    words = shlex.split(command)
    return words[:words.index("-o")]


def names_defined_in(text: str) -> set[str]:
    """Guesses the names that a source file defines outside its functions and classes, from its lines that are not indented."""
    return set(re.findall(r"^(?!namespace)[\w\[][^(={\n]*? (\w+)(?:\(|\{| =| \{| :| final)", text, re.M))


def groups_in(build: str, wanted: set[str]) -> list[tuple[list[str], list[str]]]:
    """Returns the flags and the files of each unit to check, the largest first. A file with a `main`, or one that includes itself, stays alone."""
    entries = json.loads(Path(build, "compile_commands.json").read_text())
    flags = {source: flags_of(entry["command"]) for entry in reversed(entries) for source in sources_of(entry["file"]) if not source.endswith(".f90")}
    groups: list[tuple[list[str], set[str]]] = []
    texts = {source: Path(source).read_text() for source in sorted(flags.keys() & wanted if wanted else flags)}
    for source, text in sorted(texts.items(), key=lambda each: "template <>" not in each[1]):  # A specialization must come before its use.
        names = names_defined_in(text)
        alone = "main" in names or "HWY_TARGET_INCLUDE" in text
        for files, taken in [] if alone else groups:
            if flags[files[0]] == flags[source] and not taken & (names | {"main"}):
                files.append(source)
                taken |= names
                break
        else:
            groups.append(([source], names | ({"main"} if alone else set())))
    return sorted(((flags[files[0]], files) for files, _ in groups), key=lambda group: -len(group[1]))


def findings_in(build: str, flags: list[str], files: list[str]) -> str:
    """Returns what clang-tidy finds in the files, or an empty string if they pass."""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        print(*(f'#include "{file}"' for file in files), sep="\n", file=joined, flush=True)
        settings = Path(__file__).resolve().parent.parent / ".clang-tidy"
        done = subprocess.run(["clang-tidy", f"--config-file={settings}", "--quiet", files[0] if len(files) == 1 else joined.name, "--", *flags[1:], "-w"],
                              cwd=build, capture_output=True, text=True, check=False)
    if len(files) > 1 and "[clang-diagnostic-error]" in done.stdout:
        print("These files do not compile as one unit, which makes this check slower:", *re.findall(r"/.*error: .*", done.stdout)[:1], flush=True)
        return "".join(findings_in(build, flags, half) for half in (files[:len(files) // 2], files[len(files) // 2:]))
    return "" if done.returncode == 0 else f"{done.stdout}{done.stderr}clang-tidy ended with status {done.returncode}\n"


def main(build: str, wanted: list[str]) -> int:
    groups = groups_in(build, {str(Path(name).resolve()) for name in wanted})
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = [text for text in pool.map(lambda group: findings_in(build, *group), groups) if text]
    print(*findings, f"clang-tidy: {sum(len(files) for _, files in groups)} files, {len(findings)} units with findings", sep="\n")
    return 1 if findings or not groups else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
