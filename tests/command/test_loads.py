"""Formulas mean what they say, and loads that the mesh or the steps cannot see get a warning."""

import math

from support import CommandTest


def mesh(points, triangles, edges):
    """A Gmsh file, whose edges have the tag 1."""
    nodes = "".join(f"{i} {x!r} {y!r} 0\n" for i, (x, y) in enumerate(points, 1))
    elements = [f"1 2 1 1 {a + 1} {b + 1}" for a, b in edges] + [f"2 2 2 2 {a + 1} {b + 1} {c + 1}" for a, b, c in triangles]
    lines = "".join(f"{i} {element}\n" for i, element in enumerate(elements, 1))
    return f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points)}\n{nodes}$EndNodes\n$Elements\n{len(elements)}\n{lines}$EndElements\n"


def square(cells):
    """The unit square, with the tag 1 on its lower side."""
    row = cells + 1
    corners = [j * row + i for j in range(cells) for i in range(cells)]
    return mesh([(i / cells, j / cells) for j in range(row) for i in range(row)],
                [triangle for c in corners for triangle in ((c, c + 1, c + row + 1), (c, c + row + 1, c + row))], [(i, i + 1) for i in range(cells)])


class Loads(CommandTest):
    def on_square(self, cells, *options):
        return ("solve", "--mesh", self.write("square.msh", square(cells)), "--schedule", "sequential", "--slices", 1, "--fine-steps", 2, "--t-end", 1, *options)

    def warnings(self, *arguments):
        return " ".join(self.json(*arguments)["warnings"])

    def value_of(self, formula, time):
        """The formula's value at this time, from one step of u' = formula."""
        header = "%%MatrixMarket matrix array real general\n1 1\n"
        return ("solve", "--stiffness", self.write("0.mtx", header + "0"), "--input", self.write("1.mtx", header + "1"), "--input-values", formula,
                "--t-start", time - 1, "--t-end", time, "--slices", 1, "--fine-steps", 1)

    def test_formulas_are_computed_as_written(self):
        for formula, time, expected in (("floor((t-7h)/1d)", 111600, 1), ("(t-7h)/1d>=1", 111600, 1), ("(t-1e15)/3", 1e15 + 3, 1),
                                        ("asinh(-1e8*t)", 1, math.asinh(-1e8)), ("atanh(1e-12*t)", 1, 1e-12), ("max(-1,t,0)+min(3,t)", 2, 4),
                                        ("t*(1d - 2)", 1, 86398), ("t*(1d-2h)", 1, 79200)):
            self.assert_close(self.json(*self.value_of(formula, time))["final"]["max"], expected, 1e-12)
        for formula in ("max(0,sqrt(-t))", "min(sqrt(-t),0)", "sign(sqrt(-t))"):
            self.refused("is NaN", *self.value_of(formula, 2))

    def test_a_fortran_exponent_is_not_read_as_days(self):
        self.refused(r"write 1\.5e-2 for the number, or 1\.5d - 2 for days", *self.value_of("1.5d-2*t", 1))
        self.refused(r"write 2e\+03 for the number", *self.value_of("t*2D+03", 1))
        self.assert_close(self.json(*self.value_of("1.5d-2", 1))["final"]["max"], 0.015, 1e-12)

    def test_a_load_that_is_narrower_than_a_cell(self):
        for load in (("--flux", "1=abs(x-0.55)<0.01 ? 50 : 0"), ("--source", "all=exp(-((x-0.52)^2+(y-0.47)^2)/1e-4)"),
                     ("--source", "all=t>0.2 && abs(y-0.349)<0.002 ? 1 : 0"), ("--robin", "1=1,abs(x-0.55)<0.01 ? 50 : 0")):
            self.assertRegex(self.warnings(*self.on_square(10, *load)), "the mesh does not resolve .*" + load[0])
        for load in (("--flux", "1=abs(x-0.5)<0.2 ? 50 : 0"), ("--source", "all=exp(-((x-0.52)^2+(y-0.47)^2)/0.02)"), ("--source", "all=sin(2*pi*x)"),
                     ("--source", "all=x+y>0.73 ? 1 : 0")):
            self.assertNotIn("resolve", self.warnings(*self.on_square(10, *load)), load)

    def test_a_pulse_between_two_steps_is_noticed_wherever_it_is(self):
        for place in ("x<0.5", "x>0.5", "x>0.8 && y>0.8"):
            job = ("solve", "--mesh", self.write("square.msh", square(5)), "--t-end", 1600, "--fine-steps", 10)
            self.assertIn("changes too quickly", self.warnings(*job, "--source", f"all=t>101 && t<106 && {place} ? 2 : 0"), place)

    def test_a_temperature_below_absolute_zero(self):
        job = ("solve", "--mesh", self.write("square.msh", square(2)), "--conductivity", "all=1e4", "--temperature-unit", "kelvin", "--t-end", 3000)
        self.refused("below absolute zero", *job, "--capacity", "all=2400", "--fine", "trapezoidal", "--radiation", "1=0.9,0", "--initial", 1500, "--fine-steps", 5)
        self.assertIn("below absolute zero", self.warnings(*job, "--capacity", "all=1", "--flux", "1=-1", "--initial", 300))

    def test_a_probe_on_a_curved_boundary(self):
        ring = [(math.cos(math.pi * i / 8), math.sin(math.pi * i / 8)) for i in range(16)]
        disc = self.write("disc.msh", mesh([*ring, (0, 0)], [(16, i, (i + 1) % 16) for i in range(16)], [(i, (i + 1) % 16) for i in range(16)]))
        job = ("solve", "--mesh", disc, "--dirichlet", "1=7", "--probe")
        record = self.json(*job, f"skin={math.cos(math.pi / 16)},{math.sin(math.pi / 16)}")
        self.assertAlmostEqual(record["probes"]["skin"], 7)
        self.assertIn("outside the mesh by", " ".join(record["warnings"]))
        self.refused("is outside the mesh", *job, "air=1.2,0")

    def test_an_initial_or_held_value_that_is_narrower_than_a_cell(self):
        narrow = "abs(x-0.53)<0.01 ? 500 : 0"
        for option in (("--initial", narrow), ("--dirichlet", f"1={narrow}")):
            self.assertIn(f"does not resolve {option[0]}", self.warnings(*self.on_square(10, *option)))
        self.assertEqual(self.warnings(*self.on_square(10, "--initial", "sin(3*x)", "--dirichlet", "1=sin(3*x)")), "")
