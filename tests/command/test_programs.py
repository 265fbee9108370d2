"""Any program as F and G."""

import os
import re
import shlex
import signal
import struct
import tempfile
import unittest
from pathlib import Path

from processes import ProcessTest, is_running
from support import COMMAND, COSTS, PARALLEL, PYTHON, STEPPER, needs_simulator, python_has

COPY = "cp {input} {output}"


def shell(script):
    """Its $1 and $2 are the files, and $3 is the slice."""
    return f"sh -c {shlex.quote(script)} sh {{input}} {{output}} {{slice}}"


class Programs(ProcessTest):
    def setUp(self):
        super().setUp()
        self.write("start.txt", "1\n2\n3\n")
        self.environment = {**os.environ, "TMPDIR": self.enterContext(tempfile.TemporaryDirectory())}

    def job(self, fine=STEPPER.format(20), coarse=STEPPER.format(1), initial="start.txt"):
        return ("--fine-command", fine, "--coarse-command", coarse, "--initial", initial, "--t-end", 2, "--slices", 8, "--tolerance", 1e-4)

    def left(self):
        return sorted(Path(self.environment["TMPDIR"]).glob("parareal-*"))

    def test_every_schedule_ends_at_the_sequential_solution_and_leaves_nothing(self):
        for schedule in PARALLEL:
            record = self.json("solve", *self.job(), "--ranks", 3, "--schedule", schedule, "--accelerate", "--verify", env=self.environment)
            self.assertLess(record["error_vs_sequential"], 1e-3)
        self.assertEqual(self.left(), [])

    def test_checkpoints(self):
        self.parareal("solve", *self.job(), "--checkpoint", "saved", "--max-iterations", 2, code=3)
        self.refused("fine command", "solve", *self.job(STEPPER.format(21)), "--checkpoint", "saved", "--resume")
        self.assertEqual(self.json("solve", *self.job(), "--checkpoint", "saved", "--resume")["iterations"], self.json("solve", *self.job())["iterations"] - 2)

    def test_a_stop_keeps_the_slices_that_are_finished(self):
        for stop in (signal.SIGTERM, signal.SIGKILL):
            job = self.job(shell(f'if [ $3 = 5 -a ! -e {stop.name} ]; then touch {stop.name}; sleep 600; fi; cp "$1" "$2"'), COPY)
            process = self.spawn(COMMAND, "solve", *job, "--checkpoint", stop.value, "--checkpoint-interval", 0 if stop == signal.SIGKILL else 1000)
            self.wait_for((self.folder / stop.name).exists)
            process.send_signal(stop)
            process.communicate(timeout=30)
            self.assertEqual(len(list((self.folder / str(stop.value)).glob("*.ckpt"))), 5)
            self.assertEqual(self.json("solve", *job, "--checkpoint", stop.value, "--resume")["fine_solves"], 3)

    def test_commands_in_a_config_file_keep_their_quotes(self):
        self.write("run.ini", """fine-command = "sh" -c 'true ; cp "$0" "$1" # so' {input} {output} {stop}  # a comment\n"""
                              """coarse-command = "cp {input} {output}"\ninitial = start.txt""")
        self.assertRegex(self.json("solve", "--config", "run.ini", "--slices", 2)["warnings"][0], "--fine-command: {stop} reaches the program as it is")

    def test_a_shell_keeps_its_variables_that_are_named_like_placeholders(self):
        job = ("--initial", "start.txt", "--t-end", 1.5, "--slices", 1, "--schedule", "sequential")
        script = shell('end={end}; f() { echo ${end} ${steps} 0; }; steps={steps}; f > "$2"')
        self.assertEqual(self.json("solve", *job, "--fine-command", script, "--fine-steps", 40, "--output", "out")["warnings"], [])
        last = (self.folder / "out/states.csv").read_text().splitlines()[-1]
        self.assertEqual([float(cell) for cell in last.split(",")[-3:]], [1.5, 40, 0])
        slip = self.json("solve", *job, "--fine-command", shell('cp "$1" "$2"') + " ${start}")
        self.assertIn("${start} reaches the program as it is", slip["warnings"][0])
        self.refused("a placeholder has no", "solve", *job, "--fine-command", "cp ${input} ${output}")

    def test_it_simulates_calibrates_and_validates(self):
        needs_simulator()
        real = self.json("solve", *self.job(), "--ranks", 2)
        for costs in ((), COSTS):
            simulated = self.json("simulate", *self.job(), "--ranks", 8, *costs)
            self.assertEqual([simulated[key] for key in ("iterations", "final", "warnings")], [real["iterations"], real["final"], []])
        self.assertTrue(self.json("simulate", *self.job(), "--ranks", 8, *COSTS, "--schedule", "eager", "--jitter", 0.3)["converged"])
        self.parareal("calibrate", *self.job(), "--json", "machine.json")
        self.refused("another problem", "simulate", *self.job(STEPPER.format(99)), "--calibration", "machine.json", "--ranks", 2)
        self.parareal("validate", *self.job(), "--calibration", "machine.json", "--schedule", "pipelined", "--repeats", 1, "--report", "report.html")
        self.assertEqual(self.json("simulate", *self.job(), *COSTS, "--auto", "--ranks", 1)["schedule"], "sequential")

    def test_words_stay_text(self):
        script = self.write("it's a \"solver\" $HOME.sh", '#!/bin/sh\ncp "$1" "$2"; shift 2; printf "<%s>" "$@" "$PWD" >> words\n')
        script.chmod(0o755)
        command = shlex.quote(str(script)) + r""" {input} {output} 'a  b' "c\"d" e\ f '' $(g) *.txt ';' {other} {{slice}}:{start}:{end} 'x>y'"""
        self.parareal("solve", "--fine-command", command, "--initial", "start.txt", "--slices", 1, "--t-end", 0.1, "--schedule", "sequential")
        self.assertEqual((self.folder / "words").read_text(), f'<a  b><c"d><e f><><$(g)><*.txt><;><{{other}}><{{0}}:0:0.1><x>y><{self.folder}>')

    def test_it_keeps_what_describes_an_mpi_installation(self):
        wanted = {"OPAL_PREFIX": "/usr", "I_MPI_ROOT": "/opt/intel", "OMPI_CC": "cc"}
        self.parareal("solve", *self.job(shell('cp "$1" "$2"; env > env.txt'), COPY), env={**os.environ, **wanted, "I_MPI_INFO_STATE": "0"})
        seen = dict(re.findall(r"^((?:OPAL|I_MPI|PMIX)_\w+|OMPI_CC)=(.*)", (self.folder / "env.txt").read_text(), re.M))
        self.assertEqual(seen, wanted)

    def test_it_inherits_nothing_of_mpi(self):
        self.parareal("solve", *self.job(shell('cp "$1" "$2"; env > env.$3; ls /proc/self/fd > files.$3'), COPY), "--ranks", 2)
        self.assertEqual(re.findall(r"^(?:OMPI_(?!ALLOW)|PMIX?_|HYDRA_).*", (self.folder / "env.7").read_text(), re.M), [])
        self.assertIn("PATH=", (self.folder / "env.7").read_text())
        self.assertEqual((self.folder / "files.7").read_text().split(), ["0", "1", "2", "3"])

    def test_a_fault_names_the_slice_shows_the_errors_and_keeps_the_directory(self):
        for fault, cause in (("exit 3", "status 3"), ("kill -SEGV $$", "signal 11"), ("sleep 60", "--command-timeout of 1 s"), ("true", "did not write"),
                             ('head -2 "$1" > "$2"', "2 values, but the state has 3"), ('printf "1\\nnan\\n3" > "$2"', ":2: .*nan"), (': > "$2"', "0 values")):
            with self.subTest(fault):
                fine = shell(f'if [ $3 = 5 ]; then seq 30 >&2; echo "it broke" >&2; {fault}; else cp "$1" "$2"; fi')
                errors = self.parareal("solve", *self.job(fine, COPY), "--ranks", 2, "--command-timeout", 1, code=1, env=self.environment).stderr
                self.assertRegex(errors, f"(?s)slice 5 .*{cause}.*30\n  it broke")
                kept = Path(re.search(r"kept in (\S+)", errors)[1])
                self.assertEqual((kept / "input.txt").read_text(), "1\n2\n3\n")
        self.assertEqual(len(self.left()), 7)

    def test_a_call_is_retried(self):
        flaky = shell('echo >> tries.$3; [ $(wc -l < tries.$3) -gt 2 ] && cp "$1" "$2"')
        self.assertIn("last of 2 attempts", self.parareal("solve", *self.job(flaky, COPY), "--command-retries", 1, code=1, env=self.environment).stderr)
        self.parareal("solve", *self.job(flaky, COPY), "--command-retries", 2, env=self.environment)
        self.assertEqual(len(self.left()), 1)

    def test_abandoned_work_is_killed_with_its_children(self):
        for way in ("failure", signal.SIGTERM, signal.SIGKILL):
            ids = self.folder / "ids"
            ids.unlink(missing_ok=True)
            other = "while [ ! -s ids ]; do sleep 0.01; done; exit 1" if way == "failure" else "sleep 600"
            fine = shell(f'if [ $3 = 0 ]; then trap "" TERM; setsid sleep 600 & echo $! $$ > ids; wait; else {other}; fi')
            process = self.spawn("env", f"TMPDIR={self.environment['TMPDIR']}", COMMAND, "solve", *self.job(fine, COPY), "--ranks", 2 if way == "failure" else 1,
                                 "--checkpoint", f"saved-{way}")
            self.wait_for(lambda: ids.exists() and ids.read_text())
            if way != "failure":
                process.send_signal(way)
            process.communicate(timeout=30)
            self.assertEqual(process.returncode, {"failure": 1, signal.SIGTERM: 3, signal.SIGKILL: -9}[way])
            self.wait_for(lambda: not any(is_running(int(each)) for each in ids.read_text().split()) and len(self.left()) == 1)

    def test_text_as_solvers_write_it(self):
        self.write("odd.txt", "\ufeff 1.0D+00\r\n\r\n+2.\r\n 0.3E1\r\n".encode("utf-16"))
        record = self.json("solve", *self.job("cp odd.txt {dir}/output.txt", COPY, "odd.txt"))
        self.assertEqual(record["final"], {"min": 1, "max": 3, "mean": 2})

    @unittest.skipUnless(python_has("numpy"), "NumPy is absent")
    def test_npy_as_numpy_writes_and_reads_it(self):
        self.write("turn.py", "import sys, numpy as np\nu = np.load(sys.argv[1])\nassert u.shape == (2, 3, 4)\n"
                              "np.save(sys.argv[2], np.asfortranarray(2 * u).astype('>c8'))")
        self.execute(PYTHON, "-c", "import numpy as np; np.save('u.npy', np.asfortranarray(np.arange(24).reshape(2, 3, 4) * (1 - 1j)))")
        job = ("solve", "--fine-command", f"{PYTHON} turn.py {{input}} {{output}}", "--initial", "u.npy", "--slices", 1, "--schedule", "sequential")
        self.parareal(*job, "--state-format", "npy", "--output", "out")
        last = (self.folder / "out/states.csv").read_text().split()[-1].split(",")[1:]
        self.assertEqual(list(map(float, last)), [sign * 2 * i for i in range(24) for sign in (1, -1)])
        self.refused("complex.*--state-format npy", *job)
        whole = (self.folder / "u.npy").read_bytes()
        for content, cause in ((whole[:-8], "needs 384 bytes"), (whole[:40], "cut short"), (whole[:-8] + struct.pack("d", float("inf")), "element 23"),
                               (whole.replace(b"<c16", b"|O16"), "type"), (whole.replace(b"(2, 3, 4)", b"(9999999,)").replace(b"} ", b"}", 1), "needs")):
            self.write("u.npy", content)
            self.refused(f"u.npy.*{cause}", *job, "--state-format", "npy")

    def test_slips_are_refused_before_anything_runs(self):
        self.write("plain.sh", "")
        for fine, cause in (("solver {input} {output}", "no such program"), ("./plain.sh {dir}", "not executable"), ("cat {input} > {output}", "no shell"),
                            ("cp {dir} 2>log", "no shell"),
                            ("cp {input} {ouptut}", "neither {output}"), ("cp '{input} {output}", "never closed"), ("N=1 cp {dir}", "begin with env"), (" ", "empty")):
            self.refused(f"--fine-command.*{re.escape(cause)}", "solve", *self.job(fine))
        self.refused("--fine-steps contradicts", "solve", *self.job(), "--fine-steps", 3)
        self.refused("needs --coarse-command", "solve", "--fine-command", COPY, "--initial", "start.txt")
        self.refused("needs --fine-command", "solve", "--coarse-command", COPY)
        self.refused("needs --initial FILE", "solve", *self.job(initial=1))

    def test_the_self_check_finds_a_restart_that_loses_the_time(self):
        sound, coarse = STEPPER.format(200), ("--coarse-command", STEPPER.format(1), "--initial", "start.txt", "--t-end", 2, "--slices", 1)
        self.assertEqual(self.json("check", "--fine-command", sound, *coarse)["faults"], [])
        self.assertRegex(self.json("check", "--fine-command", sound.replace("cos(a+", "cos("), *coarse, code=1)["faults"][0], "two halves")
        self.assertIn("repeatable", self.parareal("check", "--fine-command", shell('seq $$ $(($$ + 2)) > "$2"'), *coarse, code=1).stdout)
