"""Every usual way to start, on one and on four nodes."""

import json
import os
import re
import shlex

from cluster import NODES, ClusterTest, ranks_on
from support import BUILD, COMMAND, COSTS, PYTHON, ROOT, SIMULATES, needs_open_mpi, python_has, words

setUpModule = needs_open_mpi
JOB = ("--nodes", 200, "--slices", 8)
IMPOSED = ("--cost-fine", 0.002, "--cost-coarse", 0.0001)


class Starts(ClusterTest):
    def script(self, name, launcher, ranks):
        """Runs each command once, as if typed into the first task's shell, and keeps its JSON."""
        sized = () if launcher else ("--ranks", ranks)
        commands = {"solve": (*sized, "--verify"), "calibrate": (*sized, *IMPOSED)}
        if SIMULATES:
            commands |= {"validate": (*sized, *IMPOSED, "--repeats", 1, "--schedule", "sync"), "simulate": COSTS, "sweep": (*COSTS, "--schedule", "sync")}
        lines = [shlex.join(words(*launcher, COMMAND, command, *JOB, *options, "--json", "-")) + f" >{command}.json" for command, options in commands.items()]
        return self.write(f"{name}/job.sh", "\n".join(["#!/bin/bash", "set -e", "((SLURM_PROCID == 0)) || exit 0", *lines, "true"]))

    def check(self, folder, nodes, ranks):
        found = {file.stem: json.loads(file.read_text()) for file in folder.glob("*.json")}  # one document each, not one per rank
        self.assertEqual((found["solve"]["ranks"], found["calibrate"]["ranks"], found["calibrate"]["nodes"]), (ranks, ranks, nodes))
        self.assertLess(found["solve"]["error_vs_sequential"], 1e-5)
        if SIMULATES:
            self.assertEqual([found["validate"]["calibrations"][0][key] for key in ("ranks", "nodes")], [ranks, nodes])
            self.assertEqual(found["sweep"]["runs"][0]["iterations"], found["validate"]["cases"][0]["real_iterations"])
            self.assertTrue(found["simulate"]["converged"])

    def test_each_way_to_start(self):
        ways = {"sbatch": ("sbatch", "--wait"), "salloc": ("salloc",), "shell": ("srun", "--pty")}
        for nodes, ranks in ((1, 2), (4, 4)):
            for way, launcher in [*((way, ()) for way in ways), *((way, ("mpirun",)) for way in ways), ("salloc", ("srun", "--mpi=pmix"))]:
                with self.subTest(nodes=nodes, way=way, launcher=launcher):
                    script = self.script(f"{way}-{nodes}-{len(launcher)}", launcher, ranks)
                    script.chmod(0o755)
                    overlap = {"SLURM_OVERLAP": "1"} if way == "shell" and launcher else {}
                    line = shlex.join(words(*ways[way], "-N", nodes, "-n", ranks, script))
                    self.execute("script", "-qec", line, "/dev/null", cwd=script.parent, env={**os.environ, **overlap})  # on a terminal
                    self.check(script.parent, nodes, ranks)

    def test_a_steps_only_task_starts_its_own_ranks(self):
        for option in ("--mpi=none", "--mpi=pmix"):
            done = self.execute("srun", option, "-n", 1, "-c", 2, "bash", "-ec", 'for n in 1 2 3; do "$0" solve --nodes 200 --ranks $n; done', COMMAND)
            self.assertEqual(re.findall(r"on (\d) real", done.stdout), ["1", "2", "3"])
            self.assertEqual(re.findall("warning: (.*) of this", done.stderr), ["3 ranks share the 2 CPUs"])

    def test_a_start_that_cannot_work_names_the_remedy(self):
        for start in (("srun", "-n", 2, COMMAND, "solve"), ("srun", "-N", 4, COMMAND, "calibrate"), ("srun", "-n", 2, "--mpi=pmi2", COMMAND, "validate"),
                      ("srun", "-n", 2, "env", "timeout", 60, COMMAND, "solve"), ("salloc", "-n", 2, COMMAND, "solve", "--ranks", 2, "--mpiexec", "srun")):
            self.assertIn("use 'srun --mpi=pmix', or leave out srun", self.execute(*start, code=2).stderr)
        pmix = ("srun", "--mpi=pmix", "-n", 2, COMMAND)
        self.assertIn("leave out mpirun or srun", self.execute(*pmix, "solve", "--checkpoint", "saved", "--restarts", 1, code=2).stderr)
        self.assertIn("more than the 2 ranks", self.execute(*pmix, "validate", "--ranks", 3, code=2).stderr)

    def test_python_in_a_step(self):
        if not python_has("numpy"):
            self.skipTest("NumPy is absent")
        code = "import parareal; print('ranks', parareal.solve(1, [0, 1, 2], *[lambda u, t0, t1: u] * 2).ranks)"
        python = ("env", f"PYTHONPATH={BUILD / 'python'}", PYTHON, "-c", code)
        self.assertIn("ranks 1", self.execute("srun", "-n", 1, *python).stdout)
        self.assertIn("ranks 2", self.execute("srun", "-n", 2, "--mpi=pmix", *python).stdout)
        self.assertIn("InputError: srun started 2 tasks", self.execute("srun", "-n", 2, *python, code=1).stderr)
        in_shell = shlex.join(words("srun", "--pty", "-n", 2, "--mpi=pmix", "bash", "-c", '((SLURM_PROCID > 0)) || "$@"; true', "bash", *python))
        self.assertIn("ranks 1", self.execute("script", "-qec", in_shell, "/dev/null").stdout)

    def test_a_heterogeneous_job_is_told_how_to_use_all_components(self):
        script = self.write("job.sh", f"""{COMMAND} solve --nodes 200 --ranks 2 --json run.json 2>log
            $(grep -o 'srun .* parareal' log) solve --nodes 200""")
        done = self.execute("salloc", "-N", 1, "-n", 2, ":", "-N", 1, "-n", 1, "bash", "-e", script)
        self.assertIn("2 components, and the run uses only the first", (self.folder / "log").read_text())
        self.assertEqual(re.findall(r"on (\d) real", done.stdout), ["2", "3"])
        self.assertIn(json.loads((self.folder / "run.json").read_text())["host"]["name"], NODES)

    def test_the_allocation_is_respected(self):
        for memory in ("--mem=100", "--mem-per-cpu=100"):
            self.assertIn("there are 0.10 GB", self.execute("salloc", memory, "srun", COMMAND, "solve", "--nodes", 100000, code=2).stderr)
        self.assertEqual(json.loads(self.execute("srun", "-n", 1, COMMAND, "solve", *JOB, "--json", "-").stdout)["host"]["cores"], 1)
        process = self.spawn("salloc", "-N", 4, "-n", 4, COMMAND, "solve", *JOB, "--ranks", 4, "--cost-fine", 0.1, "--cost-coarse", 0.001, "--checkpoint", "saved")
        self.wait_for((self.folder / "saved").exists)
        self.assertEqual([[len(os.sched_getaffinity(rank)) for rank in ranks_on(node)] for node in NODES], [[1]] * 4)
        process.communicate(timeout=60)

    def test_a_sweeps_job_script_is_accepted_and_runs_a_program(self):
        if not SIMULATES:
            self.skipTest("this build has no SimGrid")
        self.parareal("sweep", "--program", BUILD / "examples/minimal", "--ranks", 4, "--schedule", "pipelined", "--cost-fine", 1, "--cost-coarse", 0.001,
                      "--tolerance", 1e-2, "--job-script", "job.slurm")
        self.execute("sbatch", "--wait", "--nodes", 4, "job.slurm")
        (record,) = (json.loads(path.read_text()) for path in self.folder.glob("parareal-*.json"))
        self.assertEqual((record["ranks"], record["converged"]), (4, True))

    def test_the_manuals_commands(self):
        if not SIMULATES:
            self.skipTest("this build has no SimGrid")
        for name, target in (("scripts", ROOT / "scripts"), ("build", BUILD)):
            (self.folder / name).symlink_to(target)
        blocks = re.findall(r"^```bash\n(.*?)^```", (ROOT / "docs/guides/slurm.md").read_text(), re.S | re.M)
        self.execute("bash", "-ec", "".join(blocks), env={**os.environ, "HOME": str(self.folder)})
        self.assertIn("The simulation predicted", next(self.folder.glob("validation-*/report.html")).read_text())
        self.assertTrue((self.folder / "results/solution.pvd").exists())
