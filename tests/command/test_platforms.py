from support import COSTS, CommandTest, needs_simulator

setUpModule = needs_simulator

PAIR = """<?xml version="1.0"?>
<platform version="4.1"><zone id="z" routing="Full">
<host id="a" speed="2Gf"/><host id="b" speed="2Gf"/>
<link id="l" bandwidth="1MBps" latency="250ms"/>
<route src="a" dst="b"><link_ctn id="l"/></route>
</zone></platform>"""
RUN = ("--problem", "brusselator", "--schedule", "sync", *COSTS)


class Platforms(CommandTest):
    def on(self, text, *options):
        return self.json("simulate", *RUN, "--ranks", 2, "--platform", self.write("p.xml", text), *options)

    def hosts(self, *options):
        return [rank["host"] for rank in self.json("simulate", *RUN, *options)["timelines"]]

    def test_a_message_takes_latency_plus_size_over_bandwidth(self):
        for payload in (1e5, 3e6):
            events = self.on(PAIR, "--payload", payload)["timelines"][1]["events"]
            _, sent, arrived = next(event for event in events if event[0] == "message")
            self.assert_close(arrived - sent, 0.25 + payload / 1e6, 1e-3)

    def test_slower_hosts_take_longer_in_proportion(self):
        self.write("half.txt", "\ufeff0 0.5\r\n")
        for slower in ('speed="1Gf"', 'speed="2Gf" speed_file="half.txt"'):
            rank = self.on(PAIR.replace('"b" speed="2Gf"', f'"b" {slower}'))["timelines"][1]
            self.assert_close(rank["totals"]["fine"], 28 * rank["fine_solves"], 1e-6)

    def test_a_platforms_own_config_is_respected(self):
        config = '<config><prop id="network/latency_factor" value="10"/></config><zone'
        own, neutral = self.on(PAIR.replace("<zone", config)), self.on(PAIR)
        self.assertEqual((own["platform"]["neutral_network"], neutral["platform"]["neutral_network"]), (False, True))
        self.assertGreater(own["seconds"], neutral["seconds"] + 2)

    def test_option_names_of_any_release(self):
        for name, value in (("smpi/reduce_scatter", "ompi"), ("smpi/async_small_thres", 0), ("smpi/running_power", "1Gf"), ("maxmin/precision", 1e-5),
                            ("precision/timing", 1e-9), ("network/TCP_gamma", 0)):
            with self.subTest(name):
                self.assertTrue(self.on(PAIR.replace("<zone", f'<config><prop id="{name}" value="{value}"/></config><zone'))["converged"])

    def test_ranks_of_one_node_need_a_loopback(self):
        cluster = '<platform version="4.1"><cluster id="c" prefix="n" suffix="" radical="0-1" core="2" speed="1Gf" bw="1MBps" lat="1ms" {}/></platform>'
        for attributes, options, count in (("", (), 1), ("", ("--placement", "spread"), 0), ('loopback_bw="1GBps" loopback_lat="1us"', (), 0)):
            self.assertEqual(" ".join(self.on(cluster.format(attributes), *options)["warnings"]).count("add loopback_bw"), count)

    def test_any_encoding(self):
        for encoding in ("utf-8-sig", "utf-16"):
            self.assertEqual(self.on(PAIR.replace("\n", "\r\n").encode(encoding))["seconds"], self.on(PAIR)["seconds"])

    def test_faults_get_one_clear_message(self):
        self.write("fails.txt", "20 0\n")
        for pattern, old, new, code in (
                ("has no route", '<route src="a" dst="b"><link_ctn id="l"/></route>', "", 2), ("zero speed", '"b" speed="2Gf"', '"b" speed="0f"', 2),
                ("zero bandwidth", "1MBps", "0Bps", 2), ("old .*simgrid_update_xml", "4.1", "3", 2), (r"p.xml:4: .*negative", "250ms", "-1s", 2),
                (r"p.xml:3: core", '"b"', '"b" core="0"', 2), (r"p.xml:\d: .*malformed", "</zone>", "", 2), ("p.xml:4", "latency=", "lateness=", 2),
                ("cannot read", '"b" speed', '"b" state_file="absent" speed', 2),
                ("turns off host 'b' at 20", '"b" speed', '"b" state_file="fails.txt" speed', 2),
                ("turns off link 'l'", '"l" band', '"l" state_file="fails.txt" band', 2)):
            with self.subTest(pattern):
                self.refused(pattern, "simulate", *RUN, "--ranks", 2, "--slices", 8, "--platform", self.write("p.xml", PAIR.replace(old, new, 1)), code=code)
        self.refused("too few cores: 816 usable", "simulate", "--ranks", 1000)
        self.refused("shipped ones, altix-ice", "simulate", "--platform", "cray")

    def test_placement(self):
        self.assertEqual(self.hosts("--ranks", 13), ["node-0"] * 12 + ["node-1"])
        self.assertEqual(self.hosts("--ranks", 12, "--placement", "spread"), [f"node-{i}" for i in range(12)])
        self.write("hosts", "# mine\r\nnode-7:2\r\n\r\nnode-3 slots=1\r\nnode-9".encode("utf-16"))
        self.assertEqual(self.hosts("--ranks", 4, "--hostfile", "hosts"), ["node-7", "node-7", "node-3", "node-9"])
        self.refused("hosts:1: .*no host 'x'", "simulate", "--hostfile", self.write("hosts", "x"))

    def test_generated_and_shipped_platforms_run(self):
        for topology in ("flat", "fat-tree", "torus", "dragonfly"):
            for nodes in (2, 7, 24, 64):
                self.parareal("platform", "--nodes", nodes, "--topology", topology, "--bandwidth", "10Gbps", "--output", "p.xml")
                self.assertEqual(len(set(self.hosts("--platform", "p.xml", "--ranks", nodes))), nodes)
        seconds = [self.json("simulate", *RUN, "--ranks", 32, "--payload", 1e8, "--platform", name)["seconds"]
                   for name in ("infiniband-ndr", "altix-ice", "gigabit-ethernet", "mixed-speed")]
        self.assertEqual(seconds, sorted(seconds))
