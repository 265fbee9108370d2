"""Starts, watches and kills runs."""

import os
import signal
import subprocess
import time
from pathlib import Path

from support import CommandTest, words


def descendants(process):
    try:
        children = [int(word) for task in Path(f"/proc/{process}/task").iterdir() for word in (task / "children").read_text().split()]
    except OSError:
        return []
    return children + [each for child in children for each in descendants(child)]


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def ranks_below(process):
    """Those of a launcher on this machine."""
    return [each for each in descendants(process) if words_of(each)[1:2] == ["rank"]]


def words_of(process):
    try:
        return Path(f"/proc/{process}/cmdline").read_text().split("\0")
    except OSError:
        return []


class ProcessTest(CommandTest):
    def spawn(self, *command, **options):
        process = subprocess.Popen(words(*command), cwd=self.folder, text=True, stdin=subprocess.DEVNULL,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)
        self.addCleanup(lambda: process.poll() is None and self.kill_all(process))
        return process

    def wait_for(self, condition, seconds=60):
        deadline = time.time() + seconds
        while not condition():
            self.assertLess(time.time(), deadline)
            time.sleep(0.005)

    def signal_all(self, process, number):
        victims = [process.pid, *descendants(process.pid)]
        for victim in victims:
            try:
                os.kill(victim, number)
            except ProcessLookupError:
                pass
        return victims

    def kill_all(self, process):
        victims = self.signal_all(process, signal.SIGKILL)
        process.communicate()
        self.wait_for(lambda: not any(map(is_running, victims)))
