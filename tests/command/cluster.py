"""For the tests that run on the login host of scripts/slurm-cluster.sh."""

import os
import subprocess
from pathlib import Path

from processes import ProcessTest, words_of

NODES = ("n1", "n2", "n3", "n4")


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def ranks_on(node):
    return [int(each) for each in output_of("ip", "netns", "pids", node).split() if words_of(each)[1:2] in (["rank"], ["solve"])]


def leftovers():
    """The cluster has its own process table."""
    names = (os.path.basename((words_of(entry.name) or [""])[0]) for entry in Path("/proc").glob("[0-9]*"))
    return [name for name in names if name.startswith(("parareal", "mpiexec", "mpirun", "orted", "prte", "srun"))]


class ClusterTest(ProcessTest):
    def wait_until_idle(self):
        self.wait_for(lambda: output_of("sinfo", "--noheader", "--responding", "--states=idle", "--format=%D") == "4")

    def revive(self, node):
        self.execute("scontrol", "update", f"nodename={node}", "state=down", "reason=lost")
        self.execute("node-power", "on", node)
        self.execute("scontrol", "update", f"nodename={node}", "state=resume", code=None)
        self.wait_until_idle()
