"""Runs the `sh` blocks of each manual page in order, with its other labelled blocks saved as files."""

import os
import re
import shlex

from support import BUILD, COMMAND, MPIEXEC, PYTHON, ROOT, CommandTest, has_hypre, needs_simulator

setUpModule = needs_simulator
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.S | re.M)


def prose_of(page):
    return BLOCK.sub("", page.read_text())


def links_in(page):
    """Returns the file and the anchor of each link within the project."""
    links = re.findall(r"(?<![\[&])\]\((?!http)([^)#]*)#?([^)]*)\)", prose_of(page))
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in links]


def anchors_in(page):
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in re.findall(r"^#+ (.*)", prose_of(page), re.M)}


class Pages(CommandTest):
    """It has one test for each page that has commands, such as test_guides_scipy."""

    def follow(self, page):
        if page.name == "large-meshes.md" and not has_hypre():
            self.skipTest("this build has no hypre")
        launcher = self.write("mpi/mpiexec", f'#!/bin/sh\nexec {shlex.quote(str(MPIEXEC))} "$@"\n')  # this build's own
        launcher.chmod(0o755)
        (launcher.parent / "python3").symlink_to(PYTHON)
        environment = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "PATH": f"{BUILD / 'bin'}:{launcher.parent}:{os.environ['PATH']}"}
        for name, target in (("examples", ROOT / "examples"), ("configs", ROOT / "configs"), ("build", BUILD)):
            (self.folder / name).symlink_to(target)
        for language, name, text in BLOCK.findall(page.read_text()):
            if name:
                self.write(name, text)
            elif language == "sh":
                self.execute("bash", "-ec", text, env=environment)


for each in PAGES:
    if "\n```sh\n" in each.read_text():
        words = re.findall(r"[a-z]+", str(each.relative_to(ROOT).with_suffix("")).lower().removeprefix("docs"))
        setattr(Pages, "_".join(["test", *words]), lambda self, page=each: self.follow(page))


class Options(CommandTest):
    def test_their_page_is_up_to_date(self):
        self.execute(PYTHON, ROOT / "scripts/write_options.py", COMMAND, "options.md")
        written = (self.folder / "options.md").read_text()
        self.assertEqual((ROOT / "docs/reference/options.md").read_text(), written, "run scripts/write_options.py")
        for command in re.findall(r"^  (\w+) {2,}", self.parareal("--help").stdout, re.M):
            for option in re.findall(r"^  (--[\w-]+)", self.parareal(command, "--help").stdout, re.M):
                self.assertRegex(written, f"\\| `{option}[ `]")


class Demonstration(CommandTest):
    def test_it_shows_all_its_steps(self):
        shown = self.execute("bash", ROOT / "scripts/demo.sh", BUILD).stdout
        self.assertRegex(shown, "(?s)Parareal will pay.*pipelined on 2 real ranks.*recommended.*On Piz Daint")
        self.assertIn("Piz Daint", (self.folder / "results/demo-1/published.html").read_text())


class Links(CommandTest):
    def test_they_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in links_in(page):
                with self.subTest(f"{page.relative_to(ROOT)}: {target.name}#{anchor}"):
                    self.assertTrue(target.exists() and (not anchor or anchor in anchors_in(target)))
