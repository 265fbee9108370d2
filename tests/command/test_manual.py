"""Runs the `sh` blocks of each manual page in order, with its other labelled blocks saved as files."""

import os
import re
import shlex

from support import BUILD, MPIEXEC, PYTHON, ROOT, CommandTest, needs_simulator

setUpModule = needs_simulator
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Manual(CommandTest):
    def test_commands_work_as_written(self):
        launcher = self.write("mpi/mpiexec", f'#!/bin/sh\nexec {shlex.quote(str(MPIEXEC))} "$@"\n')  # this build's own
        launcher.chmod(0o755)
        (launcher.parent / "python3").symlink_to(PYTHON)
        environment = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "PATH": f"{BUILD / 'bin'}:{launcher.parent}:{os.environ['PATH']}"}
        for page in PAGES:
            with self.subTest(page.name):
                folder = self.folder / page.stem
                folder.mkdir()
                for name, target in (("examples", ROOT / "examples"), ("configs", ROOT / "configs"), ("build", BUILD)):
                    (folder / name).symlink_to(target)
                for language, name, text in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.S | re.M):
                    if name:
                        (folder / name).parent.mkdir(exist_ok=True)
                        (folder / name).write_text(text)
                    elif language == "sh":
                        self.execute("bash", "-ec", text, cwd=folder, env=environment)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"(?<![\[&])\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_every_option_is_in_the_manual(self):
        manual = (ROOT / "docs/commands.md").read_text()
        for command in re.findall(r"^  (\w+) {2,}", self.parareal("--help").stdout, re.M):
            for option in re.findall(r"^  (--[\w-]+)", self.parareal(command, "--help").stdout, re.M):
                self.assertRegex(manual, f"{option}[ `]")
