"""Set-ups that cannot mean what the user wanted are refused, and doubtful ones get a warning."""

import re
import shutil
import struct

from meshes import Mesh
from support import COSTS, ROOT, SIMULATES, CommandTest

HOT = ("--dirichlet", "hot=100", "--initial", 20, "--t-end", 100)


def two_bars(second=1, joined=True):
    return Mesh().bar(0, 1, 4, "steel", left="hot").bar(second, second + 1, 4, "foam", right="cold", joined=joined)


class Setups(CommandTest):
    def solve(self, mesh, *options, **more):
        return self.json("solve", "--mesh", self.write("m.msh", mesh.text(**more)), *options)

    def assert_warns(self, record, *patterns):
        self.assertEqual(len(record["warnings"]), len(patterns), record["warnings"])
        for warning, pattern in zip(record["warnings"], patterns):
            self.assertRegex(warning, pattern)

    def test_ordinary_runs_get_no_warning(self):
        record = self.solve(two_bars(), *HOT)
        self.assert_warns(record)
        self.assertAlmostEqual(record["final"]["min"], 100, delta=1e-4)
        self.assert_warns(self.solve(two_bars(), *HOT, "--diffusivity", "all=2", "--diffusivity", "foam=1", "--source", "foam=5", "--flux", "cold=-40"))
        self.assert_warns(self.json("solve", "--mesh", ROOT / "examples/plate.msh", "--dirichlet", "left=100", "--initial", 20, "--t-end", 1))
        for nodes in (100, 300, 500, 1000, 2000, 5000):
            self.assert_warns(self.json("solve", "--nodes", nodes))

    def test_separate_parts_in_any_units(self):
        for scale in (1, 1e-9, 1e6):
            record = self.solve(two_bars(joined=False), *HOT, "--diffusivity", f"all={scale ** 2}", scale=scale)
            self.assert_warns(record, "2 separate parts.*'steel'.*'foam'.*4 coincident nodes")
            facts = self.json("inspect", "m.msh")
            self.assertEqual((facts["parts"], facts["coincident_nodes"], facts["overlapping_cells"]), (2, 4, 0))
            self.assertEqual(facts["bounding_box"], {"min": [0, 0, 0], "max": [2 * scale, scale, scale]})
        self.assert_warns(self.solve(two_bars(1.5), *HOT), "2 separate parts.*If they should touch")
        if SIMULATES:
            self.assert_warns(self.json("simulate", "--mesh", "m.msh", *HOT, *COSTS), "2 separate parts")
        self.assertEqual(self.parareal("solve", "--mesh", "m.msh", *HOT, "--ranks", 2).stderr.count("separate parts"), 1)

    def test_overlapping_parts(self):
        self.assert_warns(self.solve(two_bars(0.6), *HOT), "separate parts", "cells that overlap")

    def test_all_must_select_something(self):
        shell = self.write("shell.msh", two_bars().surface().text())
        self.refused("selects nothing.*Physical Volume", "solve", "--mesh", shell, "--source", "all=1", "--dirichlet", "all=0")
        self.assert_warns(self.json("solve", "--mesh", shell, "--source", "all=1"), "closed surface")

    def test_conditions_with_no_effect(self):
        for pattern, *options in (("--flux on 'hot' has no effect: --dirichlet", "--dirichlet", "hot=0", "--flux", "hot=10"),
                                  ("--robin on 'hot' has no effect", "--dirichlet", "hot=0", "--robin", "hot=1,5"),
                                  ("--source on 'foam' has no effect: later", "--source", "foam=1", "--source", "all=2"),
                                  ("--dirichlet on 'hot' has no effect: later", "--dirichlet", "hot=1", "--dirichlet", "hot=0")):
            with self.subTest(pattern):
                self.assert_warns(self.solve(two_bars(), *options), pattern)

    def test_a_region_left_at_its_default(self):
        self.assert_warns(self.solve(two_bars(), *HOT, "--diffusivity", "steel=3"), "leaves region 'foam' at the default")

    def test_a_solution_outside_the_range_of_its_data(self):
        for first, second, pattern in ((20, 1000, "falls to -"), (1000, 20, "rises to 1"), (2e-11, 1e-9, "falls to -")):
            record = self.solve(two_bars(), "--diffusivity", "all=1e-4", "--t-end", 60, "--initial", first, "--dirichlet", f"hot={second}")
            self.assert_warns(record, f"leaves the range of its data: it {pattern}.*refine")
        self.assert_warns(self.json("solve", "--nodes", 500, "--diffusivity", "all=0.01"), "leaves the range")

    def test_names_whose_elements_lost_their_tags(self):
        self.refused("'hot'.*SaveAll", "solve", "--mesh", self.write("m.msh", two_bars().text(tagged=False)), *HOT)

    def test_two_tags_in_one_value(self):
        mesh = self.write("m.msh", two_bars().text())
        self.refused("once for each tag", "solve", "--mesh", mesh, *HOT, "--diffusivity", "foam=0.8, all=0.04")

    def test_padded_names_and_negative_tags(self):
        text = two_bars().text().replace('"hot"', '"hot    "')
        self.assert_warns(self.json("solve", "--mesh", self.write("m.msh", text), *HOT))
        text = re.sub(r"(?m)^(\d+ 2 2|2) 2 (?=\"|1 \d+ \d+ \d+$)", r"\1 -2 ", text)
        self.assert_close(self.json("solve", "--mesh", self.write("m.msh", text), "--dirichlet", "-2=5", "--t-end", 100)["final"]["min"], 5, 1e-5)

    def test_binary_medit_cells_that_are_not_read(self):
        def meshb(keyword, corners):
            sections = [(3, struct.pack("<i", 3)),
                        (4, struct.pack("<i", 4) + b"".join(struct.pack("<3di", *(float(i == axis) for axis in range(3)), 0) for i in range(4))),
                        (8, struct.pack("<6i", 1, 1, 2, 3, 4, 0)), (keyword, struct.pack(f"<{corners + 2}i", 1, *[1] * corners, 0))]
            data = struct.pack("<2i", 1, 2)
            for code, content in sections:
                data += struct.pack("<2i", code, len(data) + 8 + len(content)) + content
            return self.write("m.meshb", data + struct.pack("<2i", 54, 0))

        for name, keyword, corners in (("[Pp]rism", 86, 18), ("[Pp]yramid", 87, 14), ("[Hh]exahedr", 33, 27)):
            self.refused(name, "inspect", meshb(keyword, corners))

    def test_foreign_formats_are_named(self):
        for name, text in (("Abaqus", "** a comment\r\n*Heading\r\n*NODE\r\n1, 0, 0, 0"), ("UNV", "    -1\n  2411\n"), ("legacy VTK", "# vtk DataFile Version 2.0\n"),
                           ("VTK XML", '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid">'), ("MED", b"\x89HDF\r\n\x1a\n" + bytes(64)),
                           ("Netgen", "# made by a mesher\nmesh3d\ndimension\n3"), ("Nastran", "$ bulk data\nGRID    1")):
            for command in (("inspect",), ("solve", "--mesh")):
                self.refused(f"this is .*{name}.*Convert it with: .*'my part.dat'", *command, self.write("my part.dat", text).name)

    def test_the_conversion_commands_work(self):
        if not (shutil.which("gmsh") and shutil.which("meshio")):
            self.skipTest("Gmsh or meshio is not installed")
        self.write("bar.msh", two_bars().text())
        for name in ("my bar.inp", "my bar.unv", "my bar.vtk", "my bar.bdf"):
            with self.subTest(name):
                self.execute("gmsh", "bar.msh", "-0", "-o", name)
                command = re.search(r"Convert it with: (.*'(.*)')  \(", self.parareal("inspect", name, code=2).stderr)
                self.execute("sh", "-c", command[1])
                self.assert_close(self.json("inspect", command[2])["volume"], 2, 1e-9)

    def test_an_empty_config_file(self):
        for text in ("", "\ufeff# nothing\r\n[run]\r\n"):
            self.assertRegex(self.json("solve", "--config", self.write("job.ini", text), "--nodes", 300)["warnings"][0], "job.ini")

    def test_initial_values_as_people_save_them(self):
        job = ("solve", "--problem", "lorenz", "--t-end", 0.1, "--initial")
        clean = self.json(*job, self.write("clean", "1.5\n-2\n3\n"), "--output", "out")["final"]
        heading, first = (self.folder / "out/states.csv").read_text().split()[:2]
        for text in ('"1.5","-2","3"', '"1.5"\r\n"-2"\r\n"3"\r\n', "1.5,-2,3,\n", "1.5,\n-2,\n3,\n", "u\n1.5\n\u22122\n3\u00a0", "1.5;-2;3;",
                     f"{heading}\n{first}", first):
            with self.subTest(text):
                self.assertEqual(self.json(*job, self.write("u.csv", text))["final"], clean)
        config = self.write("job.ini", "initial =\u00a0clean\u00a0\nt-end\u00a0= 0.1\u202f")
        self.assertEqual(self.json("solve", "--problem", "lorenz", "--config", config)["final"], clean)
        self.refused("several rows and columns", *job, "out/states.csv")
        self.refused("field 2 is empty", *job, self.write("u.csv", "1.5,,-2,3"))
