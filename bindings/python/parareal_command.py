"""The `parareal` that pip puts on the PATH. It hands over to the compiled command, which lies inside the installed package.

It is a module of its own because importing the package would load NumPy.
"""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    command = Path(__file__).parent / "parareal/_prefix/bin/parareal"
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and the command would inherit that.
        signal.signal(number, signal.SIG_DFL)
    os.execv(command, [os.fspath(command), *sys.argv[1:]])
