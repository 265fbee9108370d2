"""Runs the parareal command for the package, and reads its answer."""

import json
import os
import re
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Optional

from ._document import Document, environment_alone, message_in
from ._errors import PararealWarning, error_for
from ._installation import part
from ._problem import is_yes, option_texts

# A what-if run takes the real one's options, and leaves its files alone.
ONLY_REAL = ("checkpoint", "checkpoint_interval", "resume", "identity", "stop_on_signals", "progress")
ZERO_IS_DEFAULT = ("max_iterations", "window", "levels", "payload", "relative_tolerance", "error_share")


def flags_of(options: Mapping[str, Any]) -> list[str]:
    """As `solve` reads them: a switch takes yes or no, and a count of 0 is the default."""
    flags = []
    for name, text in option_texts(options):
        switch = options[name] is True or name in ("accelerate", "overwrite")
        if name not in ONLY_REAL and (is_yes(text) if switch else text != "0" or name not in ZERO_IS_DEFAULT):
            flags.append(f"--{name.replace('_', '-')}" + ("" if switch else f"={text}"))
    return flags


def in_keywords(message: str) -> str:
    """Rewrites a message of the command, which names flags and the fields of C++, so that it names Python's keywords."""
    message = message.replace("contradicts --program, which brings its own problem", "is only for the command's built-in problems, not for Python functions")
    message = re.sub(r"Options::(checkpoint\.)?", "the option ", message)
    # A flag that stands in a command line, such as 'parareal simulate --help', stays as it is.
    return re.sub(r"('parareal [^']*')|(?<![^\s'(])--([a-z][a-z-]*)", lambda found: found[1] or found[2].replace("-", "_"), message)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder whose path is short enough for a socket in it."""
    with tempfile.TemporaryDirectory(dir=tempfile.gettempdir() if len(os.fsencode(tempfile.gettempdir())) < 64 else "/tmp") as folder:
        yield Path(folder)


def ask(folder: Path, command: str, options: Mapping[str, Any], arguments: Sequence[object] = (), *,
        meanwhile: Optional[Callable[[], None]] = None, failure: Callable[[int, str], BaseException] = error_for) -> tuple[dict[str, Any], str]:
    """Runs a command in a scratch `folder`, and returns its JSON and its summary. An option may be a `Document` in place of a file.

    `arguments` are those of a --program. `meanwhile` is called again and again while the command runs, and must wait a little each time.
    If there is no answer, this raises what `failure` makes of the exit code and the message.
    """
    options = dict(options)
    answer, summary, errors = (folder / name for name in ("answer.json", "summary", "errors"))
    copy = options.pop("json", None)
    names = {}
    for name, value in options.items():
        if isinstance(value, Document):
            options[name] = folder / f"{name}.json"
            names[os.fspath(options[name])] = f"the {value.record.get('kind', 'result')}"
            value.write_record(options[name], on_any_rank=True)

    def reworded(text: str) -> str:
        for path, name in names.items():
            text = text.replace(path, name)
        return text

    environment = environment_alone() | {"TMPDIR": os.fspath(folder)}
    # SimGrid loads copies of a program's module, which cannot find the kernel beside them.
    environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [os.fspath(part("lib/parareal", "simulating")), environment.get("LD_LIBRARY_PATH")]))
    words = [os.fspath(part("bin/parareal", "simulating")), command, *flags_of(options), f"--json={answer}", *(["--", *map(str, arguments)] if arguments else [])]
    with summary.open("wb") as output, errors.open("wb") as log:
        process = subprocess.Popen(words, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=log)
    try:
        while meanwhile and process.poll() is None:
            meanwhile()
        process.wait()
    finally:
        process.terminate()
        process.wait()
    if not answer.exists():
        message = reworded(message_in(errors.read_text(errors="replace")))
        raise failure(process.returncode, message if "Traceback" in message or '  File "' in message else in_keywords(message))
    record: dict[str, Any] = json.loads(answer.read_text(encoding="utf-8"))
    for key in {"warnings", "notes"} & record.keys():
        record[key] = [in_keywords(reworded(text)) for text in record[key]]
    if copy is not None:
        Document(record).write_record(copy)
    lines = summary.read_text(errors="replace").splitlines()
    return record, reworded("\n".join(line for line in lines if os.fspath(answer) not in line))


def warn_of_all(record: Mapping[str, Any]) -> None:
    """Passes a record's warnings on to the caller of the package's function that calls this."""
    for warning in record.get("warnings", []):
        warnings.warn(warning, PararealWarning, stacklevel=3)
