"""Platforms from a cluster's own files. tests/command/slurm_platforms.py tries those that a real Slurm prints."""

import re

from support import DATA, CommandTest, needs_simulator

setUpModule = needs_simulator
SIZES = [0, *(4**power for power in range(12))]


def seconds_of(size):
    """A link whose protocol changes at 4 KiB."""
    return 2e-6 + size / 5e9 + (6e-6 if size >= 4096 else 0)


OSU = "# OSU MPI Latency Test v7.3\n# Datatype: MPI_CHAR.\n# Size       Avg Latency(us)\n" + "".join(f"{size:<10}{1e6 * seconds_of(size):18.2f}\n" for size in SIZES)
IMB = "# Benchmarking {}\n# #processes = 2\n  #bytes #repetitions t[usec] Mbytes/sec\n" + "".join(f"{size} 1000 {1e6 * seconds_of(size):.2f} 1.00\n" for size in SIZES)
ON_HOSTS = "# Send Buffer on HOST (H) and Receive Buffer on HOST (H)"
PAIRS = "# OSU MPI Multiple Bandwidth / Message Rate Test\n# [ pairs: 8 ] [ window size: 64 ]\n# Size MB/s Messages/s\n4194304 {:.2f} 1.00\n"
SLURM_CONF = """ClusterName=test  # All have Arch=x86_64.
NodeName=DEFAULT Sockets=2 CoresPerSocket=8 ThreadsPerCore=2   # 16 cores
nodename=n[008-011] CPUs=32 \\
    RealMemory=1000
NodeName=rack[1-2]gpu[1,3] CoresPerSocket=32 Features=fast,gpu
NodeName=later[1-9] State=FUTURE
PartitionName=small Nodes=n[008-011]
NodeSet=racks Feature=gpu
PartitionName=mixed Nodes=n008,racks
PartitionName=whole Nodes=all
"""
TOPOLOGY = "SwitchName=a Nodes=n[008-009]\nSwitchName=b Nodes=n[010-011],rack[1-2]gpu[1,3]\nSwitchName=top Switches=a,b\n"


class ClusterFiles(CommandTest):
    def platform(self, *texts, options=()):
        files = [word for i, text in enumerate(texts) for word in ("--from", self.write(f"file--{i}", text))]
        return self.json("platform", *files, *options, "--output", "cluster.xml")

    def messages(self, sizes, *options):
        return self.json("inspect", "cluster.xml", "--message-bytes", ",".join(map(str, sizes)), *options)["messages"]

    def test_the_simulator_and_the_model_follow_the_curves(self):
        self.write("local.txt", re.sub(r"[\d.]+\n", lambda number: f"{float(number[0]) / 4:.2f}\n", OSU.partition("Size")[2]).join(("# OSU MPI Latency Test\n#", "")))
        made = self.platform(OSU, options=("--from-local", "local.txt", "--cores", 2))
        for message in self.messages([*SIZES, 3_000_000, 10**8]):
            self.assert_close(message["seconds"], seconds_of(message["bytes"]), 0.005)
            self.assert_close(message["seconds_within_node"], seconds_of(message["bytes"]) / 4, 0.01)
        basis = {each["what"]: each["basis"].split()[0] for each in made["values"]}
        self.assertEqual([basis[what] for what in ("nodes", "cores per node", "latency between nodes", "bandwidth within a node")],
                         ["assumed", "given", "measured", "measured"])
        run = ("--platform", "cluster.xml", "--placement", "spread", "--slices", 8, "--iterations", 2, "--payload", 65536, "--cost-fine", 1e-4, "--cost-coarse", 1e-5)
        model = self.json("predict", *run)
        self.assert_close(model["message_seconds"], seconds_of(65536), 0.005)
        self.assert_close(self.json("simulate", *run)["seconds"], model["pipelined"], 0.02)

    def test_output_as_users_save_it(self):
        curve = re.compile(r'between-nodes" value="([^"]*)')
        clean = curve.search(self.platform(OSU)["xml"])[1]
        other = "# OSU MPI Allreduce Latency Test\n4 99.00\n"
        for text in (OSU.replace("\n", "\r\n\r\n").encode("utf-16"), OSU.lower(), OSU.rstrip(), other + OSU + other + OSU, re.sub("(?m)^", " 0: ", OSU),
                     IMB.format("PingPing").replace(" 1000 ", " 1000 9") + IMB.format("PingPong"), OSU.replace("\n64", "\n1 more process has sent help message\n64"),
                     OSU + "2 processes finished\n", re.sub("(?m)^", "[0] ", OSU), OSU.replace("MPI Latency Test v7.3", f"MPI-CUDA Latency Test\n{ON_HOSTS}")):
            self.assertEqual(curve.search(self.platform(text)["xml"])[1], clean, text)
        self.assertIn("cut short", self.platform(OSU[:-5])["warnings"][0])
        self.assert_close(self.messages([SIZES[-1]])[0]["seconds"], seconds_of(SIZES[-1]), 0.005)

    def test_a_curve_that_ends_at_a_change_of_protocol_goes_on_at_the_bandwidth(self):
        self.platform(OSU[:OSU.index("16384")], PAIRS.format(5000))
        self.assert_close(self.messages([10**7])[0]["seconds"], seconds_of(10**7), 0.005)

    def test_pairs_on_many_nodes_are_not_taken_for_one_link_in_silence(self):
        self.assertEqual(self.platform(OSU, PAIRS.format(5100))["warnings"], [])
        self.assertIn("more than two nodes", self.platform(OSU, PAIRS.format(20000))["warnings"][0])
        within = self.platform(OSU, options=("--from-local", self.write("local.txt", PAIRS.format(40000))))["values"]
        self.assertEqual([each["value"] for each in within if each["what"] == "bandwidth within a node"], ["5 GB/s"])

    def test_unfit_files_get_a_message(self):
        unfit = {"too early to show the bandwidth": OSU[:OSU.index("16384")],
                 "no results": OSU[:OSU.index("\n0 ")],
                 "decimal comma": OSU.replace("2.00", "2,00"),
                 "only the benchmark 'allreduce latency'": OSU.replace("MPI Latency", "MPI Allreduce Latency"),
                 "mpi-cuda": OSU.replace("MPI Latency", "MPI-CUDA Latency"),
                 "is not the output": "1 2\n3 4\n",
                 "is empty": "",
                 "cannot be of one link": OSU + OSU.replace("2.00", "0.20"),
                 "their own title is missing": OSU + "# Size Bandwidth (MB/s)\n1 2.00\n",
                 "no node's link can carry": PAIRS.format(5e6),
                 "malformed or cut short": "NodeName=n[1-\n",
                 "more hosts than the limit": "NodeName=n[1-999999999999]\n",
                 "cpus must be a whole number": "NodeName=n1 CPUs=many\n",
                 "lists no nodes": "ClusterName=x\nInclude nodes.conf\n",
                 "no line of its own": "SwitchName=a Nodes=n1\nSwitchName=top Switches=a,b\n",
                 "seems to be cut short": "NodeName=n1 Arch=x86_64 CoresPerSocket=2\n  CPUAlloc=0 CPUTot=8\n",
                 "differ in their CPUs": "NODELIST CPUS\nn[1-4] 32+\n",
                 "is no name": 'SwitchName="a Nodes=n1"\n',
                 "fewer columns": "NODELIST S:C:T\nn[1-4] 2:16"}
        for words, text in unfit.items():
            self.refused(words, "platform", "--from", self.write("unfit.txt", text))
        self.refused("no partition 'large', but only mixed, small, whole", "platform", "--from", self.write("slurm.conf", SLURM_CONF), "--partition", "large")
        self.platform(OSU)
        self.write("later.xml", (self.folder / "cluster.xml").read_text().replace('format" value="1', 'format" value="2'))
        self.refused("needs a newer parareal", "inspect", "later.xml")

    def test_slurms_files_give_the_names_the_cores_and_the_wiring(self):
        made = self.platform(SLURM_CONF, TOPOLOGY)
        self.assertEqual((made["hosts"], made["cores"], made["warnings"]), (8, 4 * 16 + 4 * 64, []))
        groups = self.json("inspect", "cluster.xml")["host_groups"]
        self.assertEqual([(each["first"], each["last"], each["cores"]) for each in groups], [("n008", "n011", 16), ("rack1gpu1", "rack2gpu3", 64)])
        for other, latency in (("n009", 1e-6), ("rack2gpu1", 1.3e-6)):
            hosts = self.write("hosts", f"n008\n{other}\n")
            model = self.json("predict", "--platform", "cluster.xml", "--hostfile", hosts, "--slices", 2,
                              "--iterations", 1, "--payload", 8, "--cost-fine", 1, "--cost-coarse", 1)
            self.assert_close(model["message_seconds"], latency, 0.01)
        for partition, cores in (("small", 4 * 16), ("mixed", 16 + 4 * 64), ("whole", 4 * 16 + 4 * 64)):
            self.assertEqual(self.platform(SLURM_CONF, options=("--partition", partition))["cores"], cores)
        self.platform("NodeName=gpu,gpu0 CPUs=2\n")
        self.assertEqual(self.json("inspect", "cluster.xml")["hosts"], 2)
        self.assertIn("may be cut short", self.platform("NODELIST THREADS CPUS\nn[1-2] 1 12")["warnings"][0])
        self.assertEqual(self.platform("THREADS CPUS NODELIST\n1 12 n[1-2]")["warnings"], [])
        self.assertIn("do not make up the 64 CPUs", self.platform("NodeName=n1 CPUs=64 Sockets=2 CoresPerSocket=8\n")["warnings"][0])
        self.assertIn("core or a hardware thread", self.platform("NodeName=n[1-2] CPUs=64\n")["warnings"][0])
        self.assertEqual(self.platform("NodeName=n[1-2] CPUs=64 ThreadsPerCore=2\n")["cores"], 64)

    def test_a_blank_reservation_in_sinfo(self):
        """Slurm 24.11 prints this column under --long."""
        heading = "PARTITION  NODES     STATE RESERVATION NODELIST\n"
        rows = ("all*           4      idle             n[1-4]\n", "all*           2  reserved course      n[5-6]\n")
        self.assertEqual(self.platform(heading + "".join(rows))["hosts"], 6)
        self.refused("cut short", "platform", "--from", self.write("cut.txt", heading + rows[1].removesuffix("n[5-6]\n")))

    def test_one_benchmark_on_csd3_gives_the_others(self):
        folder = DATA / "clusters/csd3"
        if not folder.exists():
            self.skipTest("the public data is absent")

        def table(name, column):
            return {int(row[0]): float(row[column]) for row in map(str.split, (folder / name).read_text().splitlines()) if row and row[0].isdigit()}

        self.platform((folder / "osu_latency.txt").read_text(), options=("--cores", 56))
        times = table("imb_pingpong.txt", 2)
        del times[256]  # This one is an outlier.
        for message in self.messages(times):
            self.assert_close(message["seconds"], 1e-6 * times[message["bytes"]], 0.1)
        for pairs, name in ((2, "2"), (16, "16"), (56, "all")):
            rates = table(f"osu_mbw_mr_{name}.txt", 1)
            for message in self.messages([size for size in rates if size >= 65536], "--pairs", pairs):
                self.assert_close(message["bandwidth"], 1e6 * rates[message["bytes"]], 0.1)
