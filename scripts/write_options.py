"""Writes docs/reference/options.md from the command's own help: python3 scripts/write_options.py COMMAND [FILE]

The help comes from the tables in jobs/request/option_table.cpp and cli/commands.cpp, so change an option's text there.
"""

import re
import subprocess
import sys
from pathlib import Path

INTRODUCTION = """# Options

This page lists every option of every command. `parareal COMMAND --help` prints the same text, and
`scripts/write_options.py` makes this page from it, so do not edit it by hand. [Commands](commands.md) explains the
exit codes, and how to write values and units.
"""


def help_of(program: str, *command: str) -> str:
    return subprocess.run([program, *command, "--help"], capture_output=True, text=True, check=True).stdout


def rows_in(lines: str) -> list[str]:
    """Returns a row of a Markdown table for each option in a group of the help. The help wraps its long lines."""
    rows = []
    for entry in re.split(r"\n(?=  --)", lines):
        option, _, meaning = re.sub(r"\s{2,}", "\t", entry.strip()).partition("\t")
        meaning = re.sub(r"--[a-z-]+|\{[a-z]+\}", r"`\g<0>`", meaning.replace("\t", " ")).replace("*", r"\*")
        rows.append(f"| `{option}` | {meaning} |".replace("|FILE", r"\|FILE").replace("|NAME", r"\|NAME"))
    return rows


def section_on(program: str, command: str, listed: dict[str, str]) -> str:
    """Describes one command. `listed` maps each table that the page has already to the command that it stands under."""
    usage, purpose, *groups, examples = help_of(program, command).strip().split("\n\n")
    parts = [f"## {command}", purpose, "\n".join(["```text", usage.removeprefix("Usage: ").strip(), "", *map(str.strip, examples.splitlines()[1:]), "```"])]
    for group in groups:
        title, _, lines = group.partition(":\n")
        table = "\n".join([f"| {title} | |", "|---|---|", *rows_in(lines)])
        owner = listed.setdefault(table, command)
        is_repeated = owner != command and table.count("\n") > 5
        parts.append(f"**{title}.** These options are the same as for [{owner}](#{owner})." if is_repeated else table)
    return "\n\n".join(parts) + "\n"


def page_for(program: str) -> str:
    commands = re.findall(r"^  (\w+) {2,}", help_of(program), re.M)
    listed: dict[str, str] = {}
    contents = ", ".join(f"[{command}](#{command})" for command in commands)
    return "\n".join([INTRODUCTION, f"The commands are {contents}.\n", *(section_on(program, command, listed) for command in commands)])


if __name__ == "__main__":
    default = Path(__file__).resolve().parent.parent / "docs/reference/options.md"
    Path(sys.argv[2] if len(sys.argv) > 2 else default).write_text(page_for(sys.argv[1]))
