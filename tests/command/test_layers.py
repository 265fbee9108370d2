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
                ("analysis/a.cpp", "unused", "nlohmann/json.hpp", "only system/json.hpp"),
                ("jobs/planning/a.cpp", "jobs/running/b.hpp", "jobs/running/b.hpp", "jobs/planning may not use jobs/running"),
                ("jobs/request/a.cpp", "jobs/equations/equations.hpp", "jobs/equations/equations.hpp", "may not use jobs/equations"),
                ("jobs/results/a.cpp", "jobs/equations/heat.hpp", "jobs/equations/heat.hpp", "only jobs/equations may include"))):
            for name, text in ((file, f'\n#include "{written}"\n'), (header, "")):
                self.write(f"{index}/{name}", text)
            self.assertRegex(self.execute(*CHECK, self.folder / str(index), code=1).stdout, f"{file}:2: .*{fault}")

    def test_questions_and_decisions_in_the_wrong_folder_are_named(self):
        for index, (code, owner) in enumerate((
                ('if (plan.problem.name == "lorenz") {', "jobs/equations"), ("return plan.problem.mesh.empty();", "jobs/equations"),
                ("plan.options.schedule = Schedule::sync;", "jobs/planning"), ("other.options.costs.fine *= 2;", "jobs/planning"),
                ("run.solver = Solver::direct;", "jobs/planning"), ("plan.coarse.steps = 2;", "jobs/planning"))):
            for file in ("analysis/a.cpp", f"{owner}/a.cpp"):
                self.write(f"{index}/{file}", f"request.method.solver = plan.solver;\n{code}\n")
            self.assertRegex(self.execute(*CHECK, self.folder / str(index), code=1).stdout, f"^analysis/a.cpp:2: only {owner} may .*\nlayers: 1 ")

    def test_a_file_outside_the_folders_is_named(self):
        self.write("jobs/a.cpp", "")
        self.assertIn("jobs/a.cpp: its folder has no place", self.execute(*CHECK, self.folder, code=1).stdout)

    def test_the_project_follows_the_order(self):
        self.assertEqual(self.execute(*CHECK).stdout, "layers: 0 faults\n")
