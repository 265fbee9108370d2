"""Public files and an independent implementation's results."""

import csv
import json
import re
import unittest

from support import COSTS, DATA, PARALLEL, SIMULATES, CommandTest


def setUpModule():
    if not (DATA / "MANIFEST.tsv").exists():
        raise unittest.SkipTest(f"{DATA} is absent")


def manifest(*kinds):
    with open(DATA / "MANIFEST.tsv") as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if row["kind"] in kinds]


def cases():
    return [(case["name"], case["args"].split() if isinstance(case["args"], str) else case["args"], case["expect"])
            for case in json.loads((DATA / "cases.json").read_text())]


class PublicData(CommandTest):
    def test_series(self):
        self.write("K.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n")
        for source, rows, last, gaps, first in (("pvgis.epw", 8760, 365 * 86400, 0, 2.04), ("office.csv", 7267, 7887 * 3600, 10, 69.88083514),
                                                ("midc.txt:Temperature @ 2m [deg C]", 1440, 86340, 0, -4.669)):
            table = self.json("inspect", DATA / "series" / source.split(":")[0])
            self.assertEqual((table["rows"], table["last"], len(table["gaps"])), (rows, last, gaps))
            record = self.json("solve", "--system", "K.mtx", "--table", f"a={DATA}/series/{source}", "--initial", "a(0)", "--t-end", 1e-12)
            self.assertAlmostEqual(record["final"]["max"], first, delta=1e-8)
            self.assertEqual(["a gap of 174 h" in warning for warning in record["warnings"]], [True] * bool(gaps))

    def test_meshes(self):
        for row in manifest("mesh-tet", "mesh-tri"):
            with self.subTest(row["path"]):
                mesh = self.json("inspect", DATA / row["path"])
                self.assertEqual([mesh[key] for key in ("dimension", "vertices", "cells")], [int(row[key]) for key in ("dim", "vertices", "cells")])
                self.assertEqual([mesh["outer_facets"], mesh["untagged_outer_facets"], mesh["vertices"] + mesh["unused_nodes"]],
                                 [int(row[key]) for key in ("boundary_facets", "untagged_boundary_facets", "nodes_in_file")])
                self.assert_close(mesh["volume"], float(row["volume"]), 1e-10)
                for key, column, count in (("boundaries", "boundary_tags", "facets"), ("regions", "region_tags", "cells")):
                    self.assertEqual([(str(group["tag"]), group["name"], str(group[count])) for group in mesh[key]],
                                     re.findall(r"(\d+)(?:\[([^]]*)\])?=(\d+)", row[column]))
        for row in manifest("mesh-refuse"):
            self.refused(row["special"].split()[1], "inspect", DATA / row["path"])

    def test_matrices(self):
        for row in manifest("matrix"):
            matrix = self.json("inspect", DATA / row["path"])
            self.assertEqual([matrix["rows"], matrix["cols"], matrix["nonzeros"]], [int(row[key]) for key in ("rows", "cols", "nnz")])
            self.assert_close(matrix["frobenius"], float(row["frobenius"]), 1e-10)

    def test_platforms(self):
        for row in manifest("platform"):
            with self.subTest(row["path"]):
                platform = self.json("inspect", DATA / row["path"])
                self.assertEqual([platform["hosts"], platform["cores"]], [int(row["hosts"]), int(row["cores"])])
                run = ("simulate", "--problem", "brusselator", "--ranks", 2, "--platform", DATA / row["path"], *COSTS)
                if SIMULATES and "sirocco" in row["path"]:
                    self.refused("old .*simgrid_update_xml", *run)
                elif SIMULATES and "two_hosts_profiles" in row["path"]:
                    self.refused("turns off host", *run, code=2)
                elif SIMULATES:
                    self.parareal(*run)

    def test_cases(self):
        for name, options, expected in cases():
            with self.subTest(name):
                tolerance = float(options[options.index("--tolerance") + 1])
                size = max(abs(value) for value in expected["final"].values())
                for schedule in ("sequential", *PARALLEL):
                    record = self.json("solve", *options, "--schedule", schedule, "--ranks", 3, cwd=DATA)
                    for key, value in expected["final"].items():
                        self.assertAlmostEqual(record["final"][key], value, delta=1e-9 * size if schedule == "sequential" else 10 * tolerance)
                    if schedule == "sync":
                        self.assertEqual(len(record["updates"]), len(expected["sync_updates"]))
                        for update, value in zip(record["updates"], expected["sync_updates"]):
                            self.assertAlmostEqual(update, value, delta=1e-6 * value + 1e-12 * size)
                self.assertAlmostEqual(self.json("bounds", *options, cwd=DATA)["predicted_iterations"], len(expected["sync_updates"]), delta=1)

    @unittest.skipUnless(SIMULATES, "this build has no SimGrid")
    def test_reduced_numerics_give_the_same_updates(self):
        for name, options, expected in cases():
            with self.subTest(name):
                record = self.json("simulate", *options, "--schedule", "sync", *COSTS, cwd=DATA)
                self.assertEqual(record["numerics"], "full" if name == "non-symmetric" else "reduced")
                self.assertEqual(len(record["updates"]), len(expected["sync_updates"]))
                for update, value in zip(record["updates"], expected["sync_updates"]):
                    self.assert_close(update, value, 0.02)
