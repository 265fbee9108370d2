"""What was released keeps working. tests/released and tests/formats hold what the released command gave."""

import json
import re
import shlex
import shutil

from support import BUILD, MPIEXEC, ROOT, SIMULATES, CommandTest

STORED = ROOT / "tests/formats/1"
RELEASED = ROOT / "tests/released"
NEED_NO_SIMULATOR = ("record.json", "calibration.json", "predict.json", "bounds.json", "mesh.json", "matrix.json", "platform.json")
TIMED = ("record.json", "calibration.json", "validation.json")
OF_THE_MACHINE = ("host", "versions", "setup_seconds")


class Compatibility(CommandTest):
    def setUp(self):
        super().setUp()
        for name in ("job.ini", "K.mtx"):
            shutil.copy(STORED / name, self.folder)
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "build").symlink_to(BUILD)

    def assert_extends(self, new, old, path, values):
        """New fields come last, types stay, and so do the values, unless they are timed."""
        if old is not None:
            self.assertIs(type(new), type(old), path)
        if isinstance(old, dict):
            self.assertEqual(list(new)[:len(old)], list(old), path)
            for key in old:
                self.assert_extends(new[key], old[key], f"{path}.{key}", key == "options" or (values and key not in OF_THE_MACHINE))
        elif isinstance(old, list):
            if values and not path.endswith("warnings"):
                self.assertEqual(len(new), len(old), path)
            for index, (each, before) in enumerate(zip(new, old)):
                self.assert_extends(each, before, f"{path}[{index}]", values)
        elif values and isinstance(old, float):
            self.assertAlmostEqual(new, old, delta=1e-9 + 2e-3 * abs(old) if "paper" in path else 1e-9 + 1e-6 * abs(old), msg=path)
        elif values and not path.endswith((".text", ".verdict")):
            self.assertEqual(new, old, path)

    def test_commands_give_the_released_fields_and_defaults(self):
        for sample in (*sorted(STORED.glob("*.json")), *sorted(RELEASED.glob("*.json"))):
            if not SIMULATES and sample.name not in NEED_NO_SIMULATOR:
                continue
            with self.subTest(sample.name):
                old = json.loads(sample.read_text())
                if old.get("kind") == "calibration":  # calibrate takes no schedule, so the sample's says nothing
                    old["options"]["schedule"] = "pipelined"
                arguments = shlex.split(old["command"])[1:]
                self.parareal(*arguments, code=3 if old.get("converged") is False else 0)
                new = json.loads((self.folder / arguments[arguments.index("--json") + 1]).read_text())
                self.assert_extends(new, old, sample.stem, sample.name not in TIMED)

    def test_released_flags_are_still_taken(self):
        for command, *flags in map(str.split, (RELEASED / "flags.txt").read_text().splitlines()):
            listed = re.findall(r"^  (--[\w-]+)( (?! ))?", self.parareal(command, "--help").stdout, re.M)
            self.assertEqual(set(flags) - {flag + ("=" if value else "") for flag, value in listed}, set(), command)

    def test_stored_results_make_one_report(self):
        names = ("record", "simulated", "program", "sweep", "validation", "paper")
        self.parareal("report", *(STORED / f"{name}.json" for name in names), "--output", "all.html")
        html = (self.folder / "all.html").read_text()
        for name in names:
            self.assertIn(json.loads((STORED / f"{name}.json").read_text())["command"], html)

    def test_stored_checkpoints_keep_the_samples_of_their_probes(self):
        """Before format 4, the samples and the room for an error were appended to each state."""
        for name in ("1/appended", "3/appended", "4"):
            with self.subTest(name):
                shutil.copytree(STORED.parent / name, self.folder / name)
                job = ("solve", "--config", f"{name}/job.ini")
                resumed = self.json(*job, "--checkpoint", f"{name}/checkpoint", "--resume")
                self.assertEqual(resumed["fine_solves"], 0)
                (curve,), (expected,) = resumed["probe_curves"], self.json(*job)["probe_curves"]
                self.assertEqual((len(curve["times"]), curve["times"]), (11, expected["times"]))
                for value, fresh in zip(curve["values"], expected["values"]):
                    self.assert_close(value, fresh, 1e-7)

    def test_a_released_program_builds_and_runs(self):
        self.assertIn("as released", self.execute(MPIEXEC, "-n", 2, BUILD / "tests/released_api").stdout)

    def test_hosts_and_nodes_both_size_a_platform(self):
        self.write("both.ini", "nodes = 4000\nhosts = 5")
        self.write("old.ini", "nodes = 6")
        for hosts, *options in ((3, "--hosts", 3), (3, "--nodes", 3), (5, "--config", "both.ini"), (6, "--config", "old.ini"),
                                (3, "--config", "both.ini", "--nodes", 3), (3, "--config", "old.ini", "--hosts", 3)):
            self.assertEqual(self.json("platform", *options)["hosts"], hosts)
        self.refused("--nodes contradicts --hosts", "platform", "--hosts", 3, "--nodes", 4)
        self.refused("--hosts is required", "platform")
