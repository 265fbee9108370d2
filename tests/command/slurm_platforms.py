"""Platforms from the files of a real Slurm, and from what it prints."""

import os
from pathlib import Path

from cluster import ClusterTest, output_of

# Nodes that the controller knows of need not be running. These have 2 × 8 cores, each with two hardware threads.
MORE = """NodeName=big[08-11] NodeAddr=127.0.0.[8-11] Sockets=2 CoresPerSocket=8 ThreadsPerCore=2 State=DOWN
PartitionName=big Nodes=big[08-11]
TopologyPlugin=topology/tree
"""
TOPOLOGY = "SwitchName=a Nodes=n[1-4]\nSwitchName=b Nodes=big[08-11]\nSwitchName=top Switches=a,b\n"


class Platforms(ClusterTest):
    def test_each_source_gives_the_same_cluster(self):
        configuration = Path(os.environ["SLURM_CONF"])
        configuration.write_text(configuration.read_text() + MORE)
        topology = configuration.with_name("topology.conf")
        topology.write_text(TOPOLOGY)
        self.execute("scontrol", "shutdown", "slurmctld")
        self.wait_for(lambda: self.execute("pidof", "slurmctld", code=None).returncode != 0)
        self.execute("slurmctld", "-c")
        self.wait_for(lambda: "big11" in self.execute("scontrol", "show", "nodes", code=None).stdout)
        commands = ("scontrol show nodes", "scontrol --oneliner show nodes", "sinfo --Node --long",
                    "sinfo --exact --format=%all", "sinfo --exact --format=%P|%N|%X|%Y|%Z")
        sources = [configuration, *(self.write(f"{i}.txt", output_of(*command.split())) for i, command in enumerate(commands))]
        for source in sources:
            with self.subTest(source.read_text()[:200]):
                self.assertEqual(self.json("platform", "--from", source)["hosts"], 8)
                made = self.json("platform", "--from", source, "--partition", "big")
                self.assertEqual((made["hosts"], made["cores"], made["warnings"]), (4, 64, []))
        for command in ("sinfo", "sinfo --summarize", "sinfo --long"):
            made = self.json("platform", "--from", self.write("sinfo.txt", output_of(*command.split())))
            self.assertEqual(made["hosts"], 8)
            self.assertIn("give --cores", made["warnings"][0])
        wired = [self.json("platform", "--from", configuration, "--from", each)["xml"].partition("<platform")[2]
                 for each in (topology, self.write("topology.txt", output_of("scontrol", "show", "topology")))]
        self.assertEqual(wired[0], wired[1])
        self.assertIn('src="switch-1" dst="switch-2"', wired[0])
