"""Small Gmsh meshes for the tests."""

import itertools


class Mesh:
    def __init__(self):
        self.nodes, self.elements, self.names = [], [], {}

    def tag(self, dimension, name):
        return self.names.setdefault((dimension, name), len(self.names) + 1) if name else 0

    def node(self, point, first):
        """Nodes before the first are not shared."""
        point = tuple(round(value, 12) for value in point)
        if point not in self.nodes[first:]:
            self.nodes.append(point)
        return self.nodes.index(point, first) + 1

    def bar(self, begin, end, cells, region="body", left=None, right=None, joined=True):
        """Tetrahedra in a bar along x whose cross-section is the unit square."""
        first = 0 if joined else len(self.nodes)
        for cell, axes in itertools.product(range(cells), itertools.permutations(range(3))):
            corners = [[int(axis in axes[:count]) for axis in range(3)] for count in range(4)]
            numbers = [self.node((begin + (end - begin) * (cell + x) / cells, y, z), first) for x, y, z in corners]
            self.elements.append((4, self.tag(3, region), numbers))
            for name, side in ((left, 0), (right, cells)):
                face = [number for number, corner in zip(numbers, corners) if cell + corner[0] == side]
                if name and len(face) == 3:
                    self.elements.append((2, self.tag(2, name), face))
        return self

    def rectangle(self, xs, ys):
        """Triangles on this grid, with the boundaries left, right, bottom and top."""
        self.nodes = [(x, y, 0) for x in xs for y in ys]
        for i, j in itertools.product(range(len(xs) - 1), range(len(ys) - 1)):
            a, b, c, d = ((i + di) * len(ys) + j + dj + 1 for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1)))
            self.elements += [(2, self.tag(2, "body"), corners) for corners in ([a, b, c], [a, c, d])]
            sides = (("left", i == 0, [a, d]), ("right", i == len(xs) - 2, [b, c]), ("bottom", j == 0, [a, b]), ("top", j == len(ys) - 2, [d, c]))
            self.elements += [(1, self.tag(1, name), corners) for name, outer, corners in sides if outer]
        return self

    def surface(self):
        """The outer triangles in place of the tetrahedra, as Gmsh saves a model with no Physical Volume."""
        faces = [face for kind, _, numbers in self.elements if kind == 4 for face in itertools.combinations(sorted(numbers), 3)]
        self.names = {}
        self.elements = [(2, self.tag(2, "skin"), face) for face in faces if faces.count(face) == 1]
        return self

    def text(self, scale=1, tagged=True):
        sections = {"PhysicalNames": [f'{dimension} {tag} "{name}"' for (dimension, name), tag in self.names.items()],
                    "Nodes": [f"{i} {x * scale} {y * scale} {z * scale}" for i, (x, y, z) in enumerate(self.nodes, 1)],
                    "Elements": [f"{i} {kind} 2 {tag * tagged} 1 " + " ".join(map(str, numbers)) for i, (kind, tag, numbers) in enumerate(self.elements, 1)]}
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join("\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"])
                                                                  for name, rows in sections.items())


def even(length, cells):
    return [length * i / cells for i in range(cells + 1)]


def strip(length, cells):
    return Mesh().rectangle(even(length, cells), [0, length / cells])
