"""Runs whose surroundings, sizes or inputs are unusual."""

import json
import signal
import struct
import subprocess
import time

from support import COMMAND, SMALL, CommandTest, measures_memory, words

COPY = "cp {input} {output}"


class Surroundings(CommandTest):
    def test_a_failing_program_is_noticed_where_children_are_ignored(self):
        self.write("fails.sh", '#!/bin/sh\ncp "$1" "$2"\nexit 7\n').chmod(0o755)
        for ranks in (1, 2):
            done = self.parareal("solve", "--initial", self.write("u.txt", "1\n"), "--slices", 2, "--ranks", ranks, "--fine-command", "./fails.sh {input} {output}",
                                 "--coarse-command", COPY, code=1, preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
            self.assertIn("ended with status 7", done.stderr)

    def test_a_request_that_is_too_long_for_one_argument(self):
        self.write("probes.ini", "".join(f"probe = {'thermocouple_' * 10}{i}=1,1,1\n" for i in range(1000)))
        self.assertEqual(len(self.json("solve", *SMALL, "--config", "probes.ini", "--ranks", 2, "--slices", 2, "--fine-steps", 2)["probes"]), 1000)

    @measures_memory
    def test_sequential_stepping_holds_few_slices_at_once(self):
        record = self.json("solve", "--nodes", 4000, "--schedule", "sequential", "--slices", 6000, "--fine-steps", 1)
        self.assertLess(record["peak_bytes_per_rank"], 4e8)  # All slices at once would take 1.5 GB.
        self.assert_close(record["final"]["mean"], self.json("solve", "--nodes", 4000, "--slices", 1, "--fine-steps", 6000, "--t-end", 1200)["final"]["mean"], 1e-9)

    def test_a_signal_stops_verification(self):
        self.write("slow.sh", '#!/bin/sh\necho >> calls\n[ "$(wc -l < calls)" -le 20 ] || sleep 0.3\ncp "$1" "$2"\n').chmod(0o755)
        job = ("solve", "--initial", self.write("u.txt", "1\n"), "--slices", 20, "--schedule", "sequential", "--fine-command", "./slow.sh {input} {output}",
               "--checkpoint", "saved")
        calls = self.write("calls", "")
        with subprocess.Popen(words(COMMAND, *job, "--verify", "--json", "-"), cwd=self.folder, stdout=subprocess.PIPE) as process:
            while process.poll() is None and len(calls.read_text()) <= 20:
                time.sleep(0.01)
            process.terminate()
            self.assertTrue(json.load(process.stdout)["stopped"])
        self.assertLess(len(calls.read_text()), 40)
        self.assertEqual(self.json(*job, "--resume")["fine_solves"], 0)

    def test_windows_that_were_never_reached_get_no_warning(self):
        job = ("solve", "--problem", "brusselator", "--slices", 12, "--window", 4, "--checkpoint", "saved")
        expected = self.json(*job)["final"]
        for file in sorted((self.folder / "saved").glob("*.ckpt"))[4:]:
            file.unlink()
        record = self.json(*job, "--resume")
        self.assertEqual((record["warnings"], record["final"]), ([], expected))

    def test_numbers_as_fortran_and_numpy_store_them(self):
        def final(name, content):
            record = self.json("solve", "--initial", self.write(name, content), "--slices", 1, "--schedule", "sequential", "--fine-command", COPY)["final"]
            return record["min"], record["max"]

        self.assertEqual(final("u.txt", "  2.5288000000000000-100\n -1.0+101\n"), (-1e101, 2.5288e-100))
        for kind, code, values in (("<i2", "<2h", (-7, 300)), (">u2", ">2H", (7, 40000)), ("|i1", "2b", (-7, 9)), ("<f2", "<2e", (-0.375, 2048))):
            header = f"{{'descr': '{kind}', 'fortran_order': False, 'shape': (2,), }}\n".encode()
            self.assertEqual(final("u.npy", b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + struct.pack(code, *values)), values)

    def test_a_latin_1_name_gives_a_valid_report(self):
        self.parareal("solve", *SMALL, "--slices", 2, "--fine-steps", 2, "--probe", "Küche=1,1,1".encode("latin-1").decode(errors="surrogateescape"),
                      "--report", "run.html")
        self.assertIn("Küche", (self.folder / "run.html").read_bytes().decode("utf-8"))

    def test_two_values_for_one_key_are_refused(self):
        self.refused("two different values for 1", "solve", "--cost-space", "1=1,0.1", "--cost-space", "1=2,0.1")
        self.refused("two different values for 0", "solve", "--slow-rank", "0=2", "--slow-rank", "0=3")
        self.refused("choose another name", "solve", "--table", "mnt=a.csv")
