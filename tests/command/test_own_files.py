"""A run deletes only what a run has written, and no output replaces an input."""

import re
import struct

from support import ROOT, CommandTest, needs_simulator

PLATE = ("--mesh", ROOT / "examples/plate.msh", "--initial", 20, "--t-end", 1, "--slices", 2, "--fine-steps", 2)
TABLE = "time,value\n0,1\n9,2\n"


class OwnFiles(CommandTest):
    def names(self, folder="out"):
        return sorted(path.name for path in (self.folder / folder).iterdir() if not path.name.startswith("."))

    def test_a_users_files_outlive_new_results(self):
        mine = ["outputs.csv", "probes.csv", "solution-0007.vtu", "solution-reference.vtu", "solution.h5", "states.csv"]
        job = ("solve", *PLATE, "--output", "out", "--checkpoint", "saved")
        self.parareal(*job)
        for name in mine:
            self.write(f"out/{name}", "mine")
        self.parareal(*job, "--resume")
        self.parareal(*job, "--overwrite", "--output-every", 2)
        self.assertEqual(self.names(), sorted([*mine, "solution-0000.vtu", "solution-0002.vtu", "solution.pvd"]))
        self.refused("would replace out/probes.csv, which parareal did not write", *job, "--overwrite", "--probe", "p=0.5,0.2")
        self.assertEqual({(self.folder / "out" / name).read_text() for name in mine}, {"mine"})

    def test_a_folder_without_a_list_goes_by_exact_names(self):
        self.parareal("solve", *PLATE, "--output", "out", "--probe", "p=0.5,0.2")
        (self.folder / "out/.results").unlink()
        for name in ("solution-reference.vtu", "solution-1.vtu", "outputs.csv"):
            self.write(f"out/{name}", "mine")
        self.parareal("solve", "--problem", "lorenz", "--t-end", 0.1, "--output", "out", "--overwrite")
        self.assertEqual(self.names(), ["outputs.csv", "solution-1.vtu", "solution-reference.vtu", "states.csv"])

    def test_a_folder_that_no_run_wrote_keeps_its_files(self):
        mine = [self.write(f"out/{name}", "mine") for name in ("states.csv", "outputs.csv", "solution-0099.vtu")]
        self.parareal("solve", *PLATE, "--output", "out", "--overwrite", "--report", "site.html")
        mine.append(self.write("site-runs.csv", "mine"))
        self.parareal("solve", *PLATE, "--report", "site.html")
        self.assertIn("site-runs.csv is not a table of an earlier report", (self.folder / "site.html").read_text())
        self.assertEqual({path.read_text() for path in mine}, {"mine"})

    def test_no_output_replaces_a_part_of_a_mesh_or_a_program(self):
        self.write("m.node", "3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n")
        self.write("m.ele", "1 3 0\n1 1 2 3\n")
        for job in (("solve", "--mesh", "m.node"), ("solve", "--mesh", "m"), ("inspect", "m.node")):
            self.refused("m.ele is also a part of the mesh", *job, "--json", "m.ele")
        self.write("my solver.sh", 'cp "$1" "$2"')
        self.refused("named in --fine-command", "solve", "--initial", self.write("u.txt", "1"), "--fine-command", "sh 'my solver.sh' {input} {output}",
                     "--schedule", "sequential", "--json", "my solver.sh")

    def test_an_input_in_the_output_folder(self):
        self.write("out/probes.csv", TABLE)
        job = ("solve", *PLATE, "--table", "a=out/probes.csv", "--dirichlet", "left=a(t)", "--output", "out", "--overwrite")
        self.parareal(*job)
        self.refused("would replace out/probes.csv", *job, "--probe", "p=0.5,0.2")
        self.assertEqual((self.folder / "out/probes.csv").read_text(), TABLE)

        self.parareal("solve", *PLATE, "--output", "first", "--probe", "p=0.5,0.2")
        self.refused("first/probes.csv is a result in the --output directory", "solve", *PLATE, "--table", "a=first/probes.csv", "--output", "first", "--overwrite")

    def test_a_derived_name_never_replaces_an_input(self):
        for name, output in (("site-runs.csv", ("--report", "site.html")), ("site-bounds.csv", ("--report", "./site.html"))):
            self.write(name, TABLE)
            self.refused(f"{name} is --table, and would be overwritten", "solve", *PLATE, "--table", f"a={name}", *output)
        self.parareal("solve", *PLATE, "--json", "all-runs.csv")
        self.refused("all-runs.csv is an input, and would be overwritten", "report", "all-runs.csv", "--output", "all.html")
        needs_simulator()
        self.write("s.csv.partial", TABLE)
        self.refused("would be overwritten", "sweep", *PLATE, "--table", "a=s.csv.partial", "--csv", "s.csv")

    def test_cells_are_written_with_positive_volumes(self):
        self.parareal("solve", "--nodes", 600, "--slices", 1, "--fine-steps", 1, "--output", "out")
        head, data = (self.folder / "out/solution-0000.vtu").read_bytes().split(b'encoding="raw">\n_')

        def array(number, code):
            start = int(re.findall(rb'offset="(\d+)"', head)[number])
            return list(struct.iter_unpack(code, data[start + 8:start + 8 + struct.unpack_from("Q", data, start)[0]]))

        points, volumes = array(1, "3d"), []
        for first, *others in array(2, "4i"):
            a, b, c = ([x - y for x, y in zip(points[corner], points[first])] for corner in others)
            volumes.append(sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3)) / 6)
        self.assertGreater(min(volumes), 0)
        self.assert_close(sum(volumes), 199.8, 1e-3)
