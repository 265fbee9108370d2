import sys

from support import ROOT, CommandTest

CHECK = (sys.executable, ROOT / "scripts/check_layers.py")


class Layers(CommandTest):
    def test_includes_against_the_order_are_named(self):
        for index, (file, header, written, fault) in enumerate((
                ("runtime/kernel/a.cpp", "runtime/schedules/b.hpp", "schedules/b.hpp", "runtime/kernel may not use runtime/schedules"),
                ("numerics/mesh/a.cpp", "numerics/io/b.hpp", "../io/b.hpp", "numerics/mesh may not use numerics/io"),
                ("cli/a.cpp", "runtime/kernel/b.hpp", "runtime/kernel/b.hpp", "only runtime, simulator/smpi may include"),
                ("numerics/sparse/a.cpp", "unused", "mpi.h", "may include mpi.h"),
                ("runtime/driver/a.cpp", "unused", "fmt/format.h", "may include fmt/format.h"),
                ("analysis/a.cpp", "unused", "nlohmann/json.hpp", "only system/json.hpp"))):
            for name, text in ((file, f'\n#include "{written}"\n'), (header, "")):
                self.write(f"{index}/{name}", text)
            self.assertRegex(self.execute(*CHECK, self.folder / str(index), code=1).stdout, f"{file}:2: .*{fault}")

    def test_the_project_follows_the_order(self):
        self.assertEqual(self.execute(*CHECK).stdout, "layers: 0 faults\n")
