"""Materials, formulas, probes and output, against published benchmarks and analytic solutions."""

import csv
import math
import re
import shutil
import unittest

from meshes import Mesh, even, strip
from support import COSTS, PARALLEL, ROOT, SIMULATES, CommandTest

FIRE = "345*log10(1+8*t/60)"
SEQUENTIAL = ("--schedule", "sequential")
WAVE = ("--dirichlet", "left=10*sin(t)", "--robin", "right=3,5*cos(2*t)", "--source", "all=x*exp(-t)", "--t-end", 6, "--slices", 12, "--fine-steps", 10,
        "--probe", "inner=0.3,0", "--probe", "near=0.02,0.01")
NONLINEAR = ("--conductivity", "all=0.2+u^2/100", "--capacity", "all=1+abs(u)/20")


def materials(conductivity, capacity):
    return "--conductivity", f"all={conductivity}", "--capacity", f"all={capacity}"


class HeatTest(CommandTest):
    def on(self, mesh):
        return "--mesh", self.write("m.msh", mesh.text())

    def probes(self, mesh, *options):
        record = self.json("solve", *self.on(mesh), *options)
        self.assertEqual(record["warnings"], [])
        return record["probes"]

    def rows(self, folder):
        with open(self.folder / folder / "probes.csv") as file:
            return [list(map(float, row)) for row in list(csv.reader(file))[1:]]


class Benchmarks(HeatTest):
    def test_brick_and_foam(self):
        wall = Mesh().bar(0, 100, 4, "brick", left="in").bar(100, 200, 4, "foam", right="out")
        options = ("--conductivity", "brick=0.8", "--conductivity", "foam=0.035", "--capacity", "brick=1.6e6", "--capacity", "foam=4e4",
                   "--dirichlet", "in=20", "--dirichlet", "out=0", "--t-end", "30d")
        self.assertAlmostEqual(self.probes(wall, *options, "--scale", 0.001, "--probe", "joint=0.1,0,0")["joint"], 20 * 0.8 / 0.835, delta=1e-5)
        self.assertIn("--scale 0.001", self.json("solve", "--mesh", "m.msh", *options)["warnings"][0])

    def test_nafems_t3(self):
        value = self.probes(strip(0.1, 100), *materials(35, "7200*440.5"), "--dirichlet", "left=0", "--dirichlet", "right=100*sin(pi*t/40)",
                            "--t-end", "32s", "--fine", "sdirk2", "--fine-steps", 10, "--probe", "p=0.08,0.0005")["p"]
        self.assert_close(value, 36.603, 0.001)

    def test_nafems_t2_in_both_units(self):
        for unit, zero in (("kelvin", 0), ("celsius", 273.15)):
            value = self.probes(strip(0.1, 40), *materials(55.563, 3.6e6), "--dirichlet", f"left={1000 - zero}", "--radiation", f"right=0.98,{300 - zero}",
                                "--temperature-unit", unit, "--initial", 300 - zero, "--t-end", "4h", "--fine-steps", 5, "--probe", "end=0.1,0")["end"]
            self.assertAlmostEqual(value + zero, 927.0, delta=0.1)

    def test_wilson_rydin_and_orivuori(self):
        value = self.probes(strip(3, 150), *materials("1+u/2", "1+u/2"), "--flux", "left=1", "--t-end", 0.25, "--fine", "sdirk2", "--fine-steps", 10,
                            "--probe", "end=0,0.01")["end"]
        self.assert_close(value, 0.5014, 0.001)

    def test_sfpe_6(self):
        for end, centre in ((0.4, 690.5), (1, 285.0)):
            value = self.probes(Mesh().rectangle(even(2, 40), even(2, 40)), *materials(1, 1), "--robin", "all=1,0", "--initial", 1000, "--t-end", end,
                                "--fine", "sdirk2", "--fine-steps", 10, "--probe", "centre=1,1")["centre"]
            self.assert_close(value, centre, 0.001)

    def test_sfpe_7(self):
        fire = [word for side in ("right", "top") for word in ("--robin", f"{side}=10,{FIRE}", "--radiation", f"{side}=0.8,{FIRE}")]
        values = self.probes(Mesh().rectangle(even(0.1, 64), even(0.1, 64)), *materials(1, 2.4e6), *fire, "--temperature-unit", "celsius", "--t-end", "1h",
                             *SEQUENTIAL, "--fine", "sdirk2", "--fine-steps", 8, "--probe", "centre=0,0", "--probe", "side=0.1,0", "--probe", "corner=0.1,0.1")
        for name, value in (("centre", 126.8), ("side", 872.7), ("corner", 921.4)):
            self.assert_close(values[name], value, 0.005)

    def test_a_melting_front_moves_as_stefan_found(self):
        root = 0.62006  # of λ exp(λ²) erf(λ) = 1 / √π, for as much latent heat as sensible heat
        for mass in ((), ("--lumped-mass",)):
            record = self.json("solve", *self.on(strip(2, 200)), *materials(1, "u > -0.01 && u < 0 ? 100 : 1"), "--initial", -0.01, "--dirichlet", "left=1",
                               "--t-end", 1, "--fine-steps", 20, "--probe", "p=0.6,0", *SEQUENTIAL, *mass)
            self.assert_close(record["probes"]["p"], 1 - math.erf(0.3) / math.erf(root), 0.015)

    def test_latent_heat_counts_in_full_however_narrow(self):
        self.write("c.txt", "0 2e6\n0 1e11\n0.001 1e11\n0.001 2e6\n")
        for capacity, start in (("2e6+(u>660 && u<660.1 ? 1e9 : 0)", 640), ("2e6+(u>0 && u<0.01 ? 1e10 : 0)", -25), ("c(u)+(u>0 && u<0.001 ? 2e6 : 0)", -5),
                                ("2e6+(x<1 && abs(u-20.3)<0.5 ? 1e8 : 0)", -5), ("2e6+1e8*exp(-((u-3)/0.002)^2)/(0.002*sqrt(pi))", -40)):
            for scheme in ("backward-euler", "sdirk2"):
                record = self.json("solve", *self.on(strip(0.1, 10)), "--table", "c=c.txt", *materials(1, capacity), "--source", "all=3e4", "--initial", start,
                                   "--t-end", 1e4, "--fine", scheme, "--fine-steps", 20, "--probe", "p=0,0")
                self.assertAlmostEqual(record["probes"]["p"], start + 100, delta=1e-3, msg=capacity)

    def test_conductivities_that_jump_or_span_decades(self):
        for conductivity, middle in (("u<50 ? 1 : 2", 62.5), ("exp(u/10)", 10 * math.log((1 + math.exp(10)) / 2))):  # by Kirchhoff's transform
            record = self.json("solve", *self.on(strip(0.1, 100)), *materials(conductivity, 1), "--dirichlet", "left=100", "--dirichlet", "right=0",
                               "--t-end", 1, "--fine-steps", 10, "--probe", "p=0.05,0")
            self.assert_close(record["probes"]["p"], middle, 0.002)

    @unittest.skipUnless(shutil.which("ccx"), "CalculiX is absent")
    def test_calculix_agrees_in_three_dimensions(self):
        last = self.execute("python3", ROOT / "benchmarks/calculix.py", 8).stdout.split()[-1]
        self.assertLess(float(last.rstrip("%")), 1)


class Formulas(HeatTest):
    def test_inputs_of_linear_systems(self):
        header = "%%MatrixMarket matrix array real general\n"
        self.write("B.mtx", header + "2 2\n1\n0\n0\n1\n")
        self.write("ramp.txt", "0 0\n1 1\n")
        for coupling in (0, 1e-7):  # the second is not symmetric
            self.write("K.mtx", header + f"2 2\n1\n0\n{coupling}\n0\n")
            record = self.json("solve", "--stiffness", "K.mtx", "--input", "B.mtx", "--input-values", "max(sin(t), -2), 3*ramp(t)", "--table", "ramp=ramp.txt",
                               "--t-end", 2, "--fine", "sdirk2", "--ranks", 2)
            self.assertAlmostEqual(record["final"]["min"], (math.sin(2) - math.cos(2) + math.exp(-2)) / 2, delta=1e-5)
            self.assertAlmostEqual(record["final"]["max"], 4.5, delta=1e-5)

    def test_the_error_estimate_is_near_the_true_error(self):
        exact = "2 + cos(3*t) + x*sin(2*t)"
        for conductivity, extra in (("0.3", "0"), ("0.1+0.1*u", "0.1*sin(2*t)^2")):
            for scheme in ("backward-euler", "sdirk2"):
                for command in ("solve", "simulate")[:1 + SIMULATES]:
                    record = self.json(command, *self.on(strip(1, 8)), *materials(conductivity, 1), "--dirichlet", f"left={exact}", "--dirichlet", f"right={exact}",
                                       "--source", f"all=-3*sin(3*t) + 2*x*cos(2*t) - {extra}", "--initial", exact.replace("*t", "*0"), "--t-end", 1, "--ranks", 2,
                                       "--slices", 4, "--fine", scheme, "--fine-steps", 5, "--estimate-error",
                                       *(word for i in range(9) for word in ("--probe", f"{i}={i / 8},0")))
                    error = max(abs(value - (2 + math.cos(3) + int(i) / 8 * math.sin(2))) for i, value in record["probes"].items())
                    self.assert_close(record["time_step_error"], error, 0.5)

    def test_a_load_that_the_steps_miss_gets_a_warning(self):
        self.write("pulse.txt", "0 0\n500 0\n500 1\n501 1\n501 0\n")
        for flux, warns in (("t<1 ? 1e3 : 0", True), ("q(t)", True), ("cos(2*pi*t/54)", True), ("t<1h ? 1 : 0", False), ("sin(t/1h)", False), (FIRE, False)):
            warnings = self.json("solve", *self.on(strip(1, 4)), "--table", "q=pulse.txt", "--flux", f"left={flux}", "--t-end", "1d")["warnings"]
            self.assertEqual(any("changes too quickly" in warning for warning in warnings), warns, flux)

    def test_a_tables_format_and_codes_reach_ranks_records_and_checkpoints(self):
        self.write("log.csv", "Date,Temp\n24/06/03,13\n24/06/04,-99\n24/06/05,15\n24/06/06,16\n")
        run = ("solve", *self.on(strip(1, 4)), "--table", "a=log.csv", "--dirichlet", "left=a(t)", "--probe", "p=0,0", "--t-end", "1d")
        dated = (*run, "--time-format", "a=%y/%m/%d")
        self.refused("log.csv:3: .*--time-format a='%d/%m/%y' or --time-format a='%y/%m/%d'", *run)
        self.assertRegex(self.parareal(*dated).stderr, "warning: log.csv:3: .*--missing a=-99")
        record = self.json(*dated, "--missing", "a=-99,7999", "--ranks", 2, "--checkpoint", "saved")
        self.assertAlmostEqual(record["probes"]["p"], 14)
        self.assertEqual(record["options"]["table"], [{"name": "a", "source": "log.csv", "time_format": "%y/%m/%d", "missing": [-99, 7999]}])
        self.refused("checksum", *dated, "--missing", "a=none", "--checkpoint", "saved", "--resume")
        for name in ("", "a="):
            table = self.json("inspect", "log.csv", "--time-format", name + "%y/%m/%d", "--missing", name + "-99")
            self.assertEqual((table["start"], table["step"], table["columns"][0]["missing"]), ("2024-06-03 00:00:00", 86400, 1))
        for pattern, *options in (("no --table has the name 'b'", "--missing", "b=1"), ("'%Q' is not known", "--time-format", "a=%Q"),
                                  ("letters of strptime", "--time-format", "a=YY/MM/DD"), ("more than once", "--missing", "a=1", "--missing", "a=2")):
            self.refused(pattern, *run, *options)

    def test_the_summary_says_when_a_weather_file_begins(self):
        self.write("w.epw", "LOCATION,here\n2017,1,1,1,60,?,5\n2017,1,1,2,60,?,6\n")
        done = self.parareal("solve", *self.on(strip(1, 4)), "--table", "a=w.epw", "--dirichlet", "left=a(t)", "--t-end", "1h")
        self.assertRegex(done.stdout, "t = 0 .* 2017-01-01 01:00")

    def test_a_flag_says_which_lines_of_a_config_it_drops(self):
        self.write("job.ini", "flux = left=1\nflux = right=2")
        self.assertRegex(self.parareal("solve", *self.on(strip(1, 4)), "--config", "job.ini", "--flux", "left=3").stderr, "^warning: job.ini:2: .*'right'[^\n]*\n$")

    def test_slips_are_refused_with_their_place(self):
        mesh = self.on(Mesh().bar(0, 1, 2, "steel", left="hot").bar(1, 2, 2, "foam"))
        self.write("job.ini", "mesh = m.msh\n\ndirichlet = hot=20 + sinn(t)")
        self.write("day.csv", "time,air\n2025-01-01 00:00,1\n2025-01-02 00:00,2\n")
        self.refused("job.ini:3: dirichlet: unknown name 'sinn'.*character 6", "solve", "--config", "job.ini")
        for pattern, *options in (
                ("closing bracket", "--flux", "hot=sin(t"), ("ends too early", "--flux", "hot=2*"), ("the temperature is u", "--flux", "hot=3*T"),
                ("write \\^", "--flux", "hot=t**2"), ("write \\*", "--flux", "hot=2t"), ("decimal point", "--flux", "hot=1,5*t"),
                ("do not chain", "--flux", "hot=(1 < t <= 2) ? 1 : 0"),
                ("not on u", "--dirichlet", "hot=u"), ("--initial: unknown name 'w'", "--initial", "2*w"), ("u0.csv: cannot read", "--initial", "u0.csv"),
                ("--source on 'all' is NaN at t = 1.00", "--source", "all=sqrt(1-t)"), ("with the unit s, min, h or d", "--t-end", "3m"),
                ("--capacity is missing for region 'foam'", "--conductivity", "all=1", "--capacity", "steel=1"),
                ("contradicts", *materials(1, 1), "--diffusivity", "all=1"), ("must be positive", *materials(0, 1)),
                (r"--conductivity on 'all' is -0\.\d+ at \(1\.\d+, .*positive", *materials("1-x", 1)), ("is -1, but it must be positive", *materials(1, "1-2")),
                ("needs --temperature-unit", "--radiation", "hot=1,20"), ("from 0 to 1", "--radiation", "hot=80,20", "--temperature-unit", "celsius"),
                ("absolute zero", "--radiation", "hot=1,-10", "--temperature-unit", "kelvin", "--initial", 300),
                (r"'p' at \(2.1, 0, 0\) is outside the mesh", "--probe", "p=2.1,0,0"), ("needs X,Y,Z", "--probe", "p=1,0"),
                ("no column 'wind'.*2 'air'", "--table", "w=day.csv:wind"), ("already has a meaning", "--table", "sin=day.csv"),
                ("which covers 1 d", "--table", "air=day.csv", "--dirichlet", "hot=air(t)", "--t-end", "25h"),
                ("would be overwritten", "--table", "air=day.csv:air", "--json", "day.csv")):
            with self.subTest(options):
                self.refused(pattern, "solve", *mesh, *options)

    def test_true_failures_name_the_time_and_place(self):
        runs = [("solve", *SEQUENTIAL), ("solve", "--window", 3), *(("solve", "--ranks", 2, "--schedule", schedule) for schedule in PARALLEL)]
        for run in runs + [("simulate", *COSTS)] * SIMULATES:
            with self.subTest(run):
                job = (*run, *self.on(strip(1, 4)), "--t-end", 2, "--slices", 8, "--fine-steps", 25)
                self.refused(r"--conductivity on 'all' is \S+ at t = 1.26 at \(.*u = 1.255, but it must be positive", *job, *materials("1.255-u", 1), "--source", "all=1")
                self.refused(r"step from t = 0.9\d+ does not converge.*worst at \(", *job, "--source", "all=u^2", "--initial", 1, code=1)

    def test_a_failure_from_a_rough_guess_is_forgotten(self):
        job = ("solve", *self.on(strip(1, 4)), *materials("sqrt(1.2-u)", 1), "--source", "all=20*cos(20*t)", "--t-end", 8 * math.pi / 10, "--slices", 8,
               "--fine", "sdirk2", "--verify")  # G sees only the source's peaks, and goes far past 1.2
        for schedule in PARALLEL:
            self.assertLess(self.json(*job, "--ranks", 2, "--schedule", schedule)["error_vs_sequential"], 1e-5)


class Probes(HeatTest):
    def assert_same_rows(self, folder, expected):
        rows = self.rows(folder)
        self.assertEqual(len(rows), len(expected))
        self.assertLess(max(abs(a - b) for row, other in zip(rows, expected) for a, b in zip(row, other)), 1e-5)

    def test_every_fine_step_is_there(self):
        record = self.json("solve", *self.on(strip(1, 4)), "--source", "all=2*t", "--dirichlet", "left=t^2+x", "--flux", "right=1", "--initial", "x", "--t-end", 2,
                           "--slices", 5, "--fine", "trapezoidal", "--fine-steps", 4, "--probe", "=a, b=0.1,0.1", "--output", "out")
        self.assertEqual(self.folder.joinpath("out/probes.csv").read_text().splitlines()[0], "time,\"'=a, b\"")
        self.assert_same_rows("out", [[step / 10, (step / 10) ** 2 + 0.1] for step in range(21)])
        self.assertEqual(record["probes"], {"=a, b": self.rows("out")[-1][1]})
        self.assertEqual(record["unknowns"], 8)

    def test_all_ways_to_run_give_the_same(self):
        for kind in (("--fine", "backward-euler"), ("--fine", "sdirk2"), NONLINEAR):
            job = (*self.on(strip(1, 60)), *WAVE, *kind, "--output", "out", "--overwrite")
            self.parareal("solve", *job, *SEQUENTIAL)
            expected = self.rows("out")
            runs = [("solve", "--window", 5), *(("solve", "--ranks", 3, "--schedule", schedule) for schedule in PARALLEL)]
            for run in runs + [("simulate", *COSTS, "--schedule", "async"), ("simulate", "--ranks", 4, "--numerics", "full")] * SIMULATES:
                with self.subTest((kind, run)):
                    record = self.json(*run, *job)
                    self.assert_same_rows("out", expected)
                    self.assertEqual(any(not note.startswith("--auto") for note in record["notes"]), kind == NONLINEAR)
                    if "async" in run and run[0] == "simulate":
                        self.assertEqual(record["numerics"], "full" if kind == NONLINEAR else "reduced")
            shutil.rmtree(self.folder / "saved", ignore_errors=True)
            self.parareal("solve", *job, "--checkpoint", "saved", "--max-iterations", 2, code=3)
            for _ in range(2):
                self.parareal("solve", *job, "--checkpoint", "saved", "--resume", "--ranks", 2)
                self.assert_same_rows("out", expected)

    def test_a_checkpoint_knows_its_formulas_tables_and_probes(self):
        for kind in ((), NONLINEAR):
            def job(formula="air(t)", last=2, probe=0.5):
                self.write("air.txt", f"0 1\n9 {last}\n")
                return ("solve", *self.on(strip(1, 4)), *kind, "--table", "air=air.txt", "--robin", f"left=1,{formula}", "--probe", f"p={probe},0",
                        "--checkpoint", f"saved{len(kind)}", "--resume")
            self.parareal(*job())
            self.refused("formulas and tables", *job(formula="air(2*t)"))
            self.refused("formulas and tables", *job(last=3))
            self.refused("probes", *job(probe=0.6))
            self.assertEqual(self.json(*job())["fine_solves"], 0)

    def test_predictions_follow_the_loads(self):
        job = (*self.on(Mesh().rectangle(even(1, 30), even(1, 30))), *WAVE)
        real = self.json("solve", *job, "--schedule", "sync")["updates"]
        predictions = [self.json("bounds", *job)["predicted_updates"]] + [self.json("simulate", *job, *COSTS, "--schedule", "sync")["updates"] for _ in range(SIMULATES)]
        for updates in predictions:
            self.assertEqual(len(updates), len(real))
            for predicted, update in zip(updates, real):
                self.assert_close(predicted, update, 0.02)
        self.refused("depends on u", "bounds", *job, *NONLINEAR)

    def test_the_report_plots_them(self):
        self.parareal("solve", "--config", ROOT / "examples/wall-corner.ini", "--probe", "<b>=0.2,0.2", "--report", "wall.html", "--json", "wall.json")
        drawn = self.drawn("wall.html")
        self.assertRegex(drawn, "<h2>Probes</h2>.*&lt;b&gt;.*time in days|<h2>Probes</h2>.*time in days.*&lt;b&gt;")
        self.assertEqual(re.findall("<h2>(.*?)</h2>", drawn)[:3], ["Probes", "Temperature", "Runs"])
        self.assertLess(drawn.index("<h2>Timelines"), drawn.index("<h2>Convergence theory"))
        self.assertIn("at the end time of 365 days", drawn)
        self.assertNotIn("<h2>Speedup", drawn)


class Output(HeatTest):
    READ = """import base64, meshio
try:  # meshio's reader of VTK files needs decoding to stop at the padding, which it does not on Debian 13
    reads_vtk = base64.b64decode("YQ==YmJi") == b"a"
except ValueError:
    reads_vtk = False
with meshio.xdmf.TimeSeriesReader("xdmf/solution.xdmf") as reader:
    points, cells = reader.read_points_cells()
    for step, number in enumerate((0, 5, 10, 15, 16)):
        time, data, _ = reader.read_data(step)
        if reads_vtk:
            other = meshio.read(f"vtk/solution-{number:04}.vtu")
            assert (points == other.points).all() and cells[0].type == other.cells[0].type and (cells[0].data == other.cells[0].data).all()
            assert (data["temperature"] == other.point_data["temperature"]).all()
        assert abs(data["temperature"] - (time + points[:, 0])).max() < 1e-5 and abs(time - number / 5) < 1e-12
    print(reader.num_steps, points.nbytes + cells[0].data.nbytes + reader.num_steps * data["temperature"].nbytes)
"""

    @unittest.skipUnless(shutil.which("meshio"), "meshio is absent")
    def test_meshio_reads_both_formats(self):
        for mesh in (("--nodes", 2000), self.on(Mesh().rectangle(even(1, 40), even(1, 40)))):
            for kind in ("vtk", "xdmf"):
                self.parareal("solve", *mesh, "--dirichlet", "all=t+x", "--source", "all=1", "--initial", "x", "--output", kind, "--overwrite",
                              "--output-format", kind, "--output-every", 5)
            steps, least = map(int, self.execute("/usr/bin/python3", "-c", self.READ).stdout.split())
            self.assertEqual((steps, len(list(self.folder.glob("vtk/*.vtu")))), (5, 5))
            self.assertLess(sum(file.stat().st_size for file in (self.folder / "xdmf").iterdir()), 1.2 * least)

    def test_one_format_replaces_the_other_only_on_request(self):
        job = ("solve", *self.on(strip(1, 4)), "--flux", "left=1", "--output", "out")
        self.parareal(*job, "--output-format", "xdmf", "--probe", "p=0,0")
        self.refused("earlier results", *job)
        self.parareal(*job, "--output-format", "xdmf", "--overwrite", "--max-iterations", 1, code=3)
        self.assertTrue((self.folder / "out/unfinished/solution.h5").exists())
        self.parareal(*job, "--overwrite", "--output-every", 99)
        self.assertEqual(sorted(file.name for file in (self.folder / "out").glob("[!.]*")), ["solution-0000.vtu", "solution-0016.vtu", "solution.pvd"])
